import type { SourceLocation } from '../../base/errors';
import { didYouMean } from '../../base/support/suggest';
import type { StatementKind } from '../mapper/definitions';
import { checkKeys, fieldDecorator, locate, refuse, type Provider } from './declarations';
import type { MapperFieldDecorator } from './field-types';
import type { OptionsSpec, ParamSpec, ReturnKind, SelectKeySpec, StatementSpec } from './specs';

type Sql = string | readonly string[];
type Rows = 'many' | 'list' | 'set' | 'map' | 'cursor' | 'void';
type Written = 'count' | 'boolean' | 'void';
type StatementDecorator<Body, Kind extends ReturnKind> = (
  body: Body,
  spec?: StatementSpec,
) => MapperFieldDecorator<Kind>;

export const RETURN_KINDS = ['one', 'many', 'list', 'set', 'map', 'cursor', 'count', 'boolean', 'void'];

export function joinSql(sql: Sql, location: SourceLocation): string {
  const lines: unknown[] = [sql].flat();
  if (lines.some((line) => typeof line !== 'string')) refuse('SQL must be a string or an array of strings.', location);
  return lines.join(' ').trim();
}

function statement<Kind extends ReturnKind>(
  kind: StatementKind,
  implied?: ReturnKind,
): StatementDecorator<Sql | Provider, Kind> {
  return function decorator(written, spec = {}) {
    const location = locate(decorator);
    checkKeys("A statement's second argument", spec, 'databaseId affectData', location);
    const body = typeof written === 'function' ? written : joinSql(written, location);
    return fieldDecorator(location, (method) => {
      method.statements.unshift({ ...spec, kind, body, location });
      if (implied) method.implied = implied;
    });
  };
}

/**
 * Gives a list; with `@MapKey` or `@Returns`, a map, a set or a cursor. Start with `<script>` for dynamic SQL.
 *
 * @example
 * ```ts
 * class UserMapper {
 *   @Select('select * from users where name = #{name}') named!: (name: string) => Promise<User[]>;
 * }
 * ```
 */
export const Select: StatementDecorator<Sql, Rows> = statement('select', 'many');
/**
 * Gives the row, or null.
 *
 * @example
 * ```ts
 * class UserMapper {
 *   @SelectOne('select * from users where id = #{id}') find!: (id: number) => Promise<User | null>;
 * }
 * ```
 */
export const SelectOne: StatementDecorator<Sql, 'one'> = statement('select', 'one');
/**
 * Makes the method an insert with this SQL.
 *
 * @example
 * ```ts
 * class UserMapper {
 *   @Insert('insert into users (name) values (#{name})') add!: (user: User) => Promise<number>;
 * }
 * ```
 */
export const Insert: StatementDecorator<Sql, Written> = statement('insert');
/**
 * Makes the method an update with this SQL.
 *
 * @example
 * ```ts
 * class UserMapper {
 *   @Update('update users set name = #{name} where id = #{id}') rename!: (user: User) => Promise<number>;
 * }
 * ```
 */
export const Update: StatementDecorator<Sql, Written> = statement('update');
/**
 * Makes the method a delete with this SQL.
 *
 * @example
 * ```ts
 * class UserMapper {
 *   @Delete('delete from users where id = #{id}') remove!: (id: number) => Promise<number>;
 * }
 * ```
 */
export const Delete: StatementDecorator<Sql, Written> = statement('delete');

/**
 * Gives a list, unless `@Returns` or `@MapKey` says otherwise.
 *
 * @example
 * ```ts
 * class UserMapper {
 *   @SelectProvider((onlyAdults: boolean) => `select * from users ${onlyAdults ? 'where age >= 18' : ''}`)
 *   list!: (onlyAdults: boolean) => Promise<User[]>;
 * }
 * ```
 */
export const SelectProvider: StatementDecorator<Provider, Rows | 'one'> = statement('select', 'many');
/** Makes the method an insert whose SQL a function makes for each call. */
export const InsertProvider: StatementDecorator<Provider, Written> = statement('insert');
/** Makes the method an update whose SQL a function makes for each call. */
export const UpdateProvider: StatementDecorator<Provider, Written> = statement('update');
/** Makes the method a delete whose SQL a function makes for each call. */
export const DeleteProvider: StatementDecorator<Provider, Written> = statement('delete');

/**
 * Says what the method gives, such as `'one'` row or `'many'`.
 *
 * @example
 * ```ts
 * class UserMapper {
 *   @Returns('one') findById!: (id: number) => Promise<User | null>;
 * }
 * ```
 */
export function Returns<Kind extends ReturnKind>(kind: Kind): MapperFieldDecorator<Kind> {
  const location = locate(Returns);
  if (!RETURN_KINDS.includes(kind))
    refuse(`@Returns takes one of ${RETURN_KINDS.join(', ')}.${didYouMean(String(kind), RETURN_KINDS)}`, location);
  return fieldDecorator(location, (method) => (method.returns = kind));
}

/**
 * Names the arguments in order, as `@Param` on each does in Java. Row bounds, signals and handlers don't count.
 *
 * @example
 * ```ts
 * class UserMapper {
 *   @Update('update users set name = #{name} where id = #{id}')
 *   @Params('id', 'name')
 *   rename!: (id: number, name: string) => Promise<number>;
 * }
 * ```
 */
export function Params(...params: ParamSpec[]): MapperFieldDecorator {
  const location = locate(Params);
  for (const param of params)
    if (param !== null && typeof param !== 'string') checkKeys('A parameter', param, 'name type', location);
  return fieldDecorator(location, (method) => (method.params = params));
}

const OPTION_KEYS =
  'useCache flushCache statementType fetchSize timeout useGeneratedKeys keyProperty keyColumn resultSets resultOrdered lang databaseId';

/**
 * Sets the attributes of the method's statement, such as `useGeneratedKeys` and `timeout`.
 *
 * @example
 * ```ts
 * class UserMapper {
 *   @Insert('insert into users (name) values (#{name})')
 *   @Options({ useGeneratedKeys: true, keyProperty: 'id' })
 *   add!: (user: User) => Promise<number>;
 * }
 * ```
 */
export function Options(spec: OptionsSpec): MapperFieldDecorator {
  const location = locate(Options);
  checkKeys('@Options', spec, OPTION_KEYS, location);
  return fieldDecorator(location, (method) => method.options.unshift(spec));
}

/**
 * Runs a select before or after the write and puts its result in the parameter, as `<selectKey>` does.
 *
 * @example
 * ```ts
 * class UserMapper {
 *   @Insert('insert into users (id, name) values (#{id}, #{name})')
 *   @SelectKey({ statement: "select nextval('user_ids')", keyProperty: 'id', before: true, resultType: 'long' })
 *   add!: (user: User) => Promise<number>;
 * }
 * ```
 */
export function SelectKey(spec: SelectKeySpec): MapperFieldDecorator<Written> {
  const location = locate(SelectKey);
  checkKeys('@SelectKey', spec, 'statement keyProperty keyColumn before resultType statementType databaseId', location);
  if (!spec.keyProperty) refuse('@SelectKey needs a keyProperty.', location);
  return fieldDecorator(location, (method) => method.selectKeys.unshift(spec));
}

/**
 * The method gives a `Map` of the rows by this property.
 *
 * @example
 * ```ts
 * class UserMapper {
 *   @Select('select * from users') @MapKey('id') byId!: () => Promise<Map<number, User>>;
 * }
 * ```
 */
export function MapKey(property: string): MapperFieldDecorator<'map'> {
  return fieldDecorator(locate(MapKey), (method) => (method.mapKey = property));
}

/** The method calls `flushStatements`. */
export function Flush(): MapperFieldDecorator<'many' | 'void'> {
  return fieldDecorator(locate(Flush), (method) => (method.flushes = true));
}

import type { SourceLocation } from '../errors';
import type { StatementKind } from '../mapper/definitions';
import { didYouMean } from '../support/suggest';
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

/** Gives a list; with `@MapKey` or `@Returns`, a map, a set or a cursor. Start with `<script>` for dynamic SQL. */
export const Select: StatementDecorator<Sql, Rows> = statement('select', 'many');
/** Gives the row, or null. */
export const SelectOne: StatementDecorator<Sql, 'one'> = statement('select', 'one');
/** Makes the method an insert with this SQL. */
export const Insert: StatementDecorator<Sql, Written> = statement('insert');
/** Makes the method an update with this SQL. */
export const Update: StatementDecorator<Sql, Written> = statement('update');
/** Makes the method a delete with this SQL. */
export const Delete: StatementDecorator<Sql, Written> = statement('delete');

/** Gives a list, unless `@Returns` or `@MapKey` says otherwise. */
export const SelectProvider: StatementDecorator<Provider, Rows | 'one'> = statement('select', 'many');
/** Makes the method an insert whose SQL a function makes for each call. */
export const InsertProvider: StatementDecorator<Provider, Written> = statement('insert');
/** Makes the method an update whose SQL a function makes for each call. */
export const UpdateProvider: StatementDecorator<Provider, Written> = statement('update');
/** Makes the method a delete whose SQL a function makes for each call. */
export const DeleteProvider: StatementDecorator<Provider, Written> = statement('delete');

/** Says what the method gives, such as `'one'` row or `'many'`. */
export function Returns<Kind extends ReturnKind>(kind: Kind): MapperFieldDecorator<Kind> {
  const location = locate(Returns);
  if (!RETURN_KINDS.includes(kind))
    refuse(`@Returns takes one of ${RETURN_KINDS.join(', ')}.${didYouMean(String(kind), RETURN_KINDS)}`, location);
  return fieldDecorator(location, (method) => (method.returns = kind));
}

/** Names the arguments in order, as `@Param` on each does in Java. Row bounds, signals and handlers don't count. */
export function Params(...params: ParamSpec[]): MapperFieldDecorator {
  const location = locate(Params);
  for (const param of params)
    if (param !== null && typeof param !== 'string') checkKeys('A parameter', param, 'name type', location);
  return fieldDecorator(location, (method) => (method.params = params));
}

const OPTION_KEYS =
  'useCache flushCache statementType fetchSize timeout useGeneratedKeys keyProperty keyColumn resultSets resultOrdered lang databaseId';

/** Sets the attributes of the method's statement, such as `useGeneratedKeys` and `timeout`. */
export function Options(spec: OptionsSpec): MapperFieldDecorator {
  const location = locate(Options);
  checkKeys('@Options', spec, OPTION_KEYS, location);
  return fieldDecorator(location, (method) => method.options.unshift(spec));
}

/** Runs a select before or after the write and puts its result in the parameter, as `<selectKey>` does. */
export function SelectKey(spec: SelectKeySpec): MapperFieldDecorator<Written> {
  const location = locate(SelectKey);
  checkKeys('@SelectKey', spec, 'statement keyProperty keyColumn before resultType statementType databaseId', location);
  if (!spec.keyProperty) refuse('@SelectKey needs a keyProperty.', location);
  return fieldDecorator(location, (method) => method.selectKeys.unshift(spec));
}

/** The method gives a `Map` of the rows by this property. */
export function MapKey(property: string): MapperFieldDecorator<'map'> {
  return fieldDecorator(locate(MapKey), (method) => (method.mapKey = property));
}

/** The method calls `flushStatements`. */
export function Flush(): MapperFieldDecorator<'many' | 'void'> {
  return fieldDecorator(locate(Flush), (method) => (method.flushes = true));
}

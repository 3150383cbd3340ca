import type { SourceLocation } from '../../../base/errors';
import { simpleName } from '../../../jvm/types/built-in-types';
import { ANY_NAME } from '../../../mapping/dynamic-sql/evaluation';
import type { ResultMapDefinition, Signature, StatementDefinition } from '../../../mapping/mapper/definitions';
import type { DbConfig } from '../../../runtime/config/plus-options';
import { selectList, type Column, type Entity, type Field, type Key } from '../entities/entity';
import { withoutQuotes } from '../entities/names';
import { isTime } from '../plugins/versions';
import { andLive, assignments, isSet, placeholderOf, underStrategy, whereWrapper, wrapperText } from './clauses';
import { either, element, toNodes, when, type StatementPiece } from './nodes';

/** The name under which `optimisticLocker` passes the version that was read. */
export const ORIGINAL_VERSION = 'MP_OPTLOCK_VERSION_ORIGINAL';
/** And the time before which a row still has that version, or null. */
export const VERSION_END = 'MP_OPTLOCK_VERSION_END';

/** A statement of BaseMapper, with the types of its arguments. */
export interface BuiltIn {
  readonly statement: StatementDefinition;
  readonly signature: Signature;
}

type Draft = Partial<Omit<StatementDefinition, 'body'>> &
  Pick<StatementDefinition, 'kind'> & {
    readonly sql: StatementPiece;
    /** The type of a lone argument, or of each named one. */
    readonly takes?: string | Readonly<Record<string, string>>;
  };

/** The statements that every BaseMapper of this entity has. With no key, it has none that take an id. */
export function builtInStatements(entity: Entity, config: DbConfig, location: SourceLocation): BuiltIn[] {
  const drafts = {
    insert: insert(entity, config, location),
    ...byWrapper(entity),
    ...(entity.key && byId(entity, entity.key)),
  };
  return Object.entries<Draft>(drafts).map(([id, { sql, takes, ...rest }]) => ({
    statement: { ...rest, id, body: toNodes(sql, location), isBuiltIn: true, lang: 'xml', location },
    signature: { id, ...(typeof takes === 'string' ? { parameterType: takes } : { parameterTypes: takes }) },
  }));
}

/** The result map of `autoResultMap`. */
export function autoResultMap(entity: Entity, location: SourceLocation): ResultMapDefinition & { id: string } {
  const mappings = [...entity.columns.values()].map((each) => {
    const { property, column, jdbcType, typeHandler } = each;
    return {
      kind: 'result',
      isId: each === entity.key,
      property,
      column: withoutQuotes(column),
      jdbcType,
      typeHandler,
      location,
    } as const;
  });
  return { id: autoResultMapId(entity), type: entity.name, mappings, location };
}

const autoResultMapId = ({ type }: Entity): string => `mybatis-plus_${simpleName(type.name)}`;
const allColumns = (entity: Entity): string =>
  selectList(
    entity,
    entity.fields.filter(({ isSelected }) => isSelected),
  );
const entityColumns = (entity: Entity): string =>
  entity.resultMap && !entity.autoResultMap ? '*' : allColumns(entity);

function givingEntities(entity: Entity): Pick<Draft, 'resultType' | 'resultMaps'> {
  const resultMap = entity.resultMap ?? (entity.autoResultMap ? autoResultMapId(entity) : undefined);
  return resultMap ? { resultMaps: [resultMap] } : { resultType: entity.name };
}

function insert(entity: Entity, config: DbConfig, location: SourceLocation): Draft {
  const { name, table, key, fields } = entity;
  const isAuto = key?.idType === 'AUTO';
  const each = (ofKey: (key: Key) => string, ofField: (field: Field) => string): StatementPiece => [
    key && (isAuto ? !config.insertIgnoreAutoIncrementColumn && when(isSet('', key.property), ofKey(key)) : ofKey(key)),
    fields.map((field) =>
      underStrategy(field.fills.insert ? 'ALWAYS' : field.strategies.insert, '', field, ofField(field)),
    ),
  ];
  const nameOf = ({ column }: Column): string => `${column}, `;
  const names = element('trim', { prefix: '(', suffix: ')', suffixOverrides: ',' }, each(nameOf, nameOf));
  const values = each(
    ({ property }) => `#{${property}}, `,
    (field) => `#{${placeholderOf('', field)}}, `,
  );
  const draft: Draft = {
    kind: 'insert',
    // With no value at all, MySQL takes the empty parentheses for a row of defaults.
    sql: [`INSERT INTO ${table}`, names, 'VALUES (', element('trim', { suffixOverrides: ',' }, values), ')'],
    takes: name,
  };
  if (isAuto)
    return { ...draft, useGeneratedKeys: true, keyProperty: key.property, keyColumn: withoutQuotes(key.column) };
  const body = key && nextValueSql(entity, config);
  if (!body) return draft;
  return {
    ...draft,
    selectKeys: [{ body, before: true, keyProperty: key.property, resultType: key.typeName, location }],
  };
}

const KEY_GENERATORS: Record<Extract<DbConfig['keyGenerator'], string>, (sequence: string) => string> = {
  postgresql: (sequence) => `SELECT nextval('${sequence}')`,
  mariadb: (sequence) => `SELECT NEXT VALUE FOR ${sequence}`,
};

function nextValueSql({ keySequence }: Entity, { keyGenerator }: DbConfig): string | undefined {
  if (keySequence === undefined || keyGenerator === undefined) return undefined;
  if (typeof keyGenerator === 'function') return keyGenerator(keySequence);
  return KEY_GENERATORS[keyGenerator](keySequence);
}

function byWrapper(entity: Entity): Record<string, Draft> {
  const { name, table, fields, logic, order } = entity;
  const where = whereWrapper(entity);
  const comment = wrapperText('sqlComment');
  const chosenOr = (columns: string): StatementPiece =>
    either('ew != null and ew.sqlSelect != null', '${ew.sqlSelect}', columns);
  const orderBy = order.length > 0 && when('ew == null or ew.useAnnotationOrderBy', `ORDER BY ${order.join(',')}`);
  const select = (list: StatementPiece, ending: StatementPiece): Draft => ({
    kind: 'select',
    sql: [wrapperText('sqlFirst'), 'SELECT', list, `FROM ${table}`, where, ending, comment],
  });
  const set = element('set', {}, when('et != null', assignments(entity, fields, 'et')), wrapperText('sqlSet'));
  return {
    selectList: { ...select(chosenOr(entityColumns(entity)), orderBy), ...givingEntities(entity) },
    selectMaps: { ...select(chosenOr(entityColumns(entity)), orderBy), resultType: 'map' },
    selectObjs: { ...select(chosenOr(allColumns(entity)), orderBy), resultType: 'object' },
    selectCount: { ...select(['COUNT(', chosenOr('*'), ') AS total'], undefined), resultType: 'long' },
    update: { kind: 'update', sql: [`UPDATE ${table}`, set, where, comment], takes: { et: name } },
    delete: logic
      ? { kind: 'update', sql: [`UPDATE ${table} SET ${logic.markDeleted}`, where, comment] }
      : { kind: 'delete', sql: [`DELETE FROM ${table}`, where, comment] },
  };
}

function versionCheck(version: Field): StatementPiece {
  const { column } = version;
  const isEqual = `AND ${column}=#{${ORIGINAL_VERSION}}`;
  const isWithin = `AND ${column}>=#{${ORIGINAL_VERSION}} AND ${column}<#{${VERSION_END}}`;
  return isTime(version) ? either(`${VERSION_END} != null`, isWithin, isEqual) : isEqual;
}

function byId(entity: Entity, { column, property, typeName }: Key): Record<string, Draft> {
  const { name, table, fields, logic, version } = entity;
  const live = andLive(entity);
  const whereId = [`WHERE ${column}=#{${property}}`, live];
  const ids = element('foreach', { collection: 'coll', item: 'item', separator: ',' }, '#{item}');
  const whereIds = [`WHERE ${column} IN (`, ids, ')', live];
  const coll = `java.util.List<${typeName}>`;
  const select = { kind: 'select', ...givingEntities(entity) } as const;
  const selectFrom = `SELECT ${entityColumns(entity)} FROM ${table}`;
  const filled = fields.filter(({ fills }) => fills.update);
  const remove = (hasEntity: string, owner: string, where: StatementPiece): Draft => {
    if (!logic) return { kind: 'delete', sql: [`DELETE FROM ${table}`, where] };
    const fills = filled.length > 0 && when(hasEntity, assignments(entity, filled, owner));
    return { kind: 'update', sql: [`UPDATE ${table} SET`, fills, logic.markDeleted, where] };
  };
  const sameVersion = version && when(isSet('et', version.property), versionCheck(version));
  return {
    selectById: { ...select, sql: [selectFrom, whereId], takes: typeName },
    selectByIds: { ...select, sql: [selectFrom, whereIds], takes: { coll } },
    // A lone id answers to every name, and an entity does not.
    deleteById: { ...remove(`${ANY_NAME} == null`, '', whereId), takes: name },
    deleteByIds: {
      ...remove('mpFillEt != null', 'mpFillEt', whereIds),
      takes: { coll, mpFillEt: name, entities: `java.util.List<${name}>` },
    },
    updateById: {
      kind: 'update',
      sql: [
        `UPDATE ${table}`,
        element('set', {}, assignments(entity, fields, 'et')),
        `WHERE ${column}=#{et.${property}}`,
        sameVersion,
        live,
      ],
      takes: { et: name, ...(version && { [ORIGINAL_VERSION]: version.typeName, [VERSION_END]: version.typeName }) },
    },
  };
}

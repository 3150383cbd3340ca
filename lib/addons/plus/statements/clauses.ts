import type { FieldStrategy } from '../../../jvm/types/table';
import { isText, type Entity, type Field } from '../entities/entity';
import { formatted } from '../entities/names';
import { element, when, type StatementPiece } from './nodes';

// The parts that the built-in statements share. An `owner` is the path to an entity, or '' for the parameter itself.

/** After a dot, OGNL takes these for operators, constants or a map's methods. */
const RESERVED =
  /^(?:or|and|not|bor|xor|band|shl|shr|ushr|eq|neq|lte?|gte?|in|instanceof|new|null|true|false|size|isEmpty|keys|keySet|values)$/;

export function isSet(owner: string, property: string): string {
  return `${expressionFor(owner, property)} != null`;
}

function expressionFor(owner: string, property: string): string {
  if (RESERVED.test(property) || !/^[\p{L}_][\p{L}\p{N}_$]*$/u.test(property))
    return `${owner || '_parameter'}["${property}"]`;
  return owner ? `${owner}.${property}` : property;
}

/** What stands inside a field's `#{}`. */
export function placeholderOf(owner: string, { path, jdbcType, typeHandler }: Field): string {
  return (
    (owner ? `${owner}.${path}` : path) +
    (jdbcType ? `,jdbcType=${jdbcType}` : '') +
    (typeHandler ? `,typeHandler=${typeHandler}` : '')
  );
}

export function underStrategy(
  strategy: FieldStrategy,
  owner: string,
  { property, type }: Field,
  sql: string,
): StatementPiece {
  if (strategy === 'NEVER') return undefined;
  if (strategy === 'ALWAYS' || strategy === 'IGNORED') return sql;
  const isNotEmpty = strategy === 'NOT_EMPTY' && isText(type) ? ` and ${expressionFor(owner, property)} != ''` : '';
  return when(isSet(owner, property) + isNotEmpty, sql);
}

/** Each assignment ends in a comma. A field that is filled is always set. */
export function assignments({ logic }: Entity, fields: readonly Field[], owner: string): StatementPiece {
  return fields.map((field) => {
    const { column, update, fills, strategies } = field;
    const value = update === undefined ? `#{${placeholderOf(owner, field)}}` : formatted(update, column);
    return (
      field !== logic?.field &&
      underStrategy(fills.update ? 'ALWAYS' : strategies.update, owner, field, `${column}=${value}, `)
    );
  });
}

/** One of the wrapper's texts, where it has one. */
export function wrapperText(name: string): StatementPiece {
  return when(`ew != null and ew.${name} != null`, ` \${ew.${name}} `);
}

/** The wrapper's conditions, those of its entity, and all that follows them. Deleted rows are left out. */
export function whereWrapper({ key, fields, logic }: Entity): StatementPiece {
  const owner = 'ew.entity';
  const ofEntity = [
    key && when(isSet(owner, key.property), ` AND ${key.column}=#{${owner}.${key.property}}`),
    fields.map((field) => {
      const condition = formatted(field.condition, field.column, placeholderOf(owner, field));
      return field !== logic?.field && underStrategy(field.strategies.where, owner, field, ` AND ${condition}`);
    }),
  ];
  return [
    element(
      'where',
      {},
      logic?.isLive,
      when('ew != null', when(`${owner} != null`, ofEntity), when('ew.nonEmptyOfNormal', ' AND ${ew.sqlSegment}')),
    ),
    when('ew != null and ew.emptyOfNormal', '${ew.sqlSegment}'),
  ];
}

export function andLive({ logic }: Entity): StatementPiece {
  return logic && `AND ${logic.isLive}`;
}

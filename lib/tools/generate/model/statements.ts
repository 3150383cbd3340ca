import type { Switch } from '../config/settings';
import type { Field } from './fields';
import type { Table } from './table';

/** One generated statement, from which both its XML and its method are written. */
export interface GeneratedStatement {
  readonly id: string;
  readonly kind: 'select' | 'count' | 'insert' | 'update' | 'delete';
  readonly by?: 'key' | 'example' | undefined;
  /** Those that it reads or writes. */
  readonly fields: readonly Field[];
  readonly withBlobs: boolean;
  /** It writes only the properties that are not null. */
  readonly selective: boolean;
}

export function statementsOf(table: Table): GeneratedStatement[] {
  const { keys, plain, blobs, keyMaker, rule } = table;
  if (rule.modelOnly) return [];
  const statements: GeneratedStatement[] = [];
  const add = (name: Switch, ending: '' | 'Selective' | 'WithBLOBs', withBlobs: boolean): void => {
    const kind = /^[A-Z][a-z]+/.exec(name)![0].toLowerCase() as GeneratedStatement['kind'];
    const by = name.endsWith('Key') ? 'key' : name.endsWith('Example') ? 'example' : undefined;
    const writes = kind === 'insert' || kind === 'update';
    const fields = [...(kind === 'update' && by === 'key' ? [] : keys), ...plain, ...(withBlobs ? blobs : [])].filter(
      (field) => !writes || !(field.readOnly || (kind === 'insert' && field === keyMaker?.field && !keyMaker.before)),
    );
    const isPossible =
      (by !== 'key' || keys.length > 0) &&
      (!table.isView || kind === 'select' || kind === 'count') &&
      (kind !== 'update' || fields.length > 0) &&
      (ending !== 'WithBLOBs' || blobs.length > 0);
    if (!isPossible || rule.disabled?.includes(name)) return;
    const id = `${kind}${name.slice(kind.length)}${ending}`;
    statements.push({
      id,
      kind,
      by,
      fields,
      withBlobs: withBlobs && blobs.length > 0,
      selective: ending === 'Selective',
    });
  };
  add('SelectByExample', 'WithBLOBs', true);
  add('SelectByExample', '', false);
  add('SelectByPrimaryKey', '', true);
  add('DeleteByPrimaryKey', '', false);
  add('DeleteByExample', '', false);
  add('Insert', '', true);
  add('Insert', 'Selective', true);
  add('CountByExample', '', false);
  for (const name of ['UpdateByExample', 'UpdateByPrimaryKey'] as const) {
    add(name, 'Selective', true);
    add(name, 'WithBLOBs', true);
    add(name, '', false);
  }
  return statements;
}

/** Whether an insert fails without a value for it. */
export function isRequired(field: Field, { keyMaker }: Table, selective: boolean): boolean {
  const { nullable, hasDefault, autoIncrement } = field.column;
  return !nullable && field !== keyMaker?.field && !(selective && (hasDefault || autoIncrement));
}

import type { Query } from './connection';

/** What the mapper calls the columns of its keys: its `keyColumn`, or else the last step of each `keyProperty`. */
export function keyNamesOf({ keyColumns = [], keyProperties = [] }: Query): readonly string[] {
  return keyColumns.length > 0 ? keyColumns : keyProperties.map((path) => path.slice(path.lastIndexOf('.') + 1));
}

/** A key's name is often spelt like its property: `memberId` for `member_id`. */
export function findColumn(name: string, columns: readonly string[]): string | undefined {
  const plain = (text: string): string => text.replaceAll('_', '').toLowerCase();
  return (
    columns.find((column) => column.toLowerCase() === name.toLowerCase()) ??
    columns.find((column) => plain(column) === plain(name))
  );
}

import { BUILT_IN_DIALECTS, isBuiltIn } from '../../sql/dialects/built-in';
import type { Dialect } from '../../sql/dialects/dialect';
import { STANDARD_SYNTAX } from '../../sql/dialects/standard';
import type { SqlSyntax } from '../../sql/reader/syntax';
import type { DatabaseInfo, SqlCall } from './plugin';

/** The dialects of applications' own drivers, which `system` has no name for. */
const described = new WeakMap<DatabaseInfo, Dialect>();

export function databaseInfo(dialect: Dialect | undefined, address: Omit<DatabaseInfo, 'system'> = {}): DatabaseInfo {
  const name = dialect?.name;
  const info = Object.freeze({ system: isBuiltIn(name) ? name : undefined, ...address });
  if (dialect && !info.system) described.set(info, dialect);
  return info;
}

export function dialectOf(database: DatabaseInfo): Dialect | undefined {
  return database.system ? BUILT_IN_DIALECTS[database.system] : described.get(database);
}

/** How the call's database spells SQL. */
export function syntaxOf({ database }: SqlCall): SqlSyntax {
  return dialectOf(database)?.syntax ?? STANDARD_SYNTAX;
}

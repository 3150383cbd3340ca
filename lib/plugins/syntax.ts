import { PRODUCTS } from '../drivers/sources/products';
import { STANDARD_SYNTAX, type SqlSyntax } from '../sql/reader/syntax';
import type { SqlCall } from './plugin';

/** How the call's database spells SQL. */
export function syntaxOf({ database }: SqlCall): SqlSyntax {
  return database.system ? PRODUCTS[database.system].dialect.syntax : STANDARD_SYNTAX;
}

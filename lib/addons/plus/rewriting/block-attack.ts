import { BindingError } from '../../../base/errors';
import { Memos } from '../../../base/support/memo';
import { interestedIn } from '../../../runtime/plugins/interest';
import type { Plugin, SqlCall } from '../../../runtime/plugins/plugin';
import { syntaxOf } from '../../../runtime/plugins/syntax';
import type { ReadScript } from '../../../sql/reader/script';
import type { SqlSyntax } from '../../../sql/reader/syntax';
import { within } from '../../../sql/reader/words';
import { isIgnored } from '../plugins/interceptor-ignore';
import { asPlusStatement } from '../plus-statement';
import { bareName } from './names';
import { explained, read } from './reading';
import { isTrueOfAll } from './tautologies';

const CHANGES_ROWS = /\b(?:update|delete)\b/i;

/**
 * Refuses an update or a delete whose WHERE is missing, or plainly true of every row.
 *
 * @example
 * await createSqlSessionFactory({ config, plugins: [blockAttack()] });
 */
export function blockAttack(): Plugin {
  /** The verdict depends on a factory's entities, so each factory has its own cache of them. */
  const memories = new Memos<object, { readonly syntax: SqlSyntax; readonly sweep: string | undefined }>();
  const sweepOf = (call: SqlCall): string | undefined => {
    const { sql, statement } = call;
    const syntax = syntaxOf(call);
    const owner = asPlusStatement(statement.extension)?.entities ?? memories;
    const memo = memories.of(owner);
    const known = memo.get(sql);
    if (known?.syntax === syntax) return known.sweep;
    return memo.set(sql, { syntax, sweep: findSweep(read(sql, syntax), call) }, 2 * sql.length).sweep;
  };
  return interestedIn(() => false, {
    finalSql(call) {
      if (!CHANGES_ROWS.test(call.sql) || isIgnored('blockAttack', call.statement)) return;
      let sweep: string | undefined;
      try {
        sweep = sweepOf(call);
      } catch (error) {
        throw explained(error, 'blockAttack');
      }
      if (sweep === undefined) return;
      throw new BindingError(
        `blockAttack refuses to ${sweep}. Give it a condition, or use InterceptorIgnore({ blockAttack: true }).`,
      );
    },
  });
}

/** Describes the first write that reaches a whole table. */
function findSweep({ statements }: ReadScript, call: SqlCall): string | undefined {
  for (const statement of statements) {
    for (const write of statement.kind === 'data' ? statement.writes : []) {
      if (write.kind !== 'update' && write.kind !== 'delete') continue;
      const tables = write.targets.map(({ name }) => name.text);
      const condition = write.where && within(statement.words, write.where.content);
      if (!condition || isTrueOfAll(condition, logicColumnsOf(tables, call)))
        return `${write.kind} every row of ${tables.join(', ')}`;
    }
  }
  return undefined;
}

/** A built-in statement always tests the column of a logical delete, so that test alone chooses no rows. */
function logicColumnsOf(tables: readonly string[], { statement }: SqlCall): string[] {
  const names = tables.map((table) => table.toLowerCase());
  const { entities, entity: own } = asPlusStatement(statement.extension) ?? {};
  // The table of the mapper's own entity may have been renamed.
  const named = (entities?.all ?? []).filter(({ table }) => names.includes(bareName(table.split('.').at(-1)!)));
  return (named.length > 0 ? named : [own]).flatMap((entity) =>
    entity?.logic ? [bareName(entity.logic.field.column)] : [],
  );
}

import { Memos } from '../../../base/support/memo';
import type { ForeseenCall } from '../../../runtime/plugins/call-preview';
import type { SqlCall } from '../../../runtime/plugins/plugin';
import { syntaxOf } from '../../../runtime/plugins/syntax';
import { assemble, edited, type Edit, type Rewritten } from '../../../sql/reader/rewrite';
import type { ReadScript } from '../../../sql/reader/script';
import type { SqlSyntax } from '../../../sql/reader/syntax';
import type { Table } from '../../../sql/reader/tree';
import { dataStatementsOf, read, RewriteRefusal, textOf, type StatementPart } from './reading';

/** One place where a statement names a table. Names have no quotes, and their capitals are as written. */
export interface TableUse {
  readonly name: string;
  readonly schema: string | undefined;
  /** What qualifies its columns in SQL: its alias, or else its name, with quotes and schema. */
  readonly alias: string;
  /** The statement only adds rows to it here, and reaches none that it has. */
  readonly onlyGains: boolean;
}

/** Makes the edits. `tables` are in the order of their uses. */
export type Editor = (script: ReadScript, tables: readonly Table[]) => Edit[];

export interface Rewritable {
  readonly uses: readonly TableUse[];
  /** The edited SQL. `variant` must tell apart any two editors that would edit it differently. */
  rewrite(variant: string, editor: Editor): Rewritten;
  /** The SQL for a call that needs no edit. Undefined unless it has comments that the server would not take. */
  unedited(): Rewritten | undefined;
}

interface Learnt {
  readonly uses: readonly TableUse[];
  readonly placeholders: number;
  readonly hasLooseComments: boolean;
  readonly variants: Map<string, Rewritten>;
}

const MAX_VARIANTS = 8;

function weigh(sql: string, { uses, placeholders, variants }: Learnt): number {
  return 300 * (1 + uses.length) + (1 + variants.size) * (2 * sql.length + 16 * placeholders + 100 * uses.length);
}

/** Finds the tables of a call's SQL and edits it. SQL that comes again is not read again. */
export class Rewriter {
  readonly #memory = new Memos<SqlSyntax, Learnt>();

  /** `partsOf` refuses a script whose tables it can't tell. */
  constructor(private readonly partsOf: (script: ReadScript) => readonly StatementPart[] = dataStatementsOf) {}

  /** None for SQL that can't be read. If it does come to run, `open` refuses it then. */
  foreseeUses({ call }: ForeseenCall): readonly TableUse[] {
    try {
      return call.sql === '' ? [] : this.open(call).uses;
    } catch {
      return [];
    }
  }

  open(call: SqlCall): Rewritable {
    const { sql } = call;
    const syntax = syntaxOf(call);
    let script: ReadScript | undefined;
    const memo = this.#memory.of(syntax);
    let learnt = memo.get(sql);
    if (!learnt) {
      script = read(sql, syntax);
      const { length: placeholders } = script.placeholders;
      learnt = {
        uses: usesOf(script, this.partsOf(script)),
        placeholders,
        hasLooseComments: script.sql.length !== sql.length,
        variants: new Map(),
      };
      memo.set(sql, learnt, weigh(sql, learnt));
    }
    const { uses, placeholders, variants } = learnt;
    const rewrite = (variant: string, editor: Editor): Rewritten => {
      if (placeholders !== call.values.length)
        throw new RewriteRefusal(`it has ${placeholders} "?" for its ${call.values.length} value(s)`);
      let rewritten = variants.get(variant);
      if (!rewritten) {
        script ??= read(sql, syntax);
        rewritten = withEdits(script, editor(script, tablesOf(this.partsOf(script))));
        if (variants.size === MAX_VARIANTS) variants.delete(variants.keys().next().value!);
        variants.set(variant, rewritten);
        memo.set(sql, learnt, weigh(sql, learnt));
      }
      return rewritten;
    };
    return { uses, rewrite, unedited: () => (learnt.hasLooseComments ? rewrite('', () => []) : undefined) };
  }
}

/** What qualifies a table's columns. */
export function qualifierOf(script: ReadScript, { alias, qualifiers, name }: Table): string {
  return (alias ? [alias] : [...qualifiers, name]).map((part) => textOf(script, part)).join('.');
}

function tablesOf(parts: readonly StatementPart[]): Table[] {
  return parts.flatMap(({ tables }) => tables.filter(({ cte }) => !cte));
}

/** SQLite's own table functions. Any other name with arguments is a virtual table, as in `from notes('word')`. */
const SQLITE_FUNCTIONS = /^(?:jsonb?_(?:each|tree)|generate_series|pragma_\w+)$/i;

function checkFunctions(script: ReadScript, parts: readonly StatementPart[]): void {
  const functions = script.syntax.grammar.virtualTableArguments ? parts.flatMap((each) => each.functions) : [];
  const table = functions.map(({ name }) => name.at(-1)!.text).find((name) => !SQLITE_FUNCTIONS.test(name));
  if (table) throw new RewriteRefusal(`the virtual table ${table} takes arguments. Search it with MATCH`);
}

function usesOf(script: ReadScript, parts: readonly StatementPart[]): TableUse[] {
  checkFunctions(script, parts);
  const gaining = new Set(
    parts
      .flatMap(({ writes }) => writes)
      .filter((write) => write.kind === 'insert' && !write.replaces && write.upserts.every(({ set }) => !set))
      .flatMap(({ targets }) => targets),
  );
  return tablesOf(parts).map((table) => ({
    name: table.name.text,
    schema: table.qualifiers.at(-1)?.text,
    alias: qualifierOf(script, table),
    onlyGains: gaining.has(table),
  }));
}

function withEdits(script: ReadScript, edits: readonly Edit[]): Rewritten {
  const pieces = edited({ start: 0, end: script.sql.length }, edits);
  if (pieces.some((piece) => typeof piece === 'object' && 'start' in piece && piece.start > piece.end))
    throw new RewriteRefusal("a subquery stands in a table's hints");
  return assemble(script, pieces);
}

import { BindingError } from '../../../base/errors';
import { callback, refuseFaults } from '../../../base/support/option-checks';
import { describeValue, type Awaitable } from '../../../base/support/values';
import { EarlyAnswers, type Question } from '../../../runtime/plugins/early-answers';
import type { Plugin, SqlCall } from '../../../runtime/plugins/plugin';
import { readDefinition } from '../../../sql/reader/definitions';
import { replacing, type Edit } from '../../../sql/reader/rewrite';
import type { ReadScript } from '../../../sql/reader/script';
import type { Source } from '../../../sql/reader/tree';
import { unquoted, type Span } from '../../../sql/reader/words';
import { isIgnored } from '../plugins/interceptor-ignore';
import { ctesOf, explained, RewriteRefusal, textOf, type StatementPart } from './reading';
import { Rewriter } from './rewriter';

/** Gives the table to use in the place of one that a statement names. Both names are without quotes. */
export type TableNamer = (table: string, call: SqlCall) => Awaitable<string>;

/** A table's name, after its schema if it has one. */
const NEW_NAME = /^(?:[\p{L}\d_$]+\.)?[\p{L}\d_$]+$/u;

/**
 * Changes the names of tables as statements run.
 *
 * @example
 * const byYear = dynamicTableName((table) => (table === 'reading' ? `reading_${new Date().getFullYear()}` : table));
 */
export function dynamicTableName(nameOf: TableNamer): Plugin {
  refuseFaults(callback(nameOf, 'dynamicTableName'));
  const rewriter = new Rewriter(partsOf);
  const namerFor =
    (table: string): Question<unknown> =>
    (call) =>
      nameOf(table, call);
  return {
    captureContext(call) {
      const answers = new EarlyAnswers(rewriter, call);
      for (const foreseen of answers.preview.foresee()) {
        if (isIgnored('dynamicTableName', foreseen.call.statement)) continue;
        for (const { name } of rewriter.foreseeUses(foreseen)) answers.ask(foreseen, name, namerFor(name));
      }
      return answers;
    },
    async finalSql(call) {
      if (isIgnored('dynamicTableName', call.statement)) return undefined;
      try {
        const statement = rewriter.open(call);
        const names = new Map<string, string>();
        for (const old of new Set(statement.uses.map(({ name }) => name))) {
          const name = await EarlyAnswers.get(rewriter, call, old, namerFor(old));
          if (name !== old) names.set(old, checked(name, old));
        }
        if (names.size === 0) return statement.unedited();
        return statement.rewrite(JSON.stringify([...names]), (script) =>
          partsOf(script).flatMap((each) => renamingEdits(script, each, names)),
        );
      } catch (error) {
        throw explained(error, 'dynamicTableName');
      }
    },
  };
}

/** With `isInDoubt`, nothing tells whether the tables are meant by their old names or their new ones. */
type NamingPart = StatementPart & { readonly isInDoubt?: boolean };

function partsOf({ statements, syntax }: ReadScript): NamingPart[] {
  return statements.flatMap((statement): NamingPart[] => {
    if (statement.kind === 'data') return [statement];
    const definition = readDefinition(statement, syntax);
    if (!definition)
      throw new RewriteRefusal('it is no query, write, DDL or procedure call, so its tables are not known');
    const { words, subjects, mentions, query } = definition;
    const plain = { words, functions: [], queries: [], writes: [] };
    return [{ ...plain, tables: subjects }, { ...plain, tables: mentions, isInDoubt: true }, ...(query ? [query] : [])];
  });
}

function checked(name: unknown, old: string): string {
  if (typeof name === 'string' && NEW_NAME.test(name)) return name;
  // The text may come from outside, so it is not shown.
  const given = typeof name === 'string' ? 'other text' : describeValue(name);
  throw new BindingError(`dynamicTableName must give a name of letters, digits and _ for ${old}, not ${given}.`);
}

function renamingEdits(script: ReadScript, statement: NamingPart, names: ReadonlyMap<string, string>): Edit[] {
  const renamed = statement.tables.filter(({ cte, name }) => !cte && names.has(name.text));
  if (statement.isInDoubt && renamed[0])
    throw new RewriteRefusal(
      `nothing tells whether ${renamed[0].name.text} means that table there, or the one in its place`,
    );
  const edits = renamed.map(({ name, qualifiers }) => {
    const newName = names.get(name.text)!;
    if (ctesOf(statement).some((cte) => areSame(cte.name.text, newName)))
      throw new RewriteRefusal(`its CTE ${newName} hides the table of that name`);
    const { start } = newName.includes('.') ? (qualifiers[0] ?? name) : name;
    return replacing({ start, end: name.end }, quotedAs(textOf(script, name), newName));
  });
  const unaliased = new Set(renamed.filter(({ alias }) => !alias).map(({ name }) => name.text));
  return [...edits, ...[...unaliased].flatMap((old) => referenceEdits(statement, old, names))];
}

/** Renames what refers to a table that has no alias: `old.column`, `delete old from` and `for update of old`. */
function referenceEdits(statement: StatementPart, old: string, names: ReadonlyMap<string, string>): Edit[] {
  const { words, tables, queries, writes } = statement;
  const lists = [
    ...queries.flatMap(({ locks }) => locks),
    ...writes.flatMap((write) =>
      write.kind === 'delete' ? [{ start: write.with?.end ?? write.start, end: write.source.start }] : [],
    ),
  ];
  const references = words.filter(
    (word, at) =>
      areSame(unquoted(word), old) && (words[at + 1]?.key === '.' || isIn(lists, word)) && !isIn(tables, word),
  );
  const lastPart = (name: string): string => (names.get(name) ?? name).split('.').at(-1)!;
  const others = [
    ...aliasesOf(statement),
    ...tables
      .filter(({ alias, cte, name }) => !alias && (cte ?? name.text !== old))
      .map(({ name }) => lastPart(name.text)),
  ];
  if (references.length > 0 && others.some((other) => areSame(other, old) || areSame(other, lastPart(old))))
    throw new RewriteRefusal(
      `the old or new name of ${old} also stands for something else in it. Give ${old} an alias`,
    );
  return references.map((word) => replacing(word, quotedAs(word.text, lastPart(old))));
}

function aliasesOf({ tables, queries, writes }: StatementPart): string[] {
  const pending: (Source | undefined)[] = [
    ...tables,
    ...queries.flatMap(({ terms }) => terms.map((term) => (term.kind === 'select' ? term.from?.content : undefined))),
    ...writes.flatMap((write) => ('source' in write ? [write.source, write.from?.content] : [])),
    ...writes.map((write) => (write.kind === 'merge' ? write.using.content : undefined)),
  ];
  for (const source of pending)
    if (source?.kind === 'group') pending.push(source.first, ...source.joins.map((join) => join.source));
  return pending.flatMap((source) => (source && source.kind !== 'dual' && source.alias ? [source.alias.text] : []));
}

const areSame = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();
const isIn = (spans: readonly Span[], { start }: Span): boolean =>
  spans.some((span) => span.start <= start && start < span.end);

/** The name, in the quotes that the old one had. */
function quotedAs(old: string, name: string): string {
  return /^["`[']/.test(old) ? name.replace(/[^.]+/g, (part) => `${old[0]}${part}${old.at(-1)}`) : name;
}

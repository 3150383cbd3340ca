import type { Word } from '../../../sql/reader/words';

export interface CopyTarget {
  readonly table: string;
  /** With their parentheses, or empty. */
  readonly columns: string;
  readonly hasOptions: boolean;
}

/** What a `COPY … FROM stdin` fills. Undefined for other SQL. */
export function copyFromStdin(sql: string, words: readonly Word[]): CopyTarget | undefined {
  if (words[0]?.key !== 'copy') return undefined;
  const from = words.findIndex(({ key, depth }) => key === 'from' && depth === 0);
  if (from < 0 || words[from + 1]?.key !== 'stdin') return undefined;
  const { start } = words.find(({ key }, at) => key === '(' || at === from)!;
  const [table, columns] = [sql.slice(words[1]!.start, start), sql.slice(start, words[from]!.start)];
  return { table, columns, hasOptions: words.length > from + 2 };
}

/** One insert of rows in COPY's text format. An untyped string goes through its column's input function, as they do. */
export function insertOfRows({ table, columns }: CopyTarget, lines: readonly string[]): string {
  if (lines.length === 0) return `select from ${table} where false`;
  const rows = lines.map((line) => `(${cellsOf(line).map(literalOf).join(', ')})`);
  return `insert into ${table}${columns} overriding system value values\n${rows.join(',\n')}`;
}

function cellsOf(line: string): string[] {
  const cells: string[] = [];
  let start = 0;
  for (let at = 0; at < line.length; at++) {
    if (line[at] === '\\') at++;
    else if (line[at] === '\t') {
      cells.push(line.slice(start, at));
      start = at + 1;
    }
  }
  return [...cells, line.slice(start)];
}

/** COPY's escapes are those of an `E'…'` string, but for these. */
const ESCAPES: Readonly<Record<string, string>> = { "'": "''", "\\'": "''", '\\v': '\\013', '\\u': 'u', '\\U': 'U' };

function literalOf(cell: string): string {
  return cell === '\\N' ? 'null' : `E'${cell.replace(/\\[^]|'/g, (escape) => ESCAPES[escape] ?? escape)}'`;
}

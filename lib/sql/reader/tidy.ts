import { tokenize } from './lexer';
import type { SqlSyntax } from './syntax';

/** The SQL without its indents and blank lines. White space within a string stays. */
export function withoutIndents(sql: string, syntax: SqlSyntax): string {
  return tokenize(sql, syntax)
    .map(({ kind, start, end }) => {
      const text = sql.slice(start, end);
      return kind !== 'space' ? text : /[\r\n]/.test(text) ? '\n' : ' ';
    })
    .join('');
}

/** The SQL with the same meaning on one line, as far as its strings allow. Comments that run to a line's end go. */
export function onOneLine(sql: string, syntax: SqlSyntax): string {
  let [line, gap, wasString] = ['', '', false];
  for (const { kind, start, end } of tokenize(sql, syntax)) {
    const text = sql.slice(start, end);
    if (kind === 'space' || (kind === 'comment' && /^[-#]/.test(text))) {
      gap += text;
      continue;
    }
    // PostgreSQL joins two strings only across a line break.
    const isJoint = wasString && kind === 'string' && gap.includes('\n');
    line += (isJoint ? '\n' : gap && line && ' ') + text;
    [gap, wasString] = ['', kind === 'string'];
  }
  return line;
}

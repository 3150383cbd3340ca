import { isAbsolute, relative } from 'node:path';
import { formatLocation, type SourceLocation } from '../../errors';
import { printable, widthOf, type Colors } from '../../terminal';
import type { Finding } from './finding';
import type { SourceLines } from './source-lines';

export type PlacedFinding = Finding & { readonly location: SourceLocation };

const LINE_WIDTH = 160;

function shortPath(file: string): string {
  const path = isAbsolute(file) ? relative('.', file) : file;
  return path.startsWith('..') ? file : path || '.';
}

export function asJson(findings: readonly PlacedFinding[]): string {
  const entries = findings.map(({ location: { file, line, column }, severity, rule, message, fix }) => ({
    file: shortPath(file),
    line,
    column,
    severity,
    rule,
    message: fix === undefined ? message : `${message} ${fix}`,
  }));
  return `${JSON.stringify(entries, null, 2)}\n`;
}

export function asText(
  { location, severity, rule, message, fix }: PlacedFinding,
  lines: SourceLines,
  colors: Colors,
): string {
  const paint = severity === 'error' ? colors.red : colors.yellow;
  const place = printable(formatLocation({ ...location, file: shortPath(location.file) }));
  const out = [`${colors.bold(place)}: ${paint(severity)}: ${printable(message)} ${colors.dim(`[${rule}]`)}`];
  const line = lines.at(location);
  if (line?.trim()) {
    const start = Math.max(line.search(/\S/), location.column > LINE_WIDTH ? location.column - LINE_WIDTH / 2 : 0);
    const shown = printable(line.slice(start, start + LINE_WIDTH).trimEnd()).replaceAll('\t', ' ');
    const gutter = String(location.line);
    out.push(`  ${colors.dim(`${gutter} |`)} ${shown}`);
    const indent = ' '.repeat(widthOf(shown.slice(0, Math.max(0, location.column - 1 - start))));
    out.push(`  ${colors.dim(`${' '.repeat(gutter.length)} |`)} ${indent}${paint('^')}`);
  }
  if (fix !== undefined) out.push(`  ${colors.cyan('fix:')} ${printable(fix)}`);
  return `${out.join('\n')}\n\n`;
}

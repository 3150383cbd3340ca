import { isAbsolute, relative, sep } from 'node:path';
import { formatLocation, type SourceLocation } from '../../../base/errors';
import { count, printable, widthOf, type Colors } from '../../terminal';
import type { FindingGroup, PlacedFinding } from './grouping';
import type { SourceLines } from './source-lines';

const LINE_WIDTH = 160;
/** How many of a group's other places are printed. */
const PLACES_SHOWN = 3;

function shortPath(file: string): string {
  const path = isAbsolute(file) ? relative('.', file) : file;
  return path.startsWith('..') ? file : path || '.';
}

export const withShortPath = ({ file, line, column }: SourceLocation): SourceLocation => ({
  file: shortPath(file),
  line,
  column,
});
const withFix = ({ message, fix }: PlacedFinding): string => (fix === undefined ? message : `${message} ${fix}`);

export function asJson(groups: readonly FindingGroup[]): string {
  const entries = groups.map((each) => ({
    ...withShortPath(each.location),
    severity: each.severity,
    rule: each.rule,
    message: withFix(each),
    alsoAt: each.alsoAt.length > 0 ? each.alsoAt.map(withShortPath) : undefined,
  }));
  return `${JSON.stringify(entries, null, 2)}\n`;
}

/** A workflow command of GitHub Actions, which takes paths from the repository's root. */
export function asAnnotation(finding: PlacedFinding, root: string): string {
  const { location, severity, rule } = finding;
  const path = relative(root, location.file);
  const file = (path.startsWith('..') ? location.file : path).replaceAll(sep, '/');
  const place = `file=${file.replace(/[%\r\n:,]/g, encodeURIComponent)},line=${location.line},col=${location.column}`;
  const message = printable(withFix(finding)).replace(/[%\n]/g, encodeURIComponent);
  return `::${severity} ${place},title=batisjs ${rule}::${message}\n`;
}

export function asText(
  { location, severity, rule, message, fix, alsoAt }: FindingGroup,
  lines: SourceLines,
  colors: Colors,
): string {
  const paint = severity === 'error' ? colors.red : colors.yellow;
  const place = printable(formatLocation(withShortPath(location)));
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
  if (alsoAt.length > 0) {
    out.push(`  ${colors.cyan('also:')} ${count(alsoAt.length, 'more place')}, which --all lists, such as`);
    for (const other of alsoAt.slice(0, PLACES_SHOWN))
      out.push(`    ${printable(formatLocation(withShortPath(other)))}`);
  }
  return `${out.join('\n')}\n\n`;
}

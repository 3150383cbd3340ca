import type { SourceLocation } from '../../../base/errors';
import { withShortPath } from '../../check/check/report';
import { count, printable, type Colors } from '../../terminal';
import type { DifferenceKind } from '../../verify';
import type { Coverage } from '../../verify/reach';
import type { Group, Tally } from './tally';

export interface Report {
  readonly recording: string;
  readonly tally: Tally;
  readonly coverage: Coverage;
}

/** Worst first: what sends or stores the wrong thing comes before what reads it wrongly, and a loud failure comes last. */
const HEADLINES: Record<DifferenceKind, string> = {
  sql: 'sends other SQL',
  statements: 'sends other statements',
  value: 'binds another value',
  rows: 'reads or changes other rows in the database',
  result: 'gives another result',
  argument: 'leaves another value in its argument',
  error: 'does not fail as it does in Java',
  method: 'is missing',
};
const KINDS = Object.keys(HEADLINES);
/** How many methods are named for one reason, and how many places that no call reached. */
const METHODS_SHOWN = 5;
const UNREACHED_SHOWN = 30;

function differencesOf(tally: Tally, outcome: 'differs' | 'listed'): Group<'differs' | 'listed'>[] {
  const rank = ({ first }: Group<'differs' | 'listed'>): number => KINDS.indexOf(first.difference.kind);
  return tally.groupsOf(outcome).sort((a, b) => rank(a) - rank(b));
}

export function asJson({ tally, coverage }: Report): string {
  const entryOf = ({ first, calls, lines }: Group): object => ({
    method: first.method,
    statement: first.statement?.id,
    ...(first.statement && withShortPath(first.statement.location)),
    ...('difference' in first && first.difference),
    ...('row' in first && { listedAs: first.row }),
    ...('why' in first && { why: first.why }),
    calls,
    recordedAt: lines,
  });
  const report = {
    passed: tally.passed,
    totals: { calls: tally.calls, ...tally.totals },
    differences: differencesOf(tally, 'differs').map(entryOf),
    unreadable: tally.groupsOf('unreadable').map(entryOf),
    unjudged: tally.groupsOf('unjudged').map(entryOf),
    listed: differencesOf(tally, 'listed').map(entryOf),
    reach: coverage.totals,
    unreached: coverage.unreached.map(({ location, ...rest }) => ({ ...rest, ...withShortPath(location) })),
  };
  return `${JSON.stringify(report, null, 2)}\n`;
}

export function asText(report: Report, colors: Colors, showsAll: boolean): string {
  const { tally } = report;
  const rest = (outcome: Parameters<Tally['ungrouped']>[0]): string[][] => {
    const calls = tally.ungrouped(outcome);
    return calls > 0 ? [[`Not listed, since there are too many kinds: ${calls} more like those above.`]] : [];
  };
  const paragraphs = [
    totals(report, colors),
    ...differencesOf(tally, 'differs').map((group) => difference(group, report, colors)),
    ...rest('differs'),
    ...tally.groupsOf('unreadable').map((group) => unreadable(group, report, colors)),
    ...rest('unreadable'),
    ...unjudged(report, colors, showsAll),
    ...rest('unjudged'),
    ...differencesOf(tally, 'listed').map((group) => difference(group, report, colors)),
    ...rest('listed'),
    unreached(report.coverage, colors, showsAll),
  ];
  return paragraphs.flatMap((lines) => (lines.length > 0 ? `${lines.join('\n')}\n` : [])).join('\n');
}

function placeOf(location: SourceLocation): string {
  const { file, line } = withShortPath(location);
  return printable(`${file}:${line}`);
}

function totals({ tally, coverage }: Report, colors: Colors): string[] {
  const { differs, unreadable: lines, unjudged: open, listed, same } = tally.totals;
  const parts = [
    `${differs} different`,
    open > 0 && `${open} not judged`,
    listed > 0 && `${listed} with a known difference`,
    `${same} the same`,
  ];
  const sentences = [
    `${count(tally.calls, 'call')}: ${parts.filter(Boolean).join(', ')}.`,
    lines > 0 && `${count(lines, 'line')} could not be read.`,
    tally.judged === 0 && 'No call was judged, so nothing is proved.',
  ];
  const paint = !tally.passed ? colors.red : open > 0 ? colors.yellow : colors.green;
  const { method, statement, branch } = coverage.totals;
  const reached = [
    method.all > 0 && `${method.reached} of ${count(method.all, 'method')}`,
    `${statement.reached} of ${count(statement.all, 'statement')}`,
    branch.all > 0 && `${branch.reached} of ${count(branch.all, 'branch', 'branches')}`,
  ];
  return [paint(sentences.filter(Boolean).join(' ')), `Reached ${reached.filter(Boolean).join(', ')}.`];
}

/** `calls.jsonl:4, 9 and 12 more`. */
function linesOf({ calls, lines }: Group, recording: string): string {
  return `${printable(recording)}:${lines.join(', ')}${calls > lines.length ? ` and ${calls - lines.length} more` : ''}`;
}

function difference(group: Group<'differs' | 'listed'>, { recording }: Report, colors: Colors): string[] {
  const { first } = group;
  const { kind, path, java, node } = first.difference;
  const place = first.statement ? placeOf(first.statement.location) : printable(`${recording}:${first.line}`);
  const label = first.outcome === 'differs' ? colors.red('different') : colors.yellow('known difference');
  const field = (name: string, text: string): string =>
    `  ${colors.cyan(`${name}:`.padEnd(6))} ${printable(text).replaceAll('\n', `\n${' '.repeat(9)}`)}`;
  return [
    `${colors.bold(place)}: ${label}: ${printable(first.method ?? '')} ${HEADLINES[kind]}.`,
    ...(path === '' ? [] : [field('at', path)]),
    field('Java', java),
    field('Node', node),
    ...(first.outcome === 'listed' ? [field('see', `docs/compatibility.md: ${first.row}`)] : []),
    field('calls', linesOf(group, recording)),
  ];
}

function unreadable(group: Group<'unreadable'>, { recording }: Report, colors: Colors): string[] {
  return [`${colors.bold(linesOf(group, recording))}: ${colors.red('unreadable')}: ${printable(group.first.why)}`];
}

function unjudged({ tally, recording }: Report, colors: Colors, showsAll: boolean): string[][] {
  const byReason = new Map<string, Group<'unjudged'>[]>();
  for (const group of tally.groupsOf('unjudged')) {
    byReason.set(group.first.why, [...(byReason.get(group.first.why) ?? []), group]);
  }
  return [...byReason].map(([why, groups]) => {
    const calls = groups.reduce((sum, group) => sum + group.calls, 0);
    const methods = groups.map((group) => `${printable(group.first.method ?? '')} (${linesOf(group, recording)})`);
    return [
      `${colors.yellow('not judged')}: ${count(calls, 'call')}: ${printable(why)}`,
      ...firstOf(methods, showsAll ? Infinity : METHODS_SHOWN),
    ];
  });
}

function unreached({ unreached: all }: Coverage, colors: Colors, showsAll: boolean): string[] {
  if (all.length === 0) return [];
  const lines = all.map(({ kind, id, location, description }) =>
    printable(`${placeOf(location)}: ${description === undefined ? `the ${kind} ${id}` : `in ${id}, ${description}`}`),
  );
  const title = `${colors.yellow('not reached')}: No call that was judged got here, so nothing is proved of these.`;
  return [title, ...firstOf(lines, showsAll ? Infinity : UNREACHED_SHOWN)];
}

function firstOf(lines: readonly string[], most: number): string[] {
  const more = lines.length > most ? [`and ${lines.length - most} more, which --all lists`] : [];
  return [...lines.slice(0, most), ...more].map((line) => `  ${line}`);
}

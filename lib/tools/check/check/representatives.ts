import { groupBy } from '../../../base/support/group-by';
import { childrenOf, type SqlNode } from '../../../mapping/dynamic-sql/nodes';
import { readingsIn } from '../study/expressions';
import type { Study } from '../study/study';
import type { Arm } from '../study/variants';

/** Of a run of arms that are written alike, this many at each end are tried. */
const AT_EACH_END = 2;

/** After or before one of these, a name is a column's, and any other column would do as well. */
const BESIDE_COLUMN = /^[,=<>!]$|^(?:like|in|between|is|)$/;
const KEYWORDS = /^(?:and|or|not|null|is|like|in|between|where|set|asc|desc)$/;

/**
 * The arms that are worth trying alone. A wide table gives hundreds that differ only in their column, and trying each
 * would walk the whole statement each time. Whether an arm can stand alone depends on how it is written, on the lists
 * that it stands in, and on the arms that its test brings along, so one of each such kind will do.
 */
export function representatives(arms: readonly Arm[], study: Study): readonly Arm[] {
  const wordsIn = new Map<SqlNode, string[]>();
  for (const [at, { node, kind, lower }] of study.sql.words.entries()) {
    const next = study.sql.words[at + 1];
    const following = next?.node === node ? next.lower : '';
    const isColumn = /^(?:name|quotedName)$/.test(kind) && !KEYWORDS.test(lower) && BESIDE_COLUMN.test(following);
    if (!wordsIn.get(node)?.push(isColumn ? 'column' : lower)) wordsIn.set(node, [isColumn ? 'column' : lower]);
  }
  const spelling = (nodes: readonly SqlNode[]): string =>
    nodes.map((node) => `${node.kind}(${wordsIn.get(node)?.join(' ') ?? ''} ${spelling(childrenOf(node))})`).join();
  const runs = runsOf(study.nodes);
  const own = new Map(
    arms.map((arm) => [arm, spelling(arm.choice.branches[arm.index]?.body ?? arm.choice.otherwise ?? [])]),
  );
  // Where a branch brings a table, it matters which columns the others name.
  if ([...own.values()].some((text) => /\b(?:join|from)\b/.test(text))) return arms;

  const subjectOf = ({ test }: Arm): string =>
    [...new Set(test ? readingsIn(test).map(({ path }) => path.join('.')) : [])].join();
  const kindOf = (arm: Arm): string =>
    `${runs.get(arm.choice)} ${arm.test?.text.replaceAll(subjectOf(arm), '')} ${own.get(arm)}`;
  const bySubject = groupBy(arms, subjectOf);
  const together = new Map([...bySubject].map(([subject, all]) => [subject, all.map(kindOf).join('\n')]));
  const byKind = groupBy(arms, (arm) => `${kindOf(arm)}\n${together.get(subjectOf(arm))}`);
  const chosen = new Set(
    [...byKind.values()].flatMap((all) => [...all.slice(0, AT_EACH_END), ...all.slice(-AT_EACH_END)]),
  );
  return arms.filter((arm) => chosen.has(arm));
}

/** Numbers each run of choices that have nothing but white space between them. */
function runsOf(nodes: readonly SqlNode[], runs = new Map<SqlNode, number>()): Map<SqlNode, number> {
  let run: number | undefined;
  for (const node of nodes) {
    if (node.kind === 'choice') runs.set(node, (run ??= runs.size));
    else if (node.kind !== 'text' || node.text.trim() !== '') run = undefined;
    runsOf(childrenOf(node), runs);
  }
  return runs;
}

import type { SqlNode } from '../../../../mapping/dynamic-sql/nodes';
import type { Expression, OgnlNode } from '../../../../mapping/expression';
import { nodesWithin, readingOf, treeOf } from '../../study/expressions';
import type { Study } from '../../study/study';
import { finding, type Finding } from '../finding';

/** `tests` are those that a call has passed, or failed, on its way to `nodes`. */
export function* unguardedIns(study: Study, nodes = study.nodes, tests: readonly Expression[] = []): Iterable<Finding> {
  for (const node of nodes) {
    if (node.kind === 'choice') {
      const bodies = [...node.branches.map(({ body }) => body), node.otherwise ?? []];
      for (const [i, body] of bodies.entries()) {
        yield* unguardedIns(study, body, [...tests, ...node.branches.slice(0, i + 1).map(({ test }) => test)]);
      }
    }
    if (node.kind === 'trim' || node.kind === 'foreach') yield* unguardedIns(study, node.body, tests);
    if (node.kind !== 'foreach') continue;
    const [keyword, parenthesis] = study.sql.before(node).slice(-2);
    if (keyword?.lower !== 'in' || parenthesis?.text !== '(') continue;
    const name = node.collection.text.trim();
    const path = readingOf(treeOf(node.collection))?.path.join('.');
    if (tests.some((test) => nodesWithin(treeOf(test)).some((each) => measures(each, path)))) continue;
    const outcome = keyword.node === node ? 'the condition vanishes' : 'IN has no list, which is a syntax error';
    const fix = `Put it in <when test="${name} != null and ${name}.size() > 0">, and say in <otherwise> what none means.`;
    yield { ...finding('unguarded-in', node.location, `When ${name} is empty, ${outcome}.`, fix), habit: outcome };
  }
}

/** Whether the node looks at how many items there are. A static helper that is given them is trusted to. */
function measures(node: OgnlNode, path: string | undefined): boolean {
  if (node.kind === 'static') return (node.args ?? []).some((argument) => readingOf(argument)?.path.join('.') === path);
  const last = node.kind === 'chain' ? node.steps.at(-1) : undefined;
  if (!last || !('name' in last) || !/^(size|length|isEmpty|empty)$/.test(last.name)) return false;
  const measured = readingOf(node)
    ?.path.slice(0, last.kind === 'property' ? -1 : undefined)
    .join('.');
  return measured === path || measured === '_parameter';
}

export function* vanishingWheres({ statement, sql, nodes }: Study): Iterable<Finding> {
  if (statement.kind !== 'update' && statement.kind !== 'delete') return;
  const verb = sql.words.find(({ lower, depth }) => depth === 0 && /^(update|delete|insert|merge|create)$/.test(lower));
  const wheres = sql.words.filter(({ lower, depth }) => lower === 'where' && depth === 0);
  if ((verb?.lower !== 'update' && verb?.lower !== 'delete') || wheres.length === 0) return;
  const hasWhere = (node: SqlNode): boolean =>
    wheres.some((word) => word.node === node) &&
    (node.kind === 'trim' ? always(node.body, hasText) : node.kind !== 'foreach');
  // A loop over whole statements writes none when it is empty.
  const scope = nodes.find((node) => node.kind === 'foreach' && node.body.includes(verb.node));
  if (always(scope?.kind === 'foreach' ? scope.body : nodes, hasWhere)) return;
  const message = `The whole WHERE of ${statement.id} can vanish, and it then ${verb.lower}s every row.`;
  const fix = 'Keep one condition outside any <if>, or use a <choose> whose <otherwise> is 1 = 0.';
  yield finding('vanishing-where', statement.location, message, fix);
}

function hasText(node: SqlNode): boolean {
  const texts = node.kind === 'text' ? [node.text] : node.kind === 'substitution' ? node.texts : [];
  return !/^\s*(1\s*=\s*1|true)?\s*$/i.test(texts.join(''));
}

/** Whether every way through the nodes passes one that fits. */
function always(nodes: readonly SqlNode[], fits: (node: SqlNode) => boolean): boolean {
  return nodes.some((node) => {
    if (fits(node)) return true;
    if (node.kind === 'trim') return always(node.body, fits);
    if (node.kind !== 'choice') return false;
    return [...node.branches.map(({ body }) => body), node.otherwise ?? []].every((body) => always(body, fits));
  });
}

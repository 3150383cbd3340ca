import { allNodes, expressionsOf } from '../../../mapping/dynamic-sql/nodes';
import { SqlTemplate } from '../../../mapping/dynamic-sql/template';
import type { Statement } from '../../../mapping/mapper/statement';
import { reachableFrom } from '../../../mapping/results/plan/reachable';
import type { MapperSet } from '../../config/mapper-set';

/** The nested selects that a statement's objects lead to. */
interface Nesting {
  /** `computed`: the SQL of one comes from the application's code, which may read more than the parameter. */
  readonly eager: 'none' | 'fixed' | 'computed';
  readonly hasLazy: boolean;
}

const nestings = new WeakMap<Statement, Nesting>();
const followers = new WeakMap<Statement, readonly Statement[]>();
const runningCode = new WeakMap<Statement, boolean>();

export function nestingOf(root: Statement, mappers: MapperSet): Nesting {
  let nesting = nestings.get(root);
  if (nesting) return nesting;
  const selects = selectsUnder([root], mappers, false);
  const hasLazy = [root, ...selects].some((each) => nestedSelectsOf(each, mappers).some(({ lazy }) => lazy));
  nesting = { eager: selects.length === 0 ? 'none' : selects.some(runsCode) ? 'computed' : 'fixed', hasLazy };
  nestings.set(root, nesting);
  return nesting;
}

/** The statements that a call of this one may run too: its `<selectKey>`, and its nested selects, lazy or not. */
export function dependentStatementsOf(root: Statement, mappers: MapperSet): readonly Statement[] {
  let found = followers.get(root);
  if (!found) {
    const key = root.keys?.select ? [root.keys.select] : [];
    followers.set(root, (found = [...key, ...selectsUnder([root, ...key], mappers, true)]));
  }
  return found;
}

/** A provider, or an expression that calls a static method. */
export function runsCode(statement: Statement): boolean {
  let runs = runningCode.get(statement);
  if (runs === undefined) {
    const { source } = statement;
    const expressions = source instanceof SqlTemplate ? allNodes(source.nodes).flatMap(expressionsOf) : undefined;
    runningCode.set(statement, (runs = expressions?.some(({ text }) => text.includes('@')) ?? true));
  }
  return runs;
}

function selectsUnder(roots: readonly Statement[], mappers: MapperSet, withLazy: boolean): Statement[] {
  const selects = new Set<Statement>();
  const addSelectsOf = (statement: Statement): void => {
    for (const { select, lazy } of nestedSelectsOf(statement, mappers)) {
      const nested = lazy && !withLazy ? undefined : mappers.catalog.statements.get(select);
      if (nested) selects.add(nested);
    }
  };
  roots.forEach(addSelectsOf);
  // The loop also visits what it adds.
  for (const select of selects) addSelectsOf(select);
  return [...selects];
}

function nestedSelectsOf({ resultMaps }: Statement, mappers: MapperSet): { select: string; lazy: boolean }[] {
  return resultMaps
    .flatMap((map) => reachableFrom(map, true, mappers))
    .flatMap(({ mappings }) => mappings)
    .flatMap(({ select, lazy }) => (select === undefined ? [] : { select, lazy }));
}

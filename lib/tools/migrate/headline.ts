import { literal } from '../codegen';
import { count } from '../terminal';
import type { Migration } from './migration';
import type { MigrationPlan } from './plan';
import { idOf } from './trial-load';

/** How many of the mappers' methods nothing is known to stop, and what the placeholders of interceptors stop besides. */
export function headlineOf(
  { layer, standIns }: MigrationPlan,
  switchedOff: ReadonlySet<string>,
  { report, xml, models }: Migration,
): string {
  const ofStatements = layer.mappers.flatMap((mapper) =>
    mapper.spec.methods.map(
      (method) =>
        !report.failing.has(idOf(mapper, method)) &&
        !xml.isFailing(mapper.spec.namespace, method.name) &&
        !/\bnotPorted\(|'not ported: /.test(literal(method.decorators.map((each) => each.arguments))),
    ),
  );
  // A default method counts once, however many mappers inherit it.
  const defaults = layer.mappers.flatMap((mapper) => mapper.defaults);
  const byPlace = new Map(
    defaults.map((method) => [`${method.place.file}:${method.place.line}:${method.name}`, method.runs]),
  );
  const runs = [...ofStatements, ...byPlace.values()];
  const inherited = models.entities.size > 0 ? " BaseMapper's own methods are not counted." : '';
  const share = `${runs.filter(Boolean).length} of the ${count(runs.length, 'method')} that the mappers declare`;
  const blocking = standIns.plugins.filter(({ name, blocks }) => blocks && !switchedOff.has(name));
  if (blocking.length === 0) return `${share} run.${inherited}`;
  const [kind, other] = new Set(blocking.map(({ blocks }) => blocks));
  const placeholders = count(blocking.length, 'placeholder of an interceptor is', 'placeholders of interceptors are');
  return `${share} will run once ${placeholders} written or switched off. Until then ${other ? 'all statements' : kind} fail.${inherited}`;
}

import { didYouMean } from '../../../../base/support/suggest';
import type { Load } from '../load';
import { POOLS } from './boot-pool-keys';
import { relaxed, spelledBy } from './keys';
import type { SpringProperties } from './spring-properties';

export const DYNAMIC = 'spring.datasource.dynamic';

/** `strict` makes an unknown name an error, which it always is here. */
const KEYS = ['enabled', 'primary', 'datasource', 'strategy', 'seata', 'aop', 'strict'];
/** These steer Java's start, end and log, or matter only beside another key. */
const WITHOUT_MEANING = ['lazy', 'grace-destroy', 'p6spy', 'public-key', 'seata-mode'];

/** Whether Spring would start the Java library dynamic-datasource. */
export function isDynamicOn(properties: SpringProperties): boolean {
  const enabled = properties.get(`${DYNAMIC}.enabled`);
  const value = enabled?.asBoolean ?? enabled?.value.trim() ?? 'true';
  const excluded = properties.list('spring.autoconfigure.exclude');
  // With a placeholder that has no value Spring would not start, and the load warns of it.
  const isOn = /^true$/i.test(value) || value.includes('${');
  return isOn && !excluded.some(({ value }) => value.endsWith('.DynamicDataSourceAutoConfiguration'));
}

/** Warns of the library's own keys that are not carried out. */
export function reportDynamicKeys(properties: SpringProperties, { problems }: Load): void {
  const known = [...KEYS, ...WITHOUT_MEANING, ...POOLS.keys()];
  const reported = new Set<string>();
  for (const entry of properties.under(DYNAMIC, { environment: false })) {
    const first = entry.name.split('.')[0]!;
    const warn = (name: string, more: string): void =>
      problems.warn('ignored-property', `${DYNAMIC}.${name} has no effect.${more}`, entry.location);
    const value = (): string => properties.filled(entry).value.trim();
    const key = relaxed(entry.name);
    if (!spelledBy(first, known) && !reported.has(first)) warn(first, didYouMean(first, known));
    reported.add(first);
    if (key === 'enabled' && value().includes('${')) warn(entry.name, ' Its placeholder has no value.');
    if (key === 'seata' && properties.flag(`${DYNAMIC}.seata`))
      warn(entry.name, ' Transactions are local, and take no global locks.');
    if (key === 'aop.enabled' && properties.flag(`${DYNAMIC}.aop.enabled`) === false)
      warn(entry.name, ' @DataSource always chooses.');
    if (key === 'strategy' && !/\.(LoadBalance|Random)DynamicDataSourceStrategy$/.test(value())) {
      warn(entry.name, ' The members of a group take turns.');
    }
  }
}

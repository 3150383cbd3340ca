import type { Sources } from '../../config/sources';
import type { Condition } from '../../config/sources/spring/conditions';
import type { JavaClass } from '../../java/classes';
import { distinct, findBeans } from '../config/beans';
import type { Migration } from '../migration';
import { isInPackage } from '../models/xml-types';

/** The conditions under which the application registers a type handler for its Java types. Undefined for never. */
export function registrationOf(handler: JavaClass, migration: Migration): readonly Condition[] | undefined {
  const { classes, config } = migration;
  const { binaryName, path } = handler;
  const call = new RegExp(`\\b(register|setTypeHandlers)\\([^;]*\\b${path.at(-1)!.replaceAll('$', '\\$')}\\b`);
  if (classes.files.some(({ outline }) => outline.code.includes(path.at(-1)!) && call.test(outline.code))) return [];

  const isIn = ({ typeHandlerPackages, typeHandlers }: Sources): boolean =>
    typeHandlerPackages.some(({ name }) => isInPackage(handler, name)) ||
    typeHandlers.some((each) => classes.entry(each.handler)?.binaryName === binaryName && each.javaType === undefined);
  const mayDiffer = config?.boot?.properties.some(({ name }) => /type-?handlers-?package|config-?location/i.test(name));
  const profiles = mayDiffer ? [...config!.byProfile()] : [];
  const having = profiles.filter(([, sources]) => isIn(sources)).map(([name]) => name);
  if (having.length > 0 && having.length < profiles.length)
    return [{ profile: having.length === 1 ? having[0]! : having }];
  if (config && isIn(config.sources)) return [];
  if (having.length > 0) return [{ profile: having.length === 1 ? having[0]! : having }];

  // Spring Boot's starters register each handler that is a bean.
  const beans = findBeans(
    (name) => name === path.at(-1),
    (name) => (name === binaryName ? name : undefined),
    migration,
  );
  const isBean = ({ method, scope }: (typeof beans)[number]): boolean =>
    !scope ||
    (/Handler$/.test(method?.returns.name ?? '') && method!.annotations.some(({ name }) => name.endsWith('Bean')));
  return distinct(beans.filter(isBean))[0]?.conditions;
}

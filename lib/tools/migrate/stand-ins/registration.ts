import type { Sources } from '../../../runtime/config/sources';
import type { Condition } from '../../../runtime/config/sources/spring/condition';
import { annotationOf } from '../../java-reader/annotations';
import type { JavaClass } from '../../java-reader/classes';
import { callsIn, classesBehind, classesWith } from '../../java-reader/search';
import { distinct, findBeans } from '../config/beans';
import type { Migration } from '../migration';
import { isInPackage } from '../models/xml-types';

/** The conditions under which the application registers a type handler for its Java types. Undefined for never. */
export function registrationOf(handler: JavaClass, migration: Migration): readonly Condition[] | undefined {
  const { classes, config } = migration;
  const { binaryName, path } = handler;
  const isRegistered = classesWith(new RegExp(path.at(-1)!.replaceAll('$', '\\$')), classes)
    .flatMap((owner) => callsIn(/^(register|setTypeHandlers)$/, { owner }, classes))
    .flatMap((site) => site.node.arguments.flatMap((each) => classesBehind(each, site, classes)))
    .includes(binaryName);
  if (isRegistered) return [];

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
  const isBean = ({ method, site }: (typeof beans)[number]): boolean =>
    !site || (/Handler$/.test(method?.returns.name ?? '') && annotationOf(method!, 'Bean') !== undefined);
  return distinct(beans.filter(isBean))[0]?.conditions;
}

import type { Problems } from '../../base/errors';
import { isObject } from '../../base/support/values';
import type { DataSource } from '../../drivers/connection';
import { TimeZone } from '../../jvm/time/time-zone';
import { simpleName } from '../../jvm/types/built-in-types';
import type { EnumType } from '../../jvm/types/java-type';
import { ExpressionCompiler, type Statics } from '../../mapping/expression';
import type { LinkEnvironment } from '../../mapping/mapper/link/link-environment';
import type { MappingEnvironment } from '../../mapping/results/mapping-environment';
import { Aliases } from '../../mapping/types/aliases';
import { HandlerRegistry } from '../../mapping/types/handler-registry';
import { MemberFinder } from '../../mapping/types/member-finder';
import { PropertyNames } from '../../mapping/types/property-names';
import { TypeRegistry } from '../../mapping/types/type-registry';
import type { TypeSystem } from '../../mapping/types/type-system';
import { STANDARD_SYNTAX } from '../../sql/dialects/standard';
import { installedAddOn, reportMissingAddOn } from './add-on';
import type { FactoryOptions } from './options';
import type { Sources } from './sources';

/** What statements are linked, rendered and mapped with, but for the statements themselves. */
export type Environment = LinkEnvironment & Omit<MappingEnvironment, 'catalog'>;

export interface EnvironmentInputs {
  readonly dataSource: DataSource | undefined;
  readonly databaseId: string | undefined;
  readonly warn: (message: string) => void;
}

export function createTypeSystem(options: FactoryOptions, sources: Sources, problems: Problems): TypeSystem {
  const aliases = new Aliases();
  for (const { alias, type, location } of sources.typeAliases)
    aliases.add(alias ?? simpleName(type), type, problems, location);
  const types = new TypeRegistry(options.types ?? {}, aliases, sources.aliasPackages, problems);
  const standIns = options.typeHandlers ?? {};
  const handlers = new HandlerRegistry(
    standIns,
    types,
    aliases,
    sources.settings.defaultEnumTypeHandler,
    installedAddOn()?.codecs,
  );
  for (const declaration of sources.typeHandlers) handlers.declare(declaration, problems);
  for (const { name, location } of sources.typeHandlerPackages) {
    if (Object.keys(standIns).some((key) => key.startsWith(`${name}.`))) continue;
    problems.warn(
      'missing-type-handler',
      `No type handler of the package ${name} has a stand-in. Add them to the "typeHandlers" option.`,
      location,
    );
  }
  const propertyNames = new PropertyNames();
  return { aliases, types, handlers, propertyNames, members: new MemberFinder(types, propertyNames) };
}

export function createEnvironment(
  options: FactoryOptions,
  sources: Sources,
  typeSystem: TypeSystem,
  { dataSource, databaseId, warn }: EnvironmentInputs,
  problems: Problems,
): Environment {
  const { settings, variables } = sources;
  const { objectFactory } = options;
  const properties = Object.fromEntries(sources.objectFactory?.properties ?? []);
  const timeZone = dataSource?.timeZone ?? TimeZone.local;
  const enumNamed = (name: string): EnumType | undefined => {
    const type = typeSystem.types.resolve(name);
    return type.kind === 'enum' ? type : undefined;
  };
  const environment: Environment = {
    ...typeSystem,
    settings,
    variables,
    databaseId,
    warn,
    expressions: new ExpressionCompiler({ ...enumStatics(options), ...options.statics }, { timeZone, enumNamed }),
    syntax: dataSource?.dialect?.syntax ?? STANDARD_SYNTAX,
    maxParameters: dataSource?.dialect?.maxParameters ?? Infinity,
    aliasCase: dataSource?.dialect?.aliasCase ?? 'kept',
    conversion: { timeZone, bigIntegers: settings.bigIntegers, parsesText: dataSource?.dialect?.parsesText },
    allowedSubstitutions: options.allowedSubstitutions ?? {},
    languages: options.languages ?? {},
    createObject: objectFactory && ((request) => objectFactory({ ...request, properties })),
  };
  const addOn = installedAddOn();
  if (!addOn) reportMissingAddOn(options, sources, problems);
  return { ...environment, extension: addOn?.extend(options, sources, environment, problems) };
}

/** With these, `@shop.Status@PAID` needs no entry of its own in `statics`. */
function enumStatics({ types = {} }: FactoryOptions): Statics {
  const enums = Object.entries(types).flatMap(([name, shape]) =>
    typeof shape === 'object' && isObject(shape) && Array.isArray(shape.enum)
      ? [[name, Object.fromEntries((shape.enum as string[]).map((constant) => [constant, constant]))] as const]
      : [],
  );
  return Object.fromEntries(enums);
}

export function warnOfJavaFactories(options: FactoryOptions, sources: Sources, problems: Problems): void {
  for (const element of ['objectFactory', 'objectWrapperFactory', 'reflectorFactory'] as const) {
    const declared = sources[element];
    if (
      !declared ||
      declared.name.startsWith('org.apache.ibatis.reflection.') ||
      (element === 'objectFactory' && options.objectFactory)
    )
      continue;
    const advice =
      element === 'objectFactory'
        ? 'Give the "objectFactory" option in its place.'
        : "A plugin's results hook can reshape objects.";
    problems.warn(
      'missing-factory',
      `The ${element} ${declared.name} is Java code, and has no effect. ${advice}`,
      declared.location,
    );
  }
}

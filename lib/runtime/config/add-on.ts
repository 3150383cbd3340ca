import type { Problems } from '../../base/errors';
import type { Settings } from '../../base/settings/settings';
import { isObject } from '../../base/support/values';
import type { LinkEnvironment, LinkExtension } from '../../mapping/mapper/link/link-environment';
import type { MoreCodecs } from '../../mapping/types/handler-registry';
import type { FactoryOptions } from './options';
import type { Sources } from './sources';

/** What `batisjs/plus` adds to each factory. The core never loads it: importing it installs it. */
export interface AddOn {
  /** Files and options win over these. */
  defaultSettings(options: FactoryOptions): Partial<Settings>;
  readonly codecs: MoreCodecs;
  extend(options: FactoryOptions, sources: Sources, environment: LinkEnvironment, problems: Problems): LinkExtension;
}

let installed: AddOn | undefined;

export function installAddOn(addOn: AddOn): void {
  installed = addOn;
}

export function installedAddOn(): AddOn | undefined {
  return installed;
}

/** The options that have a meaning only under MyBatis-Plus. */
export function plusOptionsIn({ plus, types = {} }: FactoryOptions): string[] {
  const inShapes = Object.entries(types).flatMap(([name, shape]) =>
    ['table', 'values']
      .filter((key) => isObject(shape) && shape[key] !== undefined)
      .map((key) => `types["${name}"].${key}`),
  );
  return plus === undefined ? inShapes : ['plus', ...inShapes];
}

/** Tells of what asks for MyBatis-Plus in a program that has not imported it. */
export function reportMissingAddOn(options: FactoryOptions, sources: Sources, problems: Problems): void {
  const advice = "Import 'batisjs/plus' before the factory is made.";
  const [option] = plusOptionsIn(options);
  if (option) problems.error('invalid-option', `The option ${option} needs MyBatis-Plus. ${advice}`);
  const property = sources.plusProperties?.[0];
  if (property)
    problems.warn(
      'ignored-property',
      `mybatis-plus.global-config has no effect. ${advice}`,
      property.location,
      'mybatis-plus.global-config',
    );
}

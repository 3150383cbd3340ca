import type { Shape } from '../../../jvm/types/java-type';
import type { Condition } from '../../../runtime/config/sources/spring/condition';
import { Code, literal, SourceFile, stringLiteral } from '../../codegen';
import { placeOf } from '../../java-reader/classes';
import { databaseIdsInJava, settingsInJava } from '../config/java-config';
import type { DataLayer } from '../data-layer';
import type { Migration } from '../migration';
import { PLUS } from '../plus/library';
import { standInPlus } from '../plus/options';
import { usesPlus } from '../plus/uses-plus';
import { standInHandlers } from './handlers';
import { notPorted } from './not-ported';
import { PLUGINS_FILE, type PluginEntry } from './plugin-entry';
import { standInPlugins } from './plugins';

/** The options that take the place of Java code. */
export interface StandIns {
  /** As index.ts has them. */
  readonly options: Record<string, unknown>;
  readonly conditions: Readonly<Record<string, readonly Condition[]>>;
  readonly plugins: readonly PluginEntry[];
  /** plugins.ts, where there is something to put in it. */
  readonly file: SourceFile | undefined;
}

export function standIns(index: SourceFile, layer: DataLayer, migration: Migration): StandIns {
  const file = new SourceFile(PLUGINS_FILE, ['plugins', 'plus']);
  const context = { file, migration };
  const shapes = [...layer.types].flatMap(([name, type]): [string, Shape][] =>
    typeof type !== 'string' && type.shape.table ? [[name, type.shape]] : [],
  );
  const plus = usesPlus(migration) ? standInPlus(new Map(shapes), context) : undefined;
  const plugins = [...standInPlugins(context), ...(plus?.guards ?? [])];
  const ofHandlers = new Map<string, readonly Condition[]>();
  const typeHandlers = {
    ...unknownCodes(index, migration),
    ...standInHandlers(index, ofHandlers, layer.handlers, migration),
  };
  const conditions = Object.fromEntries(
    [
      ...plugins.map(({ name, conditions: own = [] }) => [name, own] as const),
      ...ofHandlers,
      ['plus.fill', plus?.fillConditions ?? []] as const,
    ].filter(([, list]) => list.length > 0),
  );

  if (plugins.length > 0) {
    const entries = plugins.map(({ name, code }) => `${stringLiteral(name)}: ${code},\n`).join('');
    file.add(`/** By the Java class whose place each takes. */
      export const plugins: NonNullable<${file.type('FactoryOptions')}['plugins']> = {\n${entries}};`);
  }
  const hasPlusCode = Object.values(plus?.options ?? {}).some((value) => value !== undefined);
  if (hasPlusCode) file.add(`export const plus: ${file.type('PlusOptions', PLUS)} = ${literal(plus!.options)};`);
  if (plus) index.load(PLUS);

  const unlessEmpty = (value: object): object | undefined => (Object.keys(value).length > 0 ? value : undefined);
  const options = {
    settings: unlessEmpty(settingsInJava(migration)),
    databaseIdProvider: databaseIdsInJava(migration),
    typeHandlers: unlessEmpty(typeHandlers),
    statics: unlessEmpty(layer.statics(index)),
    plugins: plugins.length > 0 ? new Code(index.value('plugins', PLUGINS_FILE)) : undefined,
    plus: hasPlusCode ? new Code(index.value('plus', PLUGINS_FILE)) : plus && {},
    conditions: unlessEmpty(conditions),
  };
  return { options, conditions, plugins, file: plugins.length > 0 || hasPlusCode ? file : undefined };
}

/** Without its codes an enum would be stored by its name, which MySQL reads as 0. */
function unknownCodes(index: SourceFile, { models, classes, report }: Migration): Record<string, unknown> {
  const entries = [...models.unknownCodes].map((name): [string, unknown] => {
    const advice =
      'List them as `values` in its shape, and remove its entry from `typeHandlers` in index.ts. Until then a value of it fails.';
    report.add(
      'type-handler',
      placeOf(classes.entry(name)!),
      `The codes that ${name} is stored by are no plain constants.`,
      advice,
    );
    const failure = notPorted(`The type handler of ${name}`, index);
    return [name, { javaType: name, toDatabase: failure, fromDatabase: failure }];
  });
  return Object.fromEntries(entries);
}

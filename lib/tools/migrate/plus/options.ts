import type { Shape } from '../../../jvm/types/java-type';
import type { Condition } from '../../../runtime/config/sources/spring/condition';
import { Code, literal } from '../../codegen';
import { placeOf, type JavaClass } from '../../java-reader/classes';
import { descendsFrom } from '../../java-reader/search';
import { distinct, findBeans, type Bean } from '../config/beans';
import type { Migration } from '../migration';
import { notPorted } from '../stand-ins/not-ported';
import {
  describeConditions,
  javaBeside,
  PLUGINS_FILE,
  type PluginContext,
  type PluginEntry,
} from '../stand-ins/plugin-entry';
import { FillBody } from './fill-body';

/** What takes the place of the Java objects that MyBatis-Plus calls. */
export interface PlusStandIns {
  /** The `plus` option. */
  readonly options: Readonly<Record<string, unknown>>;
  readonly fillConditions: readonly Condition[];
  /** Placeholders that stop writes until a fill is written. */
  readonly guards: readonly PluginEntry[];
}

const FILLS = ['insert', 'update'];

export function standInPlus(entities: ReadonlyMap<string, Shape>, context: PluginContext): PlusStandIns {
  const { migration } = context;
  for (const { name, place } of beansOf(/^(I|Abstract|Default)SqlInjector$/, migration)) {
    const advice = 'Declare those that you call in the mappers’ classes, with `@Insert` and its like.';
    migration.report.add(
      'silent',
      place,
      `${name} may add statements to every mapper, or change BaseMapper's.`,
      advice,
    );
  }
  const { fill, ...rest } = standInFill(entities, context);
  return { options: { fill, idGenerator: idGenerator(context), dbConfig: keyGenerator(migration) }, ...rest };
}

/** The beans of the project's classes that have such an ancestor, and those written on the spot. */
function beansOf(ancestor: RegExp, migration: Migration): Bean[] {
  const { classes } = migration;
  const isOne = (name: string): boolean => ancestor.test(name.replace(/.*\./, ''));
  const own = classes.entries().filter((each) => each.kind === 'class' && [...classes.ancestorNames(each)].some(isOne));
  const simpleNames = new Set(own.map(({ path }) => path.at(-1)));
  const beans = findBeans(
    (name) => simpleNames.has(name) || isOne(name),
    (name) => (own.some(({ binaryName }) => binaryName === name) || isOne(name) ? name : undefined),
    migration,
  );
  return distinct(beans.filter(({ name, site }) => classes.entry(name) ?? site?.node.declared));
}

function standInFill(
  entities: ReadonlyMap<string, Shape>,
  context: PluginContext,
): Omit<PlusStandIns, 'options'> & { fill?: object } {
  const { file, migration } = context;
  const { classes, report } = migration;
  const [filled] =
    [...entities].find(([, { table }]) =>
      Object.values(table?.fields ?? {}).some(({ fill }) => fill && fill !== 'DEFAULT'),
    ) ?? [];
  if (filled === undefined) return { fillConditions: [], guards: [] };
  const handlers = beansOf(/^MetaObjectHandler$/, migration);
  // One that no Java code makes may be a bean of Spring's XML.
  const unseen = classes
    .entries()
    .filter(
      (each) =>
        each.kind === 'class' &&
        !each.syntax.modifiers.has('abstract') &&
        descendsFrom(each, /^MetaObjectHandler$/, classes),
    );
  for (const entry of handlers.length === 0 ? unseen : []) {
    handlers.push({ name: entry.binaryName, place: placeOf(entry), conditions: [] });
    const what = `Nothing was seen to register ${entry.binaryName}. It is taken to be in use.`;
    const advice = `If the application runs without it, remove \`fill\` from ${PLUGINS_FILE}.`;
    report.add('plugin', placeOf(entry), what, advice);
  }
  if (handlers.length === 0) {
    const what = 'Entities have fields that are marked with `fill`, but no MetaObjectHandler was found in the project.';
    report.add(
      'silent',
      placeOf(classes.entry(filled)!),
      what,
      'If a library brings one, write it as `fill` of `plus` in plugins.ts.',
    );
    return { fillConditions: [], guards: [] };
  }

  const first = classes.get(handlers[0]!.name);
  const functions = FILLS.map((key) => {
    const method = first?.syntax.methods.find(({ name }) => name === `${key}Fill`);
    const isPlain = first && method && handlers.length === 1 && !overridesMore(first);
    const code = isPlain ? new FillBody({ owner: first, member: method }, entities, migration).translate() : undefined;
    return { key, code, source: method?.body };
  });
  const fill = Object.fromEntries(
    functions.map(({ key, code, source }) => [key, new Code(code ?? `() => {${javaBeside(source)}}`)]),
  );
  const isWhole = functions.every(({ code }) => code !== undefined);
  const guards = (isWhole ? [] : handlers).map(({ name, place, conditions }): PluginEntry => {
    const what = `${name} fills entities with what Java code works out, so writes fail until you decide.${describeConditions(conditions)}`;
    const advice = `In ${PLUGINS_FILE}, write \`fill\` from the Java that stands in it, and then put \`{}\` for this placeholder.`;
    report.add('plugin', classes.entry(name) ? placeOf(classes.entry(name)!) : place, what, advice);
    return { name, conditions, blocks: 'writes', code: literal({ update: notPorted(`The fill of ${name}`, file) }) };
  });
  return { fill, fillConditions: handlers.length === 1 ? handlers[0]!.conditions : [], guards };
}

/** Such a method changes what the two that fill do. */
function overridesMore({ syntax }: JavaClass): boolean {
  return (
    syntax.superclass !== undefined ||
    syntax.methods.some(({ name }) => /^(open\w+Fill|strict\w+|fillStrategy|[gs]etFieldValByName)$/.test(name))
  );
}

function idGenerator({ file, migration }: PluginContext): Code | undefined {
  const [bean] = beansOf(/^(Default)?IdentifierGenerator$/, migration);
  if (!bean) return undefined;
  const advice = `In ${PLUGINS_FILE}, write \`idGenerator\`, or remove it to get snowflake ids. Until then an insert that needs an id fails.`;
  migration.report.add('plugin', bean.place, `${bean.name} makes the ids of ASSIGN_ID.`, advice);
  return notPorted(`The id generator ${bean.name}`, file);
}

function keyGenerator(migration: Migration): { keyGenerator: string } | undefined {
  const isOne = (name: string): boolean => /KeyGenerator$/.test(name);
  const beans = findBeans(
    isOne,
    (name) => (/^(com\.baomidou\.|(Postgre|MariaDB)Key)/.test(name) ? name : undefined),
    migration,
  );
  const [only, other] = distinct(beans);
  if (!only) return undefined;
  if (!other && only.conditions.length === 0 && /\bPostgreKey/.test(only.name)) return { keyGenerator: 'postgresql' };
  const what = `Java code chooses a generator for the ids of \`@KeySequence\`.${describeConditions(only.conditions)}`;
  migration.report.add(
    'configuration',
    only.place,
    what,
    `Where it applies, set \`dbConfig.keyGenerator\` of \`plus\` in ${PLUGINS_FILE}.`,
  );
  return undefined;
}

import type { Problems } from '../../../base/errors';
import { NameScope } from '../../codegen';
import type { JavaPackage } from '../config/settings';
import { asName, className } from './java-names';
import { statementsOf, type GeneratedStatement } from './statements';
import type { RowClass, Table } from './table';

/** The names that one table took, which it keeps on later runs. */
export interface ReservedNames {
  readonly owner: string;
  readonly names: readonly string[];
}

export interface NamedTable extends Table {
  readonly statements: readonly GeneratedStatement[];
  readonly reserved: ReservedNames;
  /** Full Java names. A row class's is `model` and its ending. */
  readonly java: { readonly model: string; readonly example: string; readonly mapper: string };
  /** From the resources folder. */
  readonly xmlPath: string;
  /** What the TypeScript names are made from. */
  readonly stem: string;
  readonly mapperClass: string;
}

const simpleName = (name: string): string => name.slice(name.lastIndexOf('.') + 1);
const dotted = (...parts: (string | undefined)[]): string => parts.filter(Boolean).join('.');

/** The class that holds a row with or without its BLOBs. */
export function rowClass({ classes, blobs }: Table, withBlobs: boolean): RowClass {
  const endings = [...classes].filter(([, [first]]) => withBlobs || !blobs.includes(first!));
  return endings.at(-1)![0];
}

/** Names that differ in more than letter case, as they name files too. */
class Names {
  readonly #earlier = new Map<string, string>();
  readonly #taken = new Set<string>();

  constructor(earlier: readonly ReservedNames[]) {
    for (const { owner, names } of earlier) for (const name of names) this.#earlier.set(name.toLowerCase(), owner);
  }

  /** With no `owner`, the names of earlier runs do not count. */
  areFree(names: readonly string[], owner: string | undefined): boolean {
    return names
      .map((name) => name.toLowerCase())
      .every((name) => !this.#taken.has(name) && (!owner || (this.#earlier.get(name) ?? owner) === owner));
  }

  take(names: readonly string[]): void {
    for (const name of names) this.#taken.add(name.toLowerCase());
  }
}

export function nameTables(
  tables: readonly Table[],
  earlier: readonly ReservedNames[],
  problems: Problems,
): NamedTable[] {
  const names = new Names(earlier);
  const isGiven = ({ rule }: Table): boolean => rule.domainObjectName !== undefined;
  const given = tables.filter(isGiven).flatMap((table) => nameTable(table, names, problems) ?? []);
  // A table that `%` matched and that has its own <table> of the same name is meant once.
  const isRepeated = (table: Table): boolean =>
    given.some(
      ({ reserved, java }) =>
        reserved.owner === ownerOf(table) && java.model === javaNames(table, wishOf(table)).java.model,
    );
  const others = tables.filter((table) => !isGiven(table) && !isRepeated(table));
  return [...given, ...others.flatMap((table) => nameTable(table, names, problems) ?? [])];
}

function ownerOf({ context, isInReach, schema, name }: Table): string {
  return dotted(context.scope, isInReach ? undefined : schema, name);
}

function wishOf({ name, rule, context }: Table): string {
  return rule.domainObjectName ?? className(name, !context.followsJava, rule.tableRenaming);
}

function javaNames({ rule, context, qualifier }: Table, name: string): Pick<NamedTable, 'java' | 'xmlPath'> {
  const within = (where: JavaPackage, inner: string): string =>
    dotted(where.name, where.subPackages && qualifier ? asName(qualifier.toLowerCase(), 'schema') : undefined, inner);
  const { model, example, mapper, xml } = context.packages;
  const mapperName = rule.mapperName ?? `${name}Mapper`;
  return {
    java: {
      model: within(model, name),
      example: within(example, `${name}Example`),
      mapper: within(mapper, mapperName),
    },
    xmlPath: `${within(xml, mapperName).replaceAll('.', '/')}.xml`,
  };
}

function nameTable(table: Table, names: Names, problems: Problems): NamedTable | undefined {
  const { rule } = table;
  const owner = ownerOf(table);
  const wish = wishOf(table);
  const endings = [...new Set(['', ...table.classes.keys()])];
  // A name that the file gives can't be numbered, and is taken from the table that had it on an earlier run.
  const isFixed = rule.domainObjectName !== undefined || rule.mapperName !== undefined;
  const areFree = (family: readonly string[]): boolean => names.areFree(family, isFixed ? undefined : owner);

  const javaFamily = (name: string): string[] => {
    const { java, xmlPath } = javaNames(table, name);
    return [...endings.map((ending) => java.model + ending), java.example, java.mapper, xmlPath];
  };
  if (isFixed && !areFree(javaFamily(wish))) {
    problems.error('duplicate-name', `"${table.name}" would get the same names as another table.`, rule.location);
    return undefined;
  }
  const javaName = firstFree([wish], (name) => areFree(javaFamily(name)));
  if (javaName !== wish) {
    problems.warn('renamed', `"${table.name}" is named ${javaName}, as ${wish} would clash.`, rule.location);
  }
  names.take(javaFamily(javaName));

  const simple = simpleName(javaName);
  const mapperOf = (stem: string): string =>
    rule.mapperName === undefined ? `${stem}Mapper` : simpleName(rule.mapperName) + stem.slice(simple.length);
  const family = (stem: string): string[] => [
    ...endings.flatMap((ending) => [stem + ending, `${stem}${ending}Shape`]),
    ...[`${stem}Example`, `New${stem}`, mapperOf(stem)],
  ];
  const isUsable = (name: string): boolean => new NameScope(['Pick', 'options']).claim(name) === name;
  const stem = firstFree([simple, `${simple}Row`], (name) => family(name).every(isUsable) && areFree(family(name)));
  names.take(family(stem));
  return {
    ...table,
    ...javaNames(table, javaName),
    statements: statementsOf(table),
    reserved: { owner, names: [...javaFamily(javaName), ...family(stem)] },
    stem,
    mapperClass: mapperOf(stem),
  };
}

function firstFree(wishes: readonly [string, ...string[]], isFree: (name: string) => boolean): string {
  let name = wishes.find(isFree);
  for (let i = 2; name === undefined; i++) name = [`${wishes[0]}${i}`].find(isFree);
  return name;
}

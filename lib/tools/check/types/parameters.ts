import { isCollectionType, type JavaType, type ScalarKind } from '../../../jvm/types/java-type';
import { COLLECTION_NAMES } from '../../../mapping/dynamic-sql/named-arguments';
import { orNull } from '../../codegen';
import { ELEMENT } from '../study/expressions';
import type { Use } from '../study/parameter-uses';
import type { Study } from '../study/study';
import type { ColumnParameters } from './column-parameters';
import { objectType, unionOf, type Member, type ModelTypes } from './models';

/** The declarations' own helpers, which the parameters refer to. */
export const PARAMETER_HELPERS = `export type Value = string | number | bigint | boolean | Date | Uint8Array;
export type Many<Item> = readonly Item[] | ReadonlySet<Item>;
/** The class's properties that the statement does not read. */
export type Also<Model> = { [Name in keyof Model]?: unknown };`;

/** What is taken beside the type that a select gives. */
const ALSO_TAKEN: Partial<Record<ScalarKind, string[]>> = {
  long: ['number', 'bigint'],
  decimal: ['number'],
  bytes: ['Uint8Array'],
  date: ['Date'],
  time: ['Date'],
};

/** In an expression these are Java's methods, rather than properties of the parameter. */
const PSEUDO_PROPERTIES = /^(size|length|isEmpty|empty|keys|keySet|values|time)$/;

/** The TypeScript for what one statement takes. */
export class ParameterWriter {
  readonly #uses: readonly Use[];

  constructor(
    private readonly study: Study,
    selectKey: Study | undefined,
    private readonly models: ModelTypes,
    private readonly columns: ColumnParameters | undefined,
  ) {
    const { statement } = study;
    const read = [...study.parameter.uses, ...(selectKey?.parameter.uses ?? [])];
    const keys = statement.keys?.properties.map((property) => property.split('.')) ?? [];
    const isList = read.some(({ path }) => COLLECTION_NAMES.includes(path[0] ?? ''));
    const uses = read.map((use): Use => {
      const isMethod = !use.placeholder && !use.loop && use.path.length > 1 && PSEUDO_PROPERTIES.test(use.path.at(-1)!);
      if (isMethod && !study.types.at(use.path).type) return { ...use, path: use.path.slice(0, -1), isPartial: true };
      return keys.some((key) => key.join() === use.path.slice(-key.length).join()) ? { ...use, always: false } : use;
    });
    // A generated key is written into the parameter.
    const written = keys.map((path) => ({
      path: isList ? [uses.find(({ loop }) => loop)?.path[0] ?? 'list', ELEMENT, ...path] : path,
      location: statement.location,
      always: false,
    }));
    this.#uses = [...uses, ...(uses.length > 0 ? written : [])];
  }

  write(): string {
    const { statement, template, types } = this.study;
    const names = this.#namesUnder([]);
    const isOptional = !this.#uses.some(({ always }) => always);
    if (!template || statement.isBuiltIn || this.#uses.length === 0) return 'unknown';
    if (names.length === 0 || this.#at([]).some(({ isPartial, loop }) => isPartial || loop)) {
      return unionOf([this.#typeAt([], 'unknown'), ...(isOptional ? ['null', 'undefined'] : [])]);
    }
    const choices = [this.#objectAt([])];
    const isFlat = this.#uses.every(({ path, loop }) => path.length <= 1 && !loop);
    const [only = ''] = names;
    if (names.every((name) => COLLECTION_NAMES.includes(name)) && !isFlat)
      choices.unshift(this.#typeAt([only], 'unknown'));
    // One value answers to every name.
    else if (isFlat && names.length === 1 && this.#at([only]).some(({ placeholder }) => placeholder)) {
      const type = this.#typeAt([only], 'Value');
      choices.unshift(type === 'unknown' ? 'Value' : type);
    } else if (isFlat && (types.whole?.kind === 'scalar' || types.whole?.kind === 'enum')) {
      choices.unshift(this.#ofValue(types.whole, true));
    } else if (isFlat && names.length === 1 && !types.named && types.whole?.kind !== 'bean') choices.unshift('Value');
    return unionOf([...choices, ...(isOptional ? ['null', 'undefined'] : [])]);
  }

  #at(path: readonly string[]): Use[] {
    return this.#under(path).filter((use) => use.path.length === path.length);
  }

  #under(path: readonly string[]): Use[] {
    return this.#uses.filter((use) => path.every((name, i) => use.path[i] === name));
  }

  #namesUnder(path: readonly string[]): string[] {
    return [...new Set(this.#under(path).flatMap((use) => use.path[path.length] ?? []))];
  }

  #typeAt(path: readonly string[], fallback: string): string {
    // A wrapper has Java's getters for the properties that XML reads.
    if (path.join() === 'ew') return 'object';
    const known = this.study.typeAt(path);
    const own = this.#at(path);
    const names = this.#namesUnder(path);
    const loops = own.flatMap(({ loop }) => loop ?? []);
    // One value in one branch, and a list in another.
    if (loops.length > 0 && own.some(({ placeholder }) => placeholder)) return 'unknown';
    if (loops.length > 0 || names.includes(ELEMENT)) {
      const item = this.#typeAt([...path, ELEMENT], 'unknown');
      const mayBeMap =
        known?.type.kind === 'map' || (!isCollectionType(known?.type) && loops.some(({ index }) => index));
      return `Many<${item}>${mayBeMap ? ` | ReadonlyMap<unknown, ${item}> | Record<string, ${item}>` : ''}`;
    }
    if (own.some(({ placeholder }) => placeholder?.typeHandler !== undefined)) return 'unknown';
    if (known?.type.kind === 'scalar' || known?.type.kind === 'enum')
      return this.#ofValue(known.type, known.isDeclared);
    // As in `name.trim() != ''`, a method may be called on a value that a column tells the type of.
    if (own.some(({ isPartial }) => isPartial)) return (known ? undefined : this.columns?.typeOf(own)) ?? 'unknown';
    if (names.length > 0) return this.#objectAt(path);
    return (known ? undefined : this.columns?.typeOf(own)) ?? fallback;
  }

  #objectAt(path: readonly string[]): string {
    const { type } = this.study.types.at(path);
    const hasShape = type?.kind === 'bean' && type.shape?.properties !== undefined;
    const isInnerMap = path.length > 0 && type?.kind === 'map';
    const members = new Map<string, Member>();
    for (const name of this.#namesUnder(path)) {
      const inner = [...path, name];
      // An object of a known class may leave out any property, as a Java one leaves it null.
      const optional = hasShape || isInnerMap || !this.#under(inner).some(({ always }) => always);
      const written = this.#typeAt(inner, 'unknown');
      const isHolder = !optional && this.#under(inner).some((use) => use.loop ?? use.path.length > inner.length);
      const refusesNull = !optional && this.columns?.refusesNull(this.#at(inner)) === true;
      members.set(name, {
        type: isHolder || refusesNull ? written : orNull(optional ? unionOf([written, 'undefined']) : written),
        optional,
      });
    }
    for (const name of path.length === 0 ? (this.study.types.named?.keys() ?? []) : []) {
      if (!members.has(name)) members.set(name, { type: 'unknown', optional: true });
    }
    const object = objectType(members, isInnerMap);
    return hasShape ? `(${object} & Also<${this.models.ofType(type)}>)` : object;
  }

  /** A `jdbcType` says less than a Java type: a flag may be kept as a number, and a day given as text. */
  #ofValue(type: JavaType, isDeclared: boolean): string {
    if (type.kind !== 'scalar') return this.models.ofType(type);
    const { scalar } = type;
    const loose = isDeclared
      ? []
      : scalar === 'instant'
        ? ['string']
        : /^(integer|boolean)$/.test(scalar)
          ? ['number', 'boolean']
          : [];
    return unionOf([this.models.ofScalar(scalar), ...(ALSO_TAKEN[scalar] ?? []), ...loose]);
  }
}

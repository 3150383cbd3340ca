import { BatisError } from '../../../base/errors';
import { didYouMean } from '../../../base/support/suggest';
import { isArray, isPlainObject, type Row } from '../../../base/support/values';
import { COLLECTION_NAMES } from '../../../mapping/dynamic-sql/named-arguments';
import { parsePath } from '../../../mapping/dynamic-sql/property-path';
import { ELEMENT } from './expressions';
import type { Use } from './parameter-uses';
import type { Study } from './study';

type Path = readonly string[];

/** How a parameter that was typed by hand fits a statement. A call would take each name that it lacks for null. */
export class GivenParameter {
  /** Sentences about names that are missing or misspelt. */
  readonly faults = new Set<string>();
  /** The names that nothing reads, where none is missing that they could stand for. */
  readonly unread = new Set<string>();
  readonly #uses: readonly Use[];
  /** What the statement writes into its parameter. */
  readonly #keys: readonly Path[];

  /** `hasPlugins`: a plugin may read names of its own, as paging does. */
  constructor(
    private readonly study: Study,
    selectKey: Study | undefined,
    private readonly parameter: unknown,
    private readonly hasPlugins: boolean,
  ) {
    const { statement } = study;
    this.#keys = (statement.keys?.properties ?? []).map((key) => parsePath(key).map(({ name }) => name));
    this.#uses = [...study.parameter.uses, ...(selectKey?.parameter.uses ?? [])];
    if (isArray(parameter)) this.#compareList(parameter);
    else if (isPlainObject(parameter)) this.#compare(parameter, [], '');
    if (this.faults.size === 0) this.#require(({ always, isAlwaysPasted }) => always || isAlwaysPasted === true);
    if (this.faults.size > 0) return;
    const nulls = this.#boundAsNull();
    this.#require(({ placeholder }) => placeholder !== undefined && nulls.has(placeholder.property));
  }

  /** The properties, as they are written, of the `#{}` that this call reaches and finds nothing for. */
  #boundAsNull(): Set<string> {
    try {
      const { text, values } = this.study.statement.source.render(this.parameter);
      return new Set(
        text.parameters.flatMap(({ property, mode }, at) => (values[at] === null && mode !== 'OUT' ? property : [])),
      );
    } catch (error) {
      // The call itself will report it.
      if (error instanceof BatisError) return new Set();
      throw error;
    }
  }

  #require(reached: (use: Use) => boolean): void {
    const needed = this.#uses.filter((use) => reached(use) && !this.#mayBeLeftOut(use.path));
    const { parameter } = this;
    const names = [...new Set(needed.flatMap(({ path }) => path[0] ?? []))];
    if (parameter === undefined && needed.length > 0) {
      this.faults.add(`It needs ${names.length > 0 ? quoted(names) : 'a parameter'}. Give --params.`);
    } else if (isArray(parameter)) {
      const holder = Object.fromEntries(COLLECTION_NAMES.map((name) => [name, parameter]));
      for (const { path } of needed) this.#follow(holder, path, '');
    } else if (isPlainObject(parameter)) {
      for (const { path } of needed) this.#follow(parameter, path, '');
    } else if (parameter !== null && names.length > 1 && !/^(scalar|enum)$/.test(this.study.types.whole?.kind ?? '')) {
      this.faults.add(`It reads ${quoted(names)}, so --params must be an object.`);
    }
  }

  /** An insert's object of a known class may leave out any property, as a Java one leaves it null. */
  #mayBeLeftOut(path: Path): boolean {
    if (this.#keys.some((key) => key.join() === path.slice(-key.length).join())) return true;
    const isOfClass = path.some((_, at) => this.#propertiesAt(path.slice(0, at)).length > 0);
    return this.study.statement.kind === 'insert' && isOfClass && this.parameter !== undefined;
  }

  #follow(value: unknown, [name, ...rest]: Path, shown: string): void {
    if (name === undefined) return;
    if (name === ELEMENT) {
      if (isArray(value)) value.forEach((item, at) => this.#follow(item, rest, `${shown.slice(0, -1)}[${at}].`));
    } else if (isPlainObject(value)) {
      if (Object.hasOwn(value, name)) this.#follow(value[name], rest, `${shown}${name}.`);
      else if (this.faults.size < 10) this.faults.add(`"${shown}${name}" is missing. Give it, or null for NULL.`);
    }
  }

  #compareList(items: readonly unknown[]): void {
    const name = COLLECTION_NAMES.find((each) => this.#uses.some(({ path }) => path[0] === each));
    if (name !== undefined) this.#descend(items, [name], `${name}.`);
  }

  #descend(value: unknown, path: Path, shown: string): void {
    if (isPlainObject(value)) this.#compare(value, path, shown);
    else if (isArray(value))
      for (const item of value) this.#descend(item, [...path, ELEMENT], `${shown.slice(0, -1)}[].`);
  }

  #compare(given: Row, path: Path, shown: string): void {
    const under = this.#uses.filter((use) => path.every((name, at) => use.path[at] === name));
    // An object that is looped over, handed to a method or bound whole is read in ways that no path shows.
    const isOpaque = under.some(
      (use) => use.path.length === path.length && (use.isPartial || use.loop || use.placeholder),
    );
    if (isOpaque || !this.study.template) return;
    const read = [...new Set(under.flatMap((use) => use.path[path.length] ?? []))];
    const absent = read.filter((name) => !Object.hasOwn(given, name) && !this.#keys.some((key) => key.at(-1) === name));
    const argumentNames = path.length === 0 ? (this.study.types.named?.keys() ?? []) : [];
    const known = [...argumentNames, ...this.#propertiesAt(path), ...this.#keys.flat()];
    for (const [name, value] of Object.entries(given)) {
      if (read.includes(name)) this.#descend(value, [...path, name], `${shown}${name}.`);
      else if (!known.includes(name)) {
        const likely = didYouMean(name, absent);
        if (absent.length === 0 || (this.hasPlugins && !likely)) this.unread.add(shown + name);
        else this.faults.add(`Nothing reads "${shown}${name}".${likely || ` It reads ${quoted(read)}.`}`);
      }
    }
  }

  /** None where no class is known. */
  #propertiesAt(path: Path): string[] {
    const { type } = this.study.types.at(path);
    return type?.kind === 'bean' ? Object.keys(type.shape?.properties ?? {}) : [];
  }
}

const quoted = (names: readonly string[]): string => names.map((name) => `"${name}"`).join(', ');

import type { JavaClass } from '../java-reader/classes';
import { onlyNarrows } from '../java-reader/idioms';
import { lastName, type Method } from '../java-reader/syntax';
import { named, type Bindings, type Type, signatureKey } from '../java-reader/types';
import type { TranslationTarget } from './target';
import { keyOf, type Types } from './types';

/** A method with the types that it has in some class. */
export interface Placed {
  readonly method: Method;
  /** The class that declares it. */
  readonly owner: JavaClass;
  readonly bindings: Bindings;
  readonly parameters: readonly Type[];
  readonly key: string;
}

export interface Named extends Placed {
  /** Its name here. Each overload has one of its own. */
  readonly name: string;
  /** The class that holds the method which it overrides, and that method. */
  readonly overrides?: readonly [home: JavaClass, method: Method] | undefined;
}

/** The translated methods of one class: a mapper's or wrapper's own, or those of its helper object. */
export interface Layout {
  readonly home: JavaClass;
  readonly type: Type;
  readonly parent: Layout | undefined;
  readonly methods: ReadonlyMap<Method, Named>;
}

export const isStatic = ({ modifiers }: { readonly modifiers: ReadonlySet<string> }): boolean =>
  modifiers.has('static');

/** Decides which class each method goes into, and under what name. */
export class Layouts {
  readonly #classes = new Map<string, Layout>();
  readonly #methods = new Map<string, readonly Placed[]>();
  readonly #helpers = new Map<string, Layout>();

  constructor(
    private readonly types: Types,
    private readonly host: TranslationTarget,
    private readonly libraryHas: (type: Type, methodName: string) => boolean,
  ) {}

  /** Its objects are instances of a class here too. Those of other classes are plain data, or nothing. */
  isClass({ binaryName }: JavaClass): boolean {
    return /^(mapper|wrapper)$/.test(this.types.kind(named(binaryName)));
  }

  /** An object of it, such as a provider or a type handler, is only a place for methods. */
  isStateless(found: JavaClass): boolean {
    const line = this.types.line(named(found.binaryName));
    if (found.kind !== 'class' || this.isClass(found) || this.host.isExample(found)) return false;
    return (
      line.some(({ type }) => /TypeHandler$/.test(type.name)) ||
      line.every((each) => each.class?.syntax.fields.every(isStatic) ?? true)
    );
  }

  /** The type of `this` in a class's methods. */
  typeOf(home: JavaClass): Type {
    const isErased = this.host.isMapper(home.binaryName) || this.isStateless(home);
    return isErased && !this.host.isBaseMapper(home) ? named(home.binaryName) : this.types.own(home);
  }

  /** The methods that a type declares or inherits, nearest first and without those that are overridden. */
  methodsOf(type: Type, name?: string): readonly Placed[] {
    const key = `${keyOf(type)} ${name}`;
    if (!this.#methods.has(key)) this.#methods.set(key, this.#findMethods(type, name));
    return this.#methods.get(key)!;
  }

  #findMethods(type: Type, name: string | undefined): Placed[] {
    const placed = this.types.line(type).flatMap(({ class: owner, bindings: outer }) => {
      const methods = owner?.syntax.methods.filter((method) => name === undefined || method.name === name) ?? [];
      return methods.map((method): Placed => {
        const bindings = this.types.classes.bind(method.typeParameters, owner!, [], outer);
        const parameters = method.parameters.map((each) => this.types.resolve(each.type, owner!, bindings));
        return { method, owner: owner!, bindings, parameters, key: signatureKey(method.name, parameters) };
      });
    });
    return placed.filter(({ key }, i) => placed.findIndex((each) => each.key === key) === i);
  }

  ofClass(home: JavaClass): Layout {
    let layout = this.#classes.get(home.binaryName);
    if (layout) return layout;
    const type = this.typeOf(home);
    const isMapper = home.kind === 'interface';
    const above = isMapper ? this.host.parentOf(home) : this.types.line(type)[1]?.class;
    const parent = above && this.isClass(above) ? this.ofClass(above) : undefined;
    const parentType = parent && this.types.as(type, parent.home.binaryName);
    const inherited = parentType ? this.methodsOf(parentType) : [];
    const all = this.methodsOf(type).filter(({ method }) => !isStatic(method));
    // A mapper that names no entity has none of BaseMapper's methods, nor those that are built on them.
    const isUsable = (owner: JavaClass): boolean =>
      parent !== undefined || owner.binaryName === home.binaryName || !this.host.isBaseMapper(owner);
    const own = all.filter(
      ({ method, owner }) =>
        !inherited.some((each) => each.method === method) && method.body !== undefined && isUsable(owner),
    );
    const methods = new Map<Method, Named>();
    const names = this.#namesOf(
      own.filter((each) => !this.#onlyNarrows(each, type) && !inherited.some(({ key }) => key === each.key)),
      (name) => all.filter(({ method }) => method.name === name).length > 1 || this.libraryHas(type, name),
      (name) =>
        all.some(({ method }) => method.name === name) ||
        this.libraryHas(type, name) ||
        this.#isTaken(name, home, parent),
    );
    for (const each of own) {
      const base = inherited.find(({ key }) => key === each.key)?.method;
      const holder = base && holderOf(parent, base);
      const name = holder ? holder.methods.get(base)!.name : (names.get(each) ?? (base && each.method.name));
      if (name) methods.set(each.method, { ...each, name, overrides: holder && [holder.home, base] });
    }
    this.#classes.set(home.binaryName, (layout = { home, type, parent, methods }));
    return layout;
  }

  /** The object that has a class's static methods, and where its objects are plain data, its other methods too. */
  ofHelper(home: JavaClass): Layout {
    let layout = this.#helpers.get(home.binaryName);
    if (layout) return layout;
    const type = this.typeOf(home);
    const [isClass, isStateless] = [this.isClass(home), this.isStateless(home)];
    const own = this.methodsOf(type).filter(({ method, owner }) => {
      const isOwn = owner.binaryName === home.binaryName;
      return method.body !== undefined && (isStatic(method) ? isOwn : !isClass && (isOwn || isStateless));
    });
    const isField = (name: string): boolean => home.syntax.fields.some((each) => each.name === name && isStatic(each));
    const names = this.#namesOf(
      own,
      (name) => isField(name) || own.filter(({ method }) => method.name === name).length > 1,
      (name) => own.some(({ method }) => method.name === name),
    );
    const methods = new Map(own.map((each) => [each.method, { ...each, name: names.get(each)! }]));
    this.#helpers.set(home.binaryName, (layout = { home, type, parent: undefined, methods }));
    return layout;
  }

  of(home: JavaClass, method: Method): Layout {
    return this.isClass(home) && !isStatic(method) ? this.ofClass(home) : this.ofHelper(home);
  }

  /** A wrapper's override that only calls the library's method, so that Java's chain keeps its class. */
  #onlyNarrows({ method }: Placed, type: Type): boolean {
    return this.types.kind(type) === 'wrapper' && this.libraryHas(type, method.name) && onlyNarrows(method);
  }

  /** A subclass's method of this name would override it unawares. */
  #isTaken(name: string, home: JavaClass, parent: Layout | undefined): boolean {
    for (let layout = parent; layout; layout = layout.parent) {
      if ([...layout.methods.values()].some((each) => each.name === name)) return true;
    }
    return this.types.subclassesOf(home).some(({ syntax }) => syntax.methods.some((each) => each.name === name));
  }

  #namesOf(
    methods: readonly Placed[],
    isShared: (name: string) => boolean,
    isTaken: (name: string) => boolean,
  ): Map<Placed, string> {
    const names = new Map<Placed, string>();
    const wishes = new Map(methods.map((each) => [each, this.#wishesOf(each)]));
    for (const each of methods) {
      const rivals = methods.filter((other) => other !== each && other.method.name === each.method.name);
      const isFree = (name: string): boolean => !isTaken(name) && ![...names.values()].includes(name);
      const own = wishes.get(each)!;
      let name = isShared(each.method.name)
        ? own.find((wish, i) => isFree(wish) && rivals.every((other) => wishes.get(other)![i] !== wish))
        : each.method.name;
      for (let i = 2; name === undefined; i++) name = [`${own[0]}${i}`].find(isFree);
      names.set(each, name);
    }
    return names;
  }

  /** Names for an overload, the shortest first. */
  #wishesOf({ method, parameters }: Placed): string[] {
    const capital = (name: string): string => name.charAt(0).toUpperCase() + name.slice(1);
    const start =
      method.name +
      (/By[A-Z]/.test(method.name) || !/^(select|update|delete|count|find|get)/.test(method.name) ? 'With' : 'By');
    if (parameters.length === 0) return Array<string>(5).fill(`${method.name}All`);
    const labels = parameters.map((type, i) =>
      this.types.kind(type) === 'property' ? 'Property' : capital(method.parameters[i]!.name.replace(/\d+$/, '')),
    );
    const classes = parameters.map(
      (type) => capital(lastName(type.name.replaceAll('$', '.'))) + (type.dimensions > 0 ? 's' : ''),
    );
    const short = (words: readonly string[]): string =>
      words.length > 2 ? `${words[0]}${words.length}` : words.join('And');
    const last = parameters.length > 1 ? `${method.name}With${labels.at(-1)}` : start + labels[0];
    return [start + labels[0], start + classes[0], last, start + short(labels), start + short(classes)];
  }
}

/** The nearest of a class and its parents that has a method. */
export function holderOf(layout: Layout | undefined, method: Method): Layout | undefined {
  return !layout || layout.methods.has(method) ? layout : holderOf(layout.parent, method);
}

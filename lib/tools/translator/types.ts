import { parentsOf, type Ancestor, type ClassEntry, type Classes, type JavaClass } from '../java-reader/classes';
import { lastName, type TypeSyntax } from '../java-reader/syntax';
import { isPrimitive, named, OBJECT, spell, type Bindings, type Type } from '../java-reader/types';
import { boxed, KNOWN_TYPES, knownName, substitute, typeOf, unboxed, type Kind } from './known-types';

const WIDENING = ['byte', 'short', 'int', 'long', 'float', 'double'];

/** What is known of a project's mappers. */
export interface Mappers {
  isMapper(javaName: string): boolean;
  /** It is a library's interface, and gives a mapper BaseMapper's methods. */
  extendsBaseMapper(library: Type): boolean;
}

/** Java's rules for the types of a project and of the libraries that the translator knows. */
export class Types {
  readonly #lines = new Map<string, Ancestor[]>();
  readonly #subclasses = new Map<string, JavaClass[]>();
  #byParent: Map<string, ClassEntry[]> | undefined;

  /** `isLibrary` knows the classes that have only static methods. */
  constructor(
    readonly classes: Classes,
    private readonly isLibrary: (name: string) => boolean,
    private readonly mappers: Mappers,
  ) {}

  /** A class's full name. One that only a `.*` import brings is found among the known libraries. */
  className(written: string, scope: ClassEntry): string {
    return this.#complete(this.classes.resolveName(written, scope), scope);
  }

  isClass(name: string): boolean {
    return this.classes.entry(name) !== undefined || KNOWN_TYPES.has(name) || this.isLibrary(name);
  }

  resolve(syntax: TypeSyntax, scope: ClassEntry, bindings: Bindings): Type {
    return this.complete(this.classes.resolve(syntax, scope, bindings), scope);
  }

  complete(type: Type, scope: ClassEntry): Type {
    if (type.bound) return { ...type, bound: this.complete(type.bound, scope) };
    const inner = type.arguments.map((each) => this.complete(each, scope));
    return { ...type, name: this.#complete(type.name, scope), arguments: inner };
  }

  /** A class as its own code sees it, with its type parameters for arguments. */
  own(found: JavaClass): Type {
    const bindings = this.classes.bind(found.syntax.typeParameters, found, []);
    return this.complete(named(found.binaryName, ...bindings.values()), found);
  }

  /** The type and all that it extends, nearest first. */
  line(type: Type): readonly Ancestor[] {
    if (type.dimensions > 0) return [];
    if (type.bound) return this.line(type.bound);
    const key = keyOf(type);
    let line = this.#lines.get(key);
    if (!line) {
      const found = this.classes.get(type.name);
      // A raw type's variables must not leak into the code that uses it.
      const given = found?.syntax.typeParameters.map((_, i) => type.arguments[i] ?? OBJECT) ?? type.arguments;
      line = this.classes.lineage({ ...type, arguments: given }).flatMap((each) => {
        const complete = found ? this.complete(each.type, found) : each.type;
        if (each.class) return [each];
        if (!/Mapper$/.test(complete.name) || found?.kind !== 'interface') return libraryLine(complete);
        const base = named(knownName('BaseMapper')!, ...complete.arguments.slice(0, 1));
        return libraryLine(
          this.mappers.extendsBaseMapper(complete) ? base : { ...complete, name: `${complete.name}$` },
        );
      });
      this.#lines.set(key, line);
    }
    return line;
  }

  /** The type as one of those that it extends, by that one's full or simple name. */
  as(type: Type, name: string): Type | undefined {
    const wanted = knownName(name) ?? name;
    return this.line(boxed(type)).find((each) => each.type.name === wanted)?.type;
  }

  classOf(type: Type): JavaClass | undefined {
    return this.line(type)[0]?.class;
  }

  kind(type: Type): Kind {
    if (type.dimensions > 0) return spell(type) === 'byte[]' ? 'instance' : 'array';
    if (type.bound) return this.kind(type.bound);
    if (type.name === '?' || type.name === 'null') return 'object';
    const own = this.classOf(type);
    if (!own) return KNOWN_TYPES.get(boxed(type).name)?.kind ?? 'other';
    if (own.kind === 'enum') return 'enum';
    if (this.mappers.isMapper(own.binaryName)) return 'mapper';
    const library = this.libraryParent(type);
    if (library) return KNOWN_TYPES.get(library.name)?.kind ?? (/Wrapper$/.test(library.name) ? 'other' : 'bean');
    return this.as(type, 'BaseMapper') ? 'mapper' : 'bean';
  }

  /** The library's class that one of the project's extends, directly or not. */
  libraryParent(type: Type): Type | undefined {
    const line = this.line(type);
    const last = line.find((each) => !each.class?.syntax.superclass);
    return last && last !== line[0] && !last.class && last.type.name !== OBJECT.name ? last.type : undefined;
  }

  /** The type of the items of an array, a collection or a stream. */
  element(type: Type): Type | undefined {
    if (type.dimensions > 0) return { ...type, dimensions: type.dimensions - 1 };
    const holder = this.as(type, 'Iterable') ?? this.as(type, 'Stream');
    return holder && (holder.arguments[0] ?? OBJECT);
  }

  /** Type arguments don't count, since no two overloads differ by them alone. */
  isAssignable(from: Type, to: Type, mayBox = true): boolean {
    if (from.name === 'null' || from.name === '?') return !isPrimitive(to) || (mayBox && from.name === '?');
    if (isPrimitive(from) !== isPrimitive(to)) {
      const other = isPrimitive(from) ? boxed(from) : unboxed(from.bound ?? from);
      return mayBox && isPrimitive(other) === isPrimitive(to) && this.isAssignable(other, to);
    }
    if (isPrimitive(to)) {
      const start = WIDENING.indexOf(from.name === 'char' ? 'int' : from.name);
      return from.name === to.name || WIDENING.slice(start >>> 0).includes(to.name);
    }
    if (to.dimensions > 0) {
      const [item, wanted] = [this.element(from), this.element(to)!];
      if (from.dimensions === 0 || !item) return false;
      return isPrimitive(item) || isPrimitive(wanted) ? item.name === wanted.name : this.isAssignable(item, wanted);
    }
    if (to.bound && from.name === to.name) return true;
    if (to.bound) return (to.name.startsWith('?') || !from.bound) && this.isAssignable(from, to.bound);
    return to.name === OBJECT.name || this.line(from).some(({ type }) => type.name === to.name);
  }

  /** Infers the variables of `declared` from a type that is given for it, or with `isResult`, wanted of it. */
  infer(declared: Type, given: Type, found: Map<string, Type>, isResult = false): void {
    if (given.name.startsWith('?') || given.name === 'null' || given.name === 'void') return;
    if (declared.name.startsWith('?')) {
      if (given.dimensions < declared.dimensions) return;
      const type = boxed({ ...given, dimensions: given.dimensions - declared.dimensions });
      const earlier = found.get(declared.name);
      found.set(declared.name, earlier ? (isResult ? earlier : this.common(earlier, type)) : type);
      return;
    }
    const [a, b] = isResult ? [this.as(declared, given.name), given] : [declared, this.as(given, declared.name)];
    for (const [i, each] of a?.arguments.entries() ?? []) {
      const other = b?.arguments[i];
      if (other && !found.has(each.name)) this.infer(each, other, found, isResult);
    }
  }

  /** A type that holds the values of both. */
  common(a: Type, b: Type): Type {
    if (a.name === b.name && a.arguments.some(({ name }) => name === '?')) return b;
    return this.isAssignable(b, a) ? a : this.isAssignable(a, b) ? b : OBJECT;
  }

  /** The project's classes that extend this one, directly or not. */
  subclassesOf({ binaryName }: ClassEntry): readonly JavaClass[] {
    this.#byParent ??= byWordsOfHeader(this.classes.entries());
    let found = this.#subclasses.get(binaryName);
    if (!found) {
      this.#subclasses.set(binaryName, []);
      const direct = (this.#byParent.get(lastName(binaryName.replaceAll('$', '.'))) ?? [])
        .filter((each) => this.classes.ancestorNames(each).has(binaryName))
        .flatMap((each) => this.classes.get(each.binaryName) ?? []);
      this.#subclasses.set(binaryName, (found = direct.flatMap((each) => [each, ...this.subclassesOf(each)])));
    }
    return found;
  }

  #complete(name: string, scope: ClassEntry): string {
    if (!/^[A-Z]/.test(name) || this.classes.entry(name)) return name;
    const starred = scope.file.outline.imports.filter((each) => each.name.endsWith('.*'));
    const names = ['java.lang.*', ...starred.map((each) => each.name)].map((each) => each.slice(0, -1) + name);
    return names.find((each) => this.isClass(each)) ?? name;
  }
}

/** Two variables of one name may have different bounds. */
export const keyOf = (type: Type): string => `${spell(type, false)} ${spell(type)}`;

function libraryLine(type: Type): Ancestor[] {
  const known = KNOWN_TYPES.get(type.name);
  const given = new Map(known?.type.arguments.map(({ name }, i) => [name, type.arguments[i] ?? OBJECT]));
  const parents = known?.parents.map((parent) => substitute(typeOf(parent), given)) ?? [];
  return [{ type, class: undefined, bindings: new Map() }, ...parents.flatMap(libraryLine)];
}

function byWordsOfHeader(entries: readonly ClassEntry[]): Map<string, ClassEntry[]> {
  const byWord = new Map<string, ClassEntry[]>();
  for (const entry of entries) {
    for (const word of new Set(parentsOf(entry).flatMap(({ name }) => name.split('.')))) {
      if (!byWord.get(word)?.push(entry)) byWord.set(word, [entry]);
    }
  }
  return byWord;
}

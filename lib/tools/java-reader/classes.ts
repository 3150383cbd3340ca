import { builtInType } from '../../jvm/types/built-in-types';
import { annotationsIn, packageOf } from './annotations';
import type { Place, ReadingFaults } from './faults';
import type { JavaFile } from './java-file';
import { lastName, type ClassKind, type ClassSyntax, type TypeParameter, type TypeSyntax } from './syntax';
import { named, OBJECT, PRIMITIVES, type Bindings, type Type } from './types';

/** A class of the project. */
export interface ClassEntry {
  /** Its name, after those of the classes around it. */
  readonly path: readonly string[];
  /** As `shop.Order$Line`. */
  readonly binaryName: string;
  readonly kind: ClassKind;
  readonly line: number;
  readonly file: JavaFile;
  readonly syntax: ClassSyntax;
}

/** One that `Classes.get` gave, and so is whole. */
export type JavaClass = ClassEntry;

/** What a class extends and implements, as it is written. */
export const parentsOf = ({ syntax }: ClassEntry): TypeSyntax[] => [syntax.superclass ?? [], syntax.interfaces].flat();

function entriesIn(file: JavaFile, level: readonly ClassSyntax[], outer: readonly string[] = []): ClassEntry[] {
  return level.flatMap((syntax) => {
    const path = [...outer, syntax.name];
    const binaryName = [file.outline.packageName, path.join('$')].filter(Boolean).join('.');
    const entry = { path, binaryName, kind: syntax.kind, line: syntax.line, file, syntax };
    return [entry, ...entriesIn(file, syntax.nested, path)];
  });
}

/** A class as one of its subclasses sees it. */
export interface Ancestor {
  readonly type: Type;
  /** A class from a library has none. */
  readonly class: JavaClass | undefined;
  readonly bindings: Bindings;
}

const JAVA_LANG = /^(Void|CharSequence|Comparable|Cloneable|Enum|Class|(Runtime)?Exception|String(Builder|Buffer))$/;

/** Names that a `.*` import of a library may bring, beside the types that are built in. */
const LIBRARY_CLASSES = new RegExp(
  `^(${[
    'java.util.(Optional|Calendar)',
    'org.apache.ibatis.(session.(RowBounds|ResultHandler)|cursor.Cursor|plugin.Interceptor)',
    'org.joda.time.\\w*(Date|Time)',
    'com.baomidou.mybatisplus.core.(mapper.BaseMapper|metadata.IPage|toolkit.(Constants|StringPool|Wrappers))',
    'com.baomidou.mybatisplus.core.conditions.(Wrapper|query.(Lambda)?QueryWrapper|update.(Lambda)?UpdateWrapper)',
    'com.baomidou.mybatisplus.(annotation.SqlCondition|extension.plugins.pagination.Page)',
  ]
    .join('|')
    .replaceAll('.', '\\.')})$`,
);

export function placeOf({ file, line }: ClassEntry, member?: { readonly line: number }): Place {
  return { file: file.path, line: member?.line ?? line };
}

/** The project's classes, and Java's rules for finding one by its name. */
export class Classes {
  /** By their names with dots only. */
  readonly #entries = new Map<string, ClassEntry>();
  readonly #used = new Set<JavaFile>();
  readonly #resolved = new Map<string, string>();
  readonly #resolving = new Set<ClassEntry>();
  readonly #twins = new Map<ClassEntry, ClassEntry[]>();

  constructor(
    readonly files: readonly JavaFile[],
    readonly report: ReadingFaults,
  ) {
    for (const file of files) {
      const { classes, fault } = file.outline;
      if (fault) {
        const advice = 'Nothing was written for its classes. If the mappers need them, mend it and migrate again.';
        report.add(
          'unreadable',
          { file: file.path, line: fault.line },
          `Can't parse this file: ${fault.reason}.`,
          advice,
        );
      }
      for (const entry of entriesIn(file, classes)) {
        const earlier = this.entry(entry.binaryName);
        if (!earlier) this.#entries.set(entry.binaryName.replaceAll('$', '.'), entry);
        else if (!earlier.file.outline.code.equals(file.outline.code)) {
          this.#twins.set(earlier, [...(this.#twins.get(earlier) ?? []), entry]);
        }
      }
    }
    for (const entry of this.#entries.values()) {
      for (const each of annotationsIn(entry.syntax))
        if (packageOf(each.name)) each.origin = this.#originOf(each.name, entry);
    }
  }

  #originOf(annotation: string, scope: ClassEntry): string | undefined {
    const resolved = this.resolveName(annotation, scope);
    const own = this.entry(resolved);
    if (own?.kind === 'annotation') return resolved;
    // A class `Data` inside the one that is annotated is not yet in scope there.
    const name = own ? scope.file.outline.imports.find((each) => each.name.endsWith(`.${annotation}`))?.name : resolved;
    return name !== undefined && /^\p{Ll}.*\./u.test(name) ? name : undefined;
  }

  entries(): ClassEntry[] {
    return [...this.#entries.values()];
  }

  entry(name: string): ClassEntry | undefined {
    return this.#entries.get(name.replaceAll('$', '.'));
  }

  /** A class that is put to use, so that doubts about it are reported. A file that can't be parsed has none. */
  get(name: string): JavaClass | undefined {
    const entry = this.entry(name);
    if (!entry) return undefined;
    for (const twin of this.#twins.get(entry) ?? []) {
      const advice = `The one in ${entry.file.path} was used. To use this one, migrate its module alone.`;
      this.report.add('left-out', placeOf(twin), `A second class is named ${entry.binaryName}.`, advice);
    }
    const { file } = entry;
    if (file.outline.fault || entry.kind === 'annotation') return undefined;
    if (file.guessedEncoding && !this.#used.has(file) && /\P{ASCII}/u.test(String(file.outline.code))) {
      const what = `This file is not UTF-8 and the build names no encoding, so it was read as ${file.guessedEncoding}.`;
      this.report.add('unreadable', { file: file.path, line: 1 }, what, 'Check the text that was taken from it.');
    }
    this.#used.add(file);
    return entry;
  }

  /** Whether `written` means one of these classes of libraries. A `.*` import leaves only the simple name to go by. */
  means(written: string, scope: ClassEntry, ...names: string[]): boolean {
    return names.some((name) => {
      if (lastName(name) !== lastName(written)) return false;
      const resolved = this.resolveName(written, scope);
      return resolved === name || (resolved === lastName(name) && !this.entry(resolved));
    });
  }

  /** The binary name that `written` means inside `scope`. A name from an unknown library may stay as written. */
  resolveName(written: string, scope: ClassEntry): string {
    if (PRIMITIVES.has(written)) return written;
    const key = `${written} ${scope.line} ${scope.binaryName} ${scope.file.path}`;
    const known = this.#resolved.get(key);
    if (known !== undefined) return known;
    const [head = '', ...rest] = written.split('.');
    const name = [this.#visible(head, scope) ?? head, ...rest].join('.');
    const resolved = this.entry(name)?.binaryName ?? name;
    // While a class's own parents are being resolved, what it inherits is not yet in scope.
    if (this.#resolving.size === 0) this.#resolved.set(key, resolved);
    return resolved;
  }

  resolve(syntax: TypeSyntax, scope: ClassEntry, bindings: Bindings): Type {
    const bound = bindings.get(syntax.name);
    if (bound) return { ...bound, dimensions: bound.dimensions + syntax.dimensions };
    const typeArguments = syntax.arguments.map((argument) => this.resolve(argument, scope, bindings));
    return { name: this.resolveName(syntax.name, scope), arguments: typeArguments, dimensions: syntax.dimensions };
  }

  /** Binds type parameters to `given`. One with no argument stays a variable. */
  bind(parameters: readonly TypeParameter[], scope: ClassEntry, given: readonly Type[], outer?: Bindings): Bindings {
    const bindings = new Map([...(outer ?? []), ...parameters.map(({ name }) => [name, OBJECT] as const)]);
    parameters.forEach(({ name, bound }, i) => {
      bindings.set(name, given[i] ?? { ...named(name), bound: bound ? this.resolve(bound, scope, bindings) : OBJECT });
    });
    return bindings;
  }

  /** The type itself, then its superclasses and interfaces, each once and before its own. */
  lineage(type: Type, seen = new Set<string>()): Ancestor[] {
    if (seen.has(type.name)) return [];
    seen.add(type.name);
    const found = this.get(type.name);
    if (!found) return [{ type, class: undefined, bindings: new Map() }];
    const bindings = this.bind(found.syntax.typeParameters, found, type.arguments);
    const parents = parentsOf(found).map((parent) => this.resolve(parent, found, bindings));
    return [{ type, class: found, bindings }, ...parents.flatMap((parent) => this.lineage(parent, seen))];
  }

  /** The names of everything that a class extends or implements. */
  ancestorNames(entry: ClassEntry, names = new Set<string>()): Set<string> {
    for (const name of parentsOf(entry).map((each) => this.resolveName(each.name, entry))) {
      if (names.has(name)) continue;
      names.add(name);
      const parent = this.entry(name);
      if (parent) this.ancestorNames(parent, names);
    }
    return names;
  }

  /** The class and those around it, innermost first. */
  enclosing({ path, file }: ClassEntry): ClassEntry[] {
    const names = path.map((_, i) => [file.outline.packageName, ...path.slice(0, i + 1)].filter(Boolean).join('.'));
    return names.reverse().flatMap((name) => this.entry(name) ?? []);
  }

  #visible(name: string, scope: ClassEntry): string | undefined {
    const { imports, packageName } = scope.file.outline;
    const around = this.enclosing(scope);
    const member = (owner: string): string | undefined => this.entry(`${owner}.${name}`)?.binaryName;
    const starred = imports.filter((each) => each.name.endsWith('.*')).map((each) => each.name.slice(0, -2));
    return (
      around.map(({ binaryName }) => member(binaryName)).find(Boolean) ??
      this.#inheritedMembers(around).map(member).find(Boolean) ??
      imports.find((each) => each.name.endsWith(`.${name}`))?.name ??
      (packageName ? member(packageName) : this.entry(name)?.binaryName) ??
      starred.map(member).find(Boolean) ??
      (JAVA_LANG.test(name) ? `java.lang.${name}` : undefined) ??
      ['java.lang', ...starred]
        .map((owner) => `${owner}.${name}`)
        .find((full) => builtInType(full) ?? LIBRARY_CLASSES.test(full))
    );
  }

  /** The classes whose nested classes are in scope by inheritance. Finding them resolves names in turn. */
  #inheritedMembers(around: readonly ClassEntry[]): string[] {
    return around.flatMap((entry) => {
      if (this.#resolving.has(entry)) return [];
      this.#resolving.add(entry);
      const names = [...this.ancestorNames(entry)];
      this.#resolving.delete(entry);
      return names;
    });
  }
}

import { builtInType, simpleName } from '../../../jvm/types/built-in-types';
import { arrayOf, pascalCase, typeScriptType, type Export, type NameScope, SourceFile } from '../../codegen';
import type { ClassEntry, Classes } from '../../java-reader/classes';
import type { Declaration } from '../../java-reader/syntax';
import { named, namesIn, spell, type Type } from '../../java-reader/types';
import { plusType } from '../plus/library';
import { propertiesOf, type Property } from './properties';

/** Types from libraries, and the JDK type that each is treated as. */
export const LIBRARY_TYPES: Readonly<Record<string, string>> = {
  'java.util.Calendar': 'java.util.Date',
  'org.joda.time.DateTime': 'java.util.Date',
  'org.joda.time.Instant': 'java.util.Date',
  'org.joda.time.LocalDateTime': 'java.util.Date',
  'org.joda.time.LocalDate': 'java.time.LocalDate',
  'org.joda.time.LocalTime': 'java.time.LocalTime',
  'cn.hutool.core.date.DateTime': 'java.util.Date',
  'com.github.pagehelper.Page': 'java.util.List',
};

/** A class of the project that the mappers use. */
export interface Model extends Export {
  readonly entry: ClassEntry;
  /** It is one of MyBatis Generator's Example classes. */
  readonly isExample: boolean;
  /** The name of its shape. */
  readonly shape: string;
}

export const isExample = ({ path, syntax }: ClassEntry): boolean =>
  path.length === 1 &&
  syntax.fields.some(({ name, type }) => name === 'oredCriteria' && type.arguments[0]?.name === 'Criteria');

/** A free name for a class: its own, else with the class around it or its package in front. */
export function claimName({ path, file }: ClassEntry, names: NameScope): string {
  return names.claim(path.at(-1)!, path.join(''), pascalCase(simpleName(file.outline.packageName)) + path.join(''));
}

/** The classes that are in use. Naming one in TypeScript adds it, so writing them all finds the rest. */
export class Models {
  readonly used = new Map<string, Model>();
  /** Those of `LIBRARY_TYPES` that are in use. */
  readonly libraryTypes = new Map<string, string>();
  /** The classes that a BaseMapper stores, by Java name. */
  readonly entities = new Set<string>();
  /** The enums that MyBatis-Plus stores by codes that could not be worked out, by Java name. */
  readonly unknownCodes = new Set<string>();
  readonly #files = new Map<Model, SourceFile>();
  readonly #lazy = new Set<Declaration>();

  constructor(
    readonly classes: Classes,
    readonly sql: readonly string[],
    private readonly names: NameScope,
  ) {}

  use(javaName: string): Model | undefined {
    if (Object.hasOwn(LIBRARY_TYPES, javaName)) this.libraryTypes.set(javaName, LIBRARY_TYPES[javaName]!);
    const entry = this.classes.entry(javaName);
    if (!entry) return undefined;
    let model = this.used.get(entry.binaryName);
    if (!model) {
      const example = isExample(entry);
      if (!example && !this.classes.get(javaName)) return undefined;
      const name = claimName(entry, this.names);
      const from = `${example ? 'examples' : 'models'}/${name}.ts`;
      model = { name, from, entry, isExample: example, shape: this.names.claim(`${name}Shape`) };
      this.used.set(entry.binaryName, model);
    }
    return model;
  }

  /** The file of a model's type and shape, and of its translated methods. */
  fileOf(model: Model): SourceFile {
    const variables = this.classes.get(model.entry.binaryName)!.syntax.typeParameters.map(({ name }) => name);
    const file = this.#files.get(model) ?? new SourceFile(model.from, [model.name, model.shape, ...variables]);
    this.#files.set(model, file);
    return file;
  }

  markLazy(owner: string, property: string): void {
    const found = propertiesOf(named(owner), this).get(property);
    if (found) this.#lazy.add(found.declaration);
  }

  /** Whether some result map loads it lazily. */
  isLazy({ declaration }: Property): boolean {
    return this.#lazy.has(declaration);
  }

  /** As a shape or a decorator spells it. */
  javaType(type: Type): string {
    for (const name of namesIn(type)) this.use(name);
    return spell(type);
  }

  /** `variables` are the type parameters that are in scope. Any other stands for its bound. */
  typeScript(type: Type, file: SourceFile, variables: readonly string[] = []): string {
    if (type.dimensions > 0 && !builtInType(spell(type))) {
      return arrayOf(this.typeScript({ ...type, dimensions: type.dimensions - 1 }, file, variables));
    }
    if (type.bound) return variables.includes(type.name) ? type.name : this.typeScript(type.bound, file, variables);
    const typeArguments = type.arguments.map((argument) => this.typeScript(argument, file, variables));
    const model = this.use(type.name);
    if (model)
      return `${file.type(model.name, model.from)}${typeArguments.length > 0 ? `<${typeArguments.join()}>` : ''}`;
    const ofPlus = plusType(type, typeArguments, file);
    if (ofPlus !== undefined) return ofPlus;
    const name = this.libraryTypes.get(type.name) ?? type.name;
    const positions = typeArguments.length > 0 ? `<${typeArguments.map((_, i) => i).join()}>` : '';
    return typeScriptType(name + positions + '[]'.repeat(type.dimensions), (each) => typeArguments[Number(each)]);
  }
}

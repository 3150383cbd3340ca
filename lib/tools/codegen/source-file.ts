import { posix } from 'node:path';
import { formatTypeScript } from './format';
import { NameScope } from './names';
import { DEFAULT_STYLE, type Style } from './style';
import { stringLiteral } from './text';

/** A name that a package or a written file exports. */
export interface Export {
  readonly name: string;
  /** A package's name, or a `.ts` file's path from the output folder. */
  readonly from: string;
}

interface Import extends Export {
  readonly local: string;
  isValue: boolean;
}

/** A TypeScript file being written. It gathers its own imports. */
export class SourceFile {
  readonly #imports = new Map<string, Import>();
  readonly #blocks: (string | ((style: Style) => string))[] = [];
  readonly #loaded = new Set<string>();
  readonly #names: NameScope;

  /** `path` is from the output folder, with forward slashes. No import takes a name that the file `declares`. */
  constructor(
    readonly path: string,
    declares: Iterable<string> = [],
  ) {
    this.#names = new NameScope(declares);
  }

  /** Imports a value, and gives its name in this file. */
  value(name: string, from = 'batisjs'): string {
    return this.#import({ name, from }, true);
  }

  /** Imports a type, and gives its name in this file. */
  type(name: string, from = 'batisjs'): string {
    return this.#import({ name, from }, false);
  }

  /** Imports a package for what loading it does. */
  load(name: string): void {
    this.#loaded.add(name);
  }

  /** A function is called when the file is formatted. */
  add(code: string | ((style: Style) => string)): void {
    this.#blocks.push(code);
  }

  /** Adds `export * from` for each file. */
  exportAll(paths: readonly string[]): void {
    this.add((style) => paths.map((path) => `export * from ${this.#specifier(path, style)};`).join('\n'));
  }

  /** Adds `export { name } from` for each. */
  exportNamed(values: readonly Export[]): void {
    this.add((style) =>
      values.map(({ name, from }) => `export { ${name} } from ${this.#specifier(from, style)};`).join('\n'),
    );
  }

  /** The finished, formatted text. */
  format(style = DEFAULT_STYLE): Promise<string> {
    const blocks = this.#blocks.map((block) => (typeof block === 'string' ? block : block(style)));
    const order = (from: string): string => `${from.endsWith('.ts') ? 1 : 0}${from}`;
    const imports = [...this.#imports.values()].sort((a, b) => (a.name < b.name ? -1 : 1));
    const sources = [...new Set(imports.map(({ from }) => from))].sort((a, b) => (order(a) < order(b) ? -1 : 1));
    const lines = sources.map((source) => {
      const names = imports.filter(({ from }) => from === source);
      const onlyTypes = names.every(({ isValue }) => !isValue);
      const list = names.map(
        ({ name, local, isValue }) =>
          `${isValue || onlyTypes ? '' : 'type '}${name}${local === name ? '' : ` as ${local}`}`,
      );
      return `import ${onlyTypes ? 'type ' : ''}{ ${list.join(', ')} } from ${this.#specifier(source, style)};`;
    });
    const bare = [...this.#loaded].filter((name) => !imports.some(({ from, isValue }) => isValue && from === name));
    lines.unshift(...bare.map((name) => `import ${stringLiteral(name)};`));
    // From TypeScript 6 on, Node's types are not loaded unless something asks for them.
    const header = sources.some((source) => source.startsWith('node:')) ? ['/// <reference types="node" />'] : [];
    return formatTypeScript([[...header, ...lines].join('\n'), ...blocks].join('\n\n'));
  }

  #import(wanted: Export, isValue: boolean): string {
    if (wanted.from === this.path) return wanted.name;
    const key = `${wanted.from}\n${wanted.name}`;
    const entry = this.#imports.get(key) ?? { ...wanted, isValue, local: this.#names.claim(wanted.name) };
    entry.isValue ||= isValue;
    this.#imports.set(key, entry);
    return entry.local;
  }

  #specifier(from: string, { ending }: Style): string {
    if (!from.endsWith('.ts')) return stringLiteral(from);
    const path = posix.relative(`/${posix.dirname(this.path)}`, `/${from}`).replace(/\.ts$/, ending);
    return stringLiteral(path.startsWith('../') ? path : `./${path}`);
  }
}

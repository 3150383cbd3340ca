import { isAnnotation } from '../../java-reader/annotations';
import { placeOf, type JavaClass } from '../../java-reader/classes';
import { evaluate } from '../../java-reader/constants';
import { lastName, type Annotation, type Declaration, type ElementValue, dottedName } from '../../java-reader/syntax';
import type { Migration } from '../migration';

/** An annotation's elements as plain data. A class is its Java name, and an enum constant its own name. */
export type Elements = Readonly<Record<string, unknown>>;

const MYBATIS_ENUM =
  /(^|\.)(JdbcType|FetchType|StatementType|ResultSetType|FlushCachePolicy|IdType|DbType|Field(Fill|Strategy))\.\w+$/;
const MYBATIS_ENUM_IMPORT = /^(?:org\.apache\.ibatis|com\.baomidou)\..*(Type|Policy|Fill|Strategy)\.(\w+|\*)$/;

/** One value or many, as a list. */
export function listOf<T = Elements>(value: unknown): T[] {
  return value === undefined ? [] : ([value].flat() as T[]);
}

/** Works out the annotations that are written in one class. */
export class AnnotationReader {
  constructor(
    private readonly scope: JavaClass,
    private readonly migration: Migration,
  ) {}

  /** Each use of an annotation, those in its `.List` included. */
  all(declaration: Declaration, name: string): Elements[] {
    return declaration.annotations.flatMap((annotation) => {
      if (isAnnotation(annotation, name)) return [this.#elements(annotation)];
      return isAnnotation(annotation, `${name}.List`) ? listOf<Elements>(this.#elements(annotation).value) : [];
    });
  }

  one(declaration: Declaration, name: string): Elements | undefined {
    return this.all(declaration, name)[0];
  }

  #elements({ elements, line }: Annotation): Elements {
    return Object.fromEntries([...elements].map(([name, value]) => [name, this.#value(value, line)]));
  }

  #value(value: ElementValue, line: number): unknown {
    if (value.kind === 'annotation') return this.#elements(value);
    if (value.kind === 'array') return value.items.map((item) => this.#value(item, line));
    const { classes, report } = this.migration;
    const node = value.value;
    if (node.kind === 'class')
      return classes.resolveName(node.type.name, this.scope) + '[]'.repeat(node.type.dimensions);
    const source = value.code.onOneLine();
    const constant = evaluate(node, { owner: this.scope }, classes);
    if (constant !== undefined) return constant;
    const name = dottedName(node) ?? '';
    if (MYBATIS_ENUM.test(name) || this.#isImportedConstant(name)) return lastName(name);
    const what = `Can't work out \`${source.slice(0, 100)}\`: it is no constant of this project.`;
    report.add('left-out', placeOf(this.scope, { line }), what, 'Write its value into the decorator or the shape.');
    return undefined;
  }

  #isImportedConstant(name: string): boolean {
    const imports = this.scope.file.outline.imports.map((each) => MYBATIS_ENUM_IMPORT.exec(each.name)?.[2]);
    return /^[A-Z_]+$/.test(name) && (imports.includes(name) || imports.includes('*'));
  }
}

import { NameScope, propertyKey } from './names';
import type { SourceFile } from './source-file';
import { docComment, lineComment, literal, stringLiteral } from './text';

/** One of batisjs's decorators. Its arguments are written by `literal`. */
export interface DecoratorSpec {
  readonly name: string;
  readonly arguments: readonly unknown[];
}

export interface MethodSpec {
  readonly name: string;
  readonly decorators: readonly DecoratorSpec[];
  /** Types are TypeScript. */
  readonly parameters: readonly { readonly name: string; readonly type: string; readonly optional?: boolean }[];
  /** TypeScript, with its `Promise<…>`. */
  readonly returns: string;
  readonly comment?: string;
}

export interface MapperSpec {
  readonly name: string;
  readonly namespace: string;
  /** The mapper class that it extends, by its name in this file. */
  readonly extends?: string;
  /** Those beside `@Mapper`. */
  readonly decorators?: readonly DecoratorSpec[];
  readonly methods: readonly MethodSpec[];
  readonly comment?: string;
  /** Comments that end the class's body. */
  readonly notes?: readonly string[];
}

export function writeMapperClass(file: SourceFile, spec: MapperSpec): void {
  const decorate = (decorators: readonly DecoratorSpec[]): string =>
    decorators.map((each) => `@${file.value(each.name)}(${each.arguments.map(literal).join(', ')})\n`).join('');

  const members = spec.methods.map((method) => {
    const names = new NameScope();
    const parameters = method.parameters.map(
      ({ name, type, optional }) => `${names.claim(name)}${optional ? '?' : ''}: ${type}`,
    );
    // A class can have a field of this name only under a computed key.
    const key = method.name === 'constructor' ? `[${stringLiteral(method.name)}]` : propertyKey(method.name);
    const field = `${key}!: (${parameters.join(', ')}) => ${method.returns};\n`;
    return `${docComment(method.comment)}${decorate(method.decorators)}${field}`;
  });
  const decorators = decorate([{ name: 'Mapper', arguments: [spec.namespace] }, ...(spec.decorators ?? [])]);
  const body = [...members, ...(spec.notes ?? []).map(lineComment)].join('\n');
  const parent = spec.extends === undefined ? '' : ` extends ${spec.extends}`;
  file.add(`${docComment(spec.comment)}${decorators}export class ${spec.name}${parent} {\n${body}}`);
}

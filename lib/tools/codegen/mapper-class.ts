import { typeParameterList } from './models';
import { NameScope, propertyKey } from './names';
import type { SourceFile } from './source-file';
import { docComment, lineComment, literal, stringLiteral } from './text';

/** One of batisjs's decorators. Its arguments are written by `literal`. */
export interface DecoratorSpec {
  readonly name: string;
  /** The entry point that exports it. Default: `batisjs`. */
  readonly from?: string;
  readonly arguments: readonly unknown[];
}

export interface MethodSpec {
  readonly name: string;
  decorators: readonly DecoratorSpec[];
  /** Types are TypeScript. */
  readonly parameters: readonly { readonly name: string; readonly type: string; readonly optional?: boolean }[];
  /** TypeScript, with its `Promise<…>`. */
  readonly returns: string;
  /** The type of the base class's method whose place it takes. TypeScript wants the field to be of that type too. */
  readonly replaces?: string | undefined;
  readonly comment?: string;
}

export interface BaseClassSpec {
  readonly name: string;
  readonly typeParameters?: readonly string[];
  /** An expression of this file. */
  readonly extends?: string;
  /** Ordinary members, as TypeScript. */
  readonly members?: string[];
  /** The decorators of ordinary methods, by the method's name. */
  readonly memberDecorators?: ReadonlyMap<string, readonly DecoratorSpec[]>;
  readonly comment?: string;
  /** Comments that end the class's body. */
  readonly notes?: readonly string[];
}

export interface MapperSpec extends BaseClassSpec {
  readonly namespace: string;
  /** Those beside `@Mapper`. */
  decorators?: readonly DecoratorSpec[];
  readonly methods: readonly MethodSpec[];
}

/** The spec is read when the file is formatted, so it may change until then. */
export function writeMapperClass(file: SourceFile, spec: MapperSpec): void {
  file.add(({ hasDecorators }) => {
    const decorators = [{ name: 'Mapper', arguments: [spec.namespace] }, ...(spec.decorators ?? [])];
    return classText(file, spec, decorators, spec.methods, hasDecorators);
  });
}

/** A class that only lends its methods to mappers. */
export function writeBaseClass(file: SourceFile, spec: BaseClassSpec): void {
  file.add(({ hasDecorators }) => classText(file, spec, [], [], hasDecorators));
}

function classText(
  file: SourceFile,
  spec: BaseClassSpec,
  decorators: readonly DecoratorSpec[],
  methods: readonly MethodSpec[],
  hasDecorators: boolean,
): string {
  const call = (each: DecoratorSpec): string =>
    `${file.value(each.name, each.from)}(${each.arguments.map(literal).join(', ')})`;
  const above = (list: readonly DecoratorSpec[]): string =>
    hasDecorators ? list.map((each) => `@${call(each)}\n`).join('') : '';
  // A class can have a field of this name only under a computed key.
  const keyOf = (name: string): string => (name === 'constructor' ? `[${stringLiteral(name)}]` : propertyKey(name));

  const fields = methods.map((method) => {
    const head = hasDecorators ? `${keyOf(method.name)}!` : `declare ${keyOf(method.name)}`;
    return `${docComment(method.comment)}${above(method.decorators)}${head}: ${fieldType(method)};\n`;
  });
  const body = [...fields, ...(spec.members ?? []), ...(spec.notes ?? []).map(lineComment)].join('\n');
  const parent = spec.extends === undefined ? '' : ` extends ${spec.extends}`;
  const head = `export class ${spec.name}${typeParameterList(spec.typeParameters)}${parent}`;
  const text = `${docComment(spec.comment)}${above(decorators)}${head} {\n${body}}`;

  const ofFields = hasDecorators ? [] : methods.map((method) => [method.name, method.decorators] as const);
  const entries = [...ofFields, ...(spec.memberDecorators ?? [])]
    .filter(([, list]) => list.length > 0)
    .map(([name, list]) => `${keyOf(name)}: [${list.map(call).join(', ')}]`);
  const ofClass = hasDecorators ? [] : decorators.map(call);
  if (entries.length + ofClass.length === 0) return text;
  const members = entries.length > 0 ? `, {\n${entries.join(',\n')}}` : '';
  return `${text}\n\n${file.value('decorate')}(${spec.name}, [${ofClass.join(', ')}]${members});`;
}

function fieldType({ parameters, returns, replaces }: MethodSpec): string {
  const names = new NameScope();
  const list = parameters.map(({ name, type, optional }) => `${names.claim(name)}${optional ? '?' : ''}: ${type}`);
  const own = `(${list.join(', ')}) => ${returns}`;
  return replaces === undefined ? own : `${replaces} & (${own})`;
}

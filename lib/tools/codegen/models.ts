import type { Shape } from '../../jvm/types/java-type';
import { propertyKey } from './names';
import type { SourceFile } from './source-file';
import { docComment, literal, stringLiteral } from './text';

export interface PropertySpec {
  readonly name: string;
  /** TypeScript. */
  readonly type: string;
  readonly optional?: boolean;
  readonly comment?: string;
}

export interface InterfaceSpec {
  readonly name: string;
  readonly typeParameters?: readonly string[];
  /** TypeScript. */
  readonly extends?: readonly string[];
  readonly properties: readonly PropertySpec[];
  /** It may have other properties too. */
  readonly open?: boolean;
  readonly comment?: string;
}

export function writeInterface(file: SourceFile, spec: InterfaceSpec): void {
  const members = spec.properties.map(
    ({ name, type, optional, comment }) => `${docComment(comment)}${propertyKey(name)}${optional ? '?' : ''}: ${type};`,
  );
  if (spec.open) members.push('[property: string]: unknown;');
  const parents = spec.extends?.length ? ` extends ${spec.extends.join(', ')}` : '';
  const head = `export interface ${spec.name}${typeParameterList(spec.typeParameters)}${parents}`;
  file.add(`${docComment(spec.comment)}${head} {\n${members.join('\n')}\n}`);
}

/** An enum is the union of its constants' names. */
export function writeEnum(file: SourceFile, name: string, constants: readonly string[], comment?: string): void {
  file.add(`${docComment(comment)}export type ${name} = ${constants.map(stringLiteral).join(' | ') || 'never'};`);
}

export function writeShape(file: SourceFile, name: string, shape: Omit<Shape, 'class'>): void {
  file.add(`export const ${name}: ${file.type('Shape')} = ${literal(shape)};`);
}

/** Each has a default, so that Java's raw use of a generic type compiles too. */
export function typeParameterList(names: readonly string[] = []): string {
  return names.length === 0
    ? ''
    : `<${names.map((name) => `${name} = ${name.split(' extends ')[1] ?? 'unknown'}`).join(', ')}>`;
}

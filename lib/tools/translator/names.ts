import { Unsupported } from '../java-reader/body/tokens';
import { lastName, dottedName, type Node, type NodeOf } from '../java-reader/syntax';
import { named, type Type } from '../java-reader/types';
import { fieldsOf, readField, type Field } from './beans';
import { present, sure, type Value } from './code';
import { shortName, stringValue } from './convert';
import { INT } from './known-types';
import { isStatic } from './layouts';
import { libraryConstant } from './library';
import type { MethodContext } from './method-context';

/** The classes whose static members a bare name may mean, nearest first. */
export function staticOwners(name: string, { types, owner }: MethodContext): Type[] {
  const imported = owner.file.outline.imports
    .filter((each) => each.isStatic && [name, '*'].includes(lastName(each.name)))
    .sort((a, b) => Number(a.name.endsWith('*')) - Number(b.name.endsWith('*')))
    .map((each) => each.name.slice(0, each.name.lastIndexOf('.')));
  const around = types.classes.enclosing(owner).map(({ binaryName }) => binaryName);
  return [...around, ...imported].map((each) => named(types.classes.entry(each)?.binaryName ?? each));
}

/** The field that a bare name means, if it is no variable. */
export function fieldNamed(name: string, scope: MethodContext): Field | undefined {
  if (scope.variables.has(name)) return undefined;
  const own = scope.types.as(scope.self?.type ?? named(scope.home.binaryName), scope.owner.binaryName);
  for (const type of [own ?? [], staticOwners(name, scope)].flat()) {
    const field = fieldsOf(type, scope).find(({ variable }) => variable.name === name);
    if (field) return field;
  }
  return undefined;
}

/** The class that an expression names, if it is a class's name and not a value. */
export function classNamed(node: Node, scope: MethodContext): Type | undefined {
  const written = dottedName(node);
  const head = written?.split('.')[0];
  if (!written || scope.variables.has(head!) || fieldNamed(head!, scope)) return undefined;
  const name = scope.types.className(written, scope.owner);
  if (scope.types.isClass(name)) return named(name);
  // Of a library that is not known, only the spelling tells a class from a constant.
  const isInKnown = node.kind === 'field' && classNamed(node.target, scope) !== undefined;
  return /^\p{Lu}.*\p{Ll}/u.test(lastName(written)) && !isInKnown && !staticNamed(written, scope)
    ? named(name)
    : undefined;
}

export function enumConstant(name: string, type: Type): Value {
  return { ...stringValue(name), type, constant: undefined };
}

function staticMember(type: Type, name: string, scope: MethodContext): Value | undefined {
  const own = scope.types.classOf(type);
  if (own?.syntax.constants.includes(name)) return enumConstant(name, type);
  const field = fieldsOf(type, scope).find(({ variable }) => variable.name === name && isStatic(variable));
  if (field) return scope.walker.constant(field.owner, field.variable);
  return scope.types
    .line(type)
    .map((each) => libraryConstant(each.type.name, name))
    .find(Boolean);
}

function staticNamed(name: string, scope: MethodContext): Value | undefined {
  for (const type of staticOwners(name, scope)) {
    const value = staticMember(type, name, scope);
    if (value) return value;
  }
  return undefined;
}

export function readName({ name }: NodeOf<'name'>, scope: MethodContext): Value {
  const field = fieldNamed(name, scope);
  const value =
    field && !isStatic(field.variable)
      ? readOwn(field, scope)
      : (scope.variables.get(name) ?? staticNamed(name, scope));
  if (!value) throw new Unsupported(`\`${name}\`, which is not in the project`);
  if (value.origin?.hasChanged) throw new Unsupported(`\`${name}\`, a view of a map or a list that has changed since`);
  return value;
}

function readOwn(field: Field, scope: MethodContext): Value {
  // A type handler keeps the class of its values only to hand it to a JSON library.
  if (!scope.self && scope.kind(field) === 'class') return sure(`({} as ${scope.text(field.type)})`, field.type);
  if (!scope.self) throw new Unsupported(`the field ${field.variable.name}`);
  return readFieldOf(scope.self, field, scope);
}

export function readFieldOf(holder: Value, field: Field, scope: MethodContext): Value {
  const kind = scope.kind(holder);
  if (kind === 'enum') return scope.walker.enumField(holder, field.owner, field.variable);
  if (kind !== 'bean') throw new Unsupported(`the field ${field.variable.name} of ${shortName(holder.type)}`);
  return readField(holder, field, scope);
}

export function readMember({ target, name }: NodeOf<'field'>, scope: MethodContext): Value {
  const type = classNamed(target, scope);
  if (type) {
    const value = staticMember(type, name, scope);
    if (!value) throw new Unsupported(`${shortName(type)}.${name}`);
    return value;
  }
  if (target.kind === 'this' && !scope.self)
    return readName({ kind: 'name', name }, scope.inner({ variables: new Map() }));
  const holder = scope.value(target);
  if (holder.type.dimensions > 0 && name === 'length') return sure(`${present(holder)}.length`, INT);
  const field = fieldsOf(holder.type, scope).find(({ variable }) => variable.name === name);
  if (!field) throw new Unsupported(`the field ${name} of ${shortName(holder.type)}`);
  return isStatic(field.variable)
    ? scope.walker.constant(field.owner, field.variable)
    : readFieldOf(holder, field, scope);
}

/** The declared type of a field that an expression names, without reading it. */
export function declaredTypeOf(node: Node, scope: MethodContext): Type | undefined {
  if (node.kind === 'name') return fieldNamed(node.name, scope)?.type;
  if (node.kind !== 'field') return undefined;
  const type = node.target.kind === 'this' ? named(scope.owner.binaryName) : classNamed(node.target, scope);
  return type && fieldsOf(type, scope).find(({ variable }) => variable.name === node.name)?.type;
}

import { Unsupported } from '../java-reader/body/tokens';
import type { JavaClass } from '../java-reader/classes';
import { isIdle, isTrimming, makesMapLazily, plainFieldOf } from '../java-reader/idioms';
import type { Declaration, Node } from '../java-reader/syntax';
import { isPrimitive, named, spell, type Type } from '../java-reader/types';
import { initialValue, instanceFieldsOf, propertiesHolding, type Field } from './beans';
import { callNode } from './calls';
import { sure, type Value } from './code';
import { checkErasure } from './convert';
import { isStatic } from './layouts';
import { noEffects, type MethodContext } from './method-context';
import { readFieldOf } from './names';
import type { BeanProperty } from './target';
import type { Translator } from './translator';

/** Code, or what kept Java code from being translated. */
export type CodeOrFault = { readonly code: string } | { readonly fault: string };

/** One thing that a Java class does to a property, as a shape says it. */
export interface Accessor {
  readonly key: 'defaults' | 'getters' | 'setters' | 'trimmed';
  readonly name: string;
  readonly type: Type;
  readonly owner: JavaClass;
  /** The field or method that does it. */
  readonly declaration: Declaration;
  readonly outcome: CodeOrFault;
}

/** Translates what needs nothing from its caller. */
export function attempt(scope: MethodContext, write: (scope: MethodContext) => string): CodeOrFault {
  const inner = scope.inner({ effects: noEffects() });
  try {
    const code = write(inner);
    checkErasure(inner);
    if (inner.effects.needs.has('json')) return { fault: 'JSON outside a type handler' };
    return inner.effects.needs.size > 0 || inner.effects.isAsync
      ? { fault: 'the database, outside a mapper' }
      : { code };
  } catch (error) {
    if (error instanceof Unsupported) return { fault: error.message };
    throw error;
  }
}

function arrow(
  type: Type,
  name: string,
  scope: MethodContext,
  body: (self: Node, scope: MethodContext) => Value,
  more = '',
): CodeOrFault {
  return attempt(
    scope,
    (inner) => `(${name}: ${inner.text(type)}${more}) => ${body(inner.hold(sure(name, type)), inner).code}`,
  );
}

/** What a bean's class does to its properties. Getters are translated only for the names that `isRead` accepts. */
export function beanAccessors(
  found: JavaClass,
  isRead: (property: BeanProperty) => boolean,
  translator: Translator,
): Accessor[] {
  const scope = translator.scopeIn(found);
  const type = named(found.binaryName);
  const fields = instanceFieldsOf(type, scope);
  const holders = new Map<string, [Field, isShared: boolean]>();
  for (const field of fields) {
    attempt(scope, (inner) => {
      const all = propertiesHolding(field, type, inner);
      for (const { name } of all) holders.set(name, [field, all.length > 1]);
      return '';
    });
  }
  const methods = translator.layouts
    .methodsOf(type)
    .filter(({ method }) => !isStatic(method) && method.body !== undefined);
  return [...translator.host.propertiesOf(type).values()].flatMap((property) => {
    const { name, computedBy } = property;
    const [field, isShared] = holders.get(name) ?? [];
    const all: Accessor[] = [];
    const add = (key: Accessor['key'], owner: JavaClass, declaration: Declaration, outcome: CodeOrFault): unknown =>
      all.push({ key, name, type: property.type, owner, declaration, outcome });

    const initial = field && !isShared && attempt(scope, (inner) => initialCode(initialValue(field, type, inner)));
    if (initial && !('code' in initial && initial.code === '')) add('defaults', field.owner, field.variable, initial);
    if (isShared && isRead(property)) {
      add(
        'getters',
        field!.owner,
        field!.variable,
        arrow(type, 'self', scope, (self, inner) => readFieldOf(inner.value(self), field!, inner)),
      );
    } else if (computedBy && isRead(property) && !makesMapLazily(computedBy)) {
      // A missing map reads as an empty one, so the getter that makes one is not needed.
      add(
        'getters',
        property.owner,
        computedBy,
        arrow(type, 'self', scope, (self, inner) => inner.value(callNode(self, computedBy.name, []))),
      );
    }

    const setter = methods.find(
      ({ method, parameters: [only, second] }) =>
        method.name.toLowerCase() === `set${name.toLowerCase()}` &&
        only &&
        !second &&
        spell(only) === spell(property.type),
    );
    if (setter && field && isTrimming(setter.method, field.variable.name))
      add('trimmed', setter.owner, setter.method, { code: '' });
    else if (setter && !isIdle(setter.method) && !(field && plainFieldOf(setter.method) === field.variable.name)) {
      const value: Value = {
        code: 'value',
        type: property.type,
        absent: isPrimitive(property.type) ? undefined : 'null',
      };
      const call = (self: Node, inner: MethodContext): Value => {
        const { code, statement } = inner.value(callNode(self, setter.method.name, [inner.hold(value)]));
        return sure(`(${statement ?? code})`, type);
      };
      add(
        'setters',
        setter.owner,
        setter.method,
        arrow(type, 'self', scope, call, `, value: ${scope.text(property.type)}${value.absent ? ' | null' : ''}`),
      );
    }
    return all;
  });
}

/** It is empty, or only passes its value to the setter that it overrides. */
const initialCode = (value: Value | undefined): string =>
  !value || value.code === 'null'
    ? ''
    : value.constant === undefined && !/^'[\w.]*'$/.test(value.code)
      ? `() => ${value.code}`
      : value.code;

/** An enum's fields and methods without parameters, by the names that `isRead` accepts. */
export function enumAccessors(found: JavaClass, isRead: (name: string) => boolean, translator: Translator): Accessor[] {
  const scope = translator.scopeIn(found);
  const type = named(found.binaryName);
  const accessors = new Map<string, Accessor>();
  const add = (
    name: string,
    given: Type,
    owner: JavaClass,
    declaration: Declaration,
    read: (self: Node, scope: MethodContext) => Value,
  ): unknown =>
    accessors.set(name, {
      key: 'getters',
      name,
      type: given,
      owner,
      declaration,
      outcome: arrow(type, 'constant', scope, read),
    });
  for (const field of instanceFieldsOf(type, scope)) {
    const { name } = field.variable;
    if (isRead(name) || isRead(`get${name.charAt(0).toUpperCase()}${name.slice(1)}(`))
      add(name, field.type, found, field.variable, (self, inner) => readFieldOf(inner.value(self), field, inner));
  }
  for (const { method, owner, bindings } of translator.layouts.methodsOf(type)) {
    if (
      isStatic(method) ||
      method.parameters.length > 0 ||
      /^(toString|name|ordinal)$/.test(method.name) ||
      method.returns.name === 'void'
    )
      continue;
    const name = method.name.replace(/^(?:get|is)(\p{Lu})/u, (_, first: string) => first.toLowerCase());
    if (!isRead(`${method.name}(`) && (name === method.name || !isRead(name))) continue;
    add(name, translator.types.resolve(method.returns, owner, bindings), owner, method, (self, inner) =>
      inner.value(callNode(self, method.name, [])),
    );
  }
  return [...accessors.values()];
}

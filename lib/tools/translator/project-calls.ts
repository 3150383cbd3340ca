import { annotationOf } from '../java-reader/annotations';
import { Unsupported } from '../java-reader/body/tokens';
import type { JavaClass } from '../java-reader/classes';
import { isNull, isTrimming, nodesOf, plainFieldOf, withoutCast } from '../java-reader/idioms';
import type { Method, Node, Statement } from '../java-reader/syntax';
import { isPrimitive, named, namesIn, type Type } from '../java-reader/types';
import { fieldsOf, generatedAccessor, lombokChecked, writeField, type Field } from './beans';
import { demanded, mark, member, present, runtime, sure, type Value } from './code';
import { callOnConstant } from './constant-bodies';
import { awaited, constantsOf, fit, noteErased, shortName, supply } from './convert';
import { callOnExample } from './examples';
import type { Call, Candidate } from './invoke';
import { INT, isUnknown, STRING, variable } from './known-types';
import { holderOf, isStatic, type Named, type Placed } from './layouts';
import { libraryHas } from './library';
import { checkHandled } from './library/json';
import { checkBound, checkUntyped } from './library/wrappers';
import type { MethodContext } from './method-context';
import { readFieldOf } from './names';

/** What a call is made on. A static call, or one in a class without state, has only a type. */
export interface Receiver {
  readonly type: Type;
  readonly value?: Value | undefined;
  readonly isSuper?: boolean | undefined;
}

const candidate = (parameters: Type[], returns: Type, apply: Candidate['apply']): Candidate => ({
  parameters,
  isVariadic: false,
  returns,
  apply,
});

/** The project's methods that a call of this name may mean. */
export function projectCandidates(receiver: Receiver, name: string, scope: MethodContext): Candidate[] {
  const { types, walker } = scope;
  const { type, value } = receiver;
  const own = types.classOf(type);
  if (!own) return [];
  const declared = walker.layouts.methodsOf(type, name).flatMap((placed): Candidate[] => {
    const { method, owner } = placed;
    const isClass = walker.layouts.isClass(own) && !isStatic(method);
    if (isClass && method.body !== undefined && !holderOf(walker.layouts.ofClass(own), method)) return [];
    const given = method.typeParameters.map(({ name: each }) => variable(each, placed.bindings.get(each)!.bound));
    const bindings = types.classes.bind(method.typeParameters, owner, given, placed.bindings);
    return [
      {
        parameters: method.parameters.map((each) => types.resolve(each.type, owner, bindings)),
        isVariadic: method.parameters.at(-1)?.isVariadic ?? false,
        returns: types.resolve(method.returns, owner, bindings),
        apply: (call) => (isClass ? callInClass : callInHelper)(receiver, placed, call, given, scope),
      },
    ];
  });
  const generated = [false, true].flatMap((isSetter) => {
    const field = value && generatedAccessor(type, name, isSetter, scope);
    if (!field) return [];
    return candidate(isSetter ? [field.type] : [], isSetter ? type : field.type, ({ values }) => {
      checkNotOverridden(receiver, name, values.length, scope);
      return access(value, field, values[0] && lombokChecked(values[0], field), scope);
    });
  });
  // What Lombok writes implements an interface's method.
  const isAbstract = walker.layouts.methodsOf(type, name).every(({ method }) => method.body === undefined);
  return [
    ...(isAbstract ? [...generated, ...declared] : [...declared, ...generated]),
    ...(own.kind === 'enum' ? enumCandidates(own, value, name) : []),
  ];
}

const access = (bean: Value, field: Field, given: Value | undefined, scope: MethodContext): Value =>
  given ? writeField(bean, field, given, scope, true) : readFieldOf(bean, field, scope);

function enumCandidates(own: JavaClass, value: Value | undefined, name: string): Candidate[] {
  const [type, all] = [named(own.binaryName), constantsOf(own)];
  const ordinal = ({ code }: Value): string => `${runtime('ordinalOf')}(${all}, ${code})`;
  const giving = (returns: Type, code: () => string): Candidate[] => [
    candidate([], returns, () => sure(code(), returns)),
  ];
  if (name === 'values') return giving({ ...type, dimensions: 1 }, () => all);
  if (name === 'valueOf')
    return [
      candidate([STRING], type, ({ values }) => sure(`${runtime('constantOf')}(${all}, ${values[0]!.code})`, type)),
    ];
  if (value && (name === 'name' || name === 'toString')) return giving(STRING, () => `(${demanded(value)} as string)`);
  if (value && name === 'compareTo')
    return [candidate([type], INT, ({ values }) => sure(`(${ordinal(value)} - ${ordinal(values[0]!)})`, INT))];
  return value && name === 'ordinal' ? giving(INT, () => ordinal(value)) : [];
}

/** Plain data does not say of which class it is, so a method that a subclass overrides can't be chosen. */
function checkNotOverridden({ type, isSuper }: Receiver, name: string, count: number, scope: MethodContext): void {
  const own = scope.types.classOf(type)!;
  if (own.syntax.enumConstants.some(({ declared }) => declared?.methods.some((each) => each.name === name)))
    throw new Unsupported(`${name}, which constants of ${own.path.join('.')} override`);
  const isRival = (method: Method): boolean =>
    method.name === name &&
    method.parameters.length === count &&
    method.body !== undefined &&
    plainFieldOf(method)?.toLowerCase() !== name.replace(/^(get|set|is)/, '').toLowerCase();
  const rival = isSuper ? undefined : scope.types.subclassesOf(own).find(({ syntax }) => syntax.methods.some(isRival));
  if (rival) throw new Unsupported(`${own.path.join('.')}.${name}, which ${rival.path.join('.')} overrides`);
}

function callInHelper(
  receiver: Receiver,
  placed: Placed,
  call: Call,
  variables: readonly Type[],
  scope: MethodContext,
): Value {
  const { layouts, host } = scope.walker;
  const { method, owner } = placed;
  const own = scope.types.classOf(receiver.type)!;
  const label = `${owner.path.join('.')}.${method.name}`;
  const dispatched = receiver.value && !isStatic(method) && callOnConstant(own, receiver.value, method, call, scope);
  if (dispatched) return dispatched;
  if (method.body === undefined) throw new Unsupported(`the abstract method ${label}`);
  if (isStatic(method)) return callTranslated(owner, placed, undefined, call, variables, scope);
  if (host.isExample(own) && receiver.value) return callOnExample(receiver.value, placed, call, scope);
  if (!receiver.value) {
    if (!layouts.isStateless(own) || receiver.isSuper) throw new Unsupported(label);
    return callTranslated(own, placed, undefined, call, variables, scope);
  }
  checkNotOverridden(receiver, method.name, method.parameters.length, scope);
  if (layouts.isStateless(owner)) return callTranslated(own, placed, undefined, call, variables, scope);
  const fields = fieldsOf(scope.types.as(receiver.type, owner.binaryName)!, scope);
  const field = fields.find(({ variable: { name } }) => name === plainFieldOf(method) || isTrimming(method, name));
  if (field && !isStatic(field.variable)) {
    const value = access(receiver.value, field, call.values[0], scope);
    if (call.values[0]) return value;
    // An int field may have a getter that gives a long, or an Integer one that unboxes.
    return isPrimitive(call.returns)
      ? sure(fit(value, call.returns, { side: 'out' }, scope), call.returns)
      : { ...value, type: call.returns };
  }
  return callTranslated(owner, placed, receiver.value, call, variables, scope);
}

function callTranslated(
  home: JavaClass,
  { method }: Placed,
  self: Value | undefined,
  call: Call,
  variables: readonly Type[],
  scope: MethodContext,
): Value {
  const found = scope.walker.layouts.ofHelper(home).methods.get(method);
  if (!found) throw new Unsupported(`${home.path.join('.')}.${method.name}`);
  return write(mark('member', home.binaryName, found.name), home, found, self, call, variables, scope);
}

function callInClass(
  receiver: Receiver,
  placed: Placed,
  call: Call,
  variables: readonly Type[],
  scope: MethodContext,
): Value {
  const { layouts } = scope.walker;
  const { method } = placed;
  if (!receiver.value) throw new Unsupported(`${method.name} without an object`);
  const target = receiver.isSuper ? 'super' : present(receiver.value);
  checkUntyped(call, scope);
  if (method.body === undefined) return callStatement(target, receiver.type, placed, call, scope);
  const holder = holderOf(layouts.ofClass(scope.types.classOf(receiver.type)!), method)!;
  if (receiver.isSuper && holderOf(layouts.ofClass(scope.home).parent, method) !== holder)
    throw new Unsupported(`super.${method.name}`);
  const found = holder.methods.get(method)!;
  const isWrapper = scope.kind(receiver) === 'wrapper';
  if (isWrapper) checkBound(call, scope);
  // Where the count of arguments tells the overloads apart, Java's name reads better.
  const rivals = layouts.methodsOf(receiver.type, method.name);
  const isPlain =
    isWrapper &&
    !/^(this|super)$/.test(target) &&
    !libraryHas(receiver.type, method.name, scope.types) &&
    scope.walker.signature(holder.home, method).needs.length === 0 &&
    rivals.every(({ method: { parameters } }) => !parameters.at(-1)?.isVariadic) &&
    rivals.filter(({ parameters }) => parameters.length === method.parameters.length).length === 1;
  const value = write(
    member(target, isPlain ? method.name : found.name),
    holder.home,
    found,
    undefined,
    call,
    variables,
    scope,
  );
  return isWrapper && givesItself(found) ? sure(value.code, receiver.type) : value;
}

/** A wrapper's method that is declared to give its own class, for a chain. */
export const givesItself = ({ method, owner }: Placed): boolean =>
  method.returns.name === owner.syntax.name &&
  method.parameters.every(({ type }) => !/Wrapper/.test(type.name) && type.name !== owner.syntax.name) &&
  !nodesOf(method).some(bringsAnother);

/** It makes an object, or gives or keeps a null. */
function bringsAnother(node: Node | Statement): boolean {
  const mayBeNull = (value: Node | undefined): boolean =>
    value?.kind === 'conditional' ? mayBeNull(value.then) || mayBeNull(value.otherwise) : isNull(withoutCast(value));
  if (node.kind === 'return' || node.kind === 'local' || node.kind === 'assign') return mayBeNull(node.value);
  return node.kind === 'new' || (node.kind === 'reference' && node.name === 'new');
}

function write(
  callee: string,
  home: JavaClass,
  { method }: Named,
  self: Value | undefined,
  call: Call,
  variables: readonly Type[],
  scope: MethodContext,
): Value {
  const { isAsync, needs, takesNull, givesNull, isSure, traits } = scope.walker.signature(home, method);
  if (traits?.has('changesCollection') && call.values.some(({ view }) => view))
    throw new Unsupported(`a view of a map, a list or an array that ${method.name} may change`);
  for (const trait of traits ?? []) scope.effects.traits.add(trait);
  for (const [i, { type }] of method.parameters.entries())
    if (method.typeParameters.some(({ name }) => name === type.name)) noteErased(call.values[i]!, scope);
  if (needs.includes('json')) checkHandled([...call.values.map(({ type }) => type), call.returns], scope);
  const codes = call.values.map((value, i) => {
    if (!method.parameters[i]!.isVariadic)
      return fit(value, call.parameters[i]!, { side: 'in', takes: takesNull[i] ? 'undefined' : undefined }, scope);
    if (call.rest) return value.code.slice(1, -1);
    // Java's method would be given null, and here it is given no values.
    return value.absent ? `...(${value.code} ?? [])` : `...${value.code}`;
  });
  const list = [...(self ? [present(self)] : []), ...needs.map((need) => supply(need, scope)), ...codes].filter(
    Boolean,
  );
  const declared = method.parameters.flatMap(({ type }) => namesIn(type));
  const given = variables.map(call.inferred);
  const isUntold = method.typeParameters.some(({ name }) => !declared.includes(name)) && !given.some(isUnknown);
  const code = `${callee}${isUntold ? `<${given.map((type) => scope.text(type)).join(', ')}>` : ''}(${list.join(', ')})`;
  const isGeneric = method.typeParameters.some(({ name }) => namesIn(method.returns).includes(name));
  return {
    code: isAsync ? awaited(code, scope) : code,
    type: call.returns,
    absent: givesNull ? 'null' : undefined,
    isSure: isPrimitive(call.returns) || isSure,
    isWide: isGeneric && call.values.some(({ isWide }) => isWide),
  };
}

/** A mapper's method that runs a statement. */
function callStatement(
  target: string,
  mapper: Type,
  { method, parameters }: Placed,
  call: Call,
  scope: MethodContext,
): Value {
  const { returns } = call;
  const rivals = scope.walker.layouts.methodsOf(mapper, method.name).filter((each) => each.method.body === undefined);
  const kind = scope.types.kind(returns);
  if (rivals.length > 1 || target === 'super') throw new Unsupported(`the overloaded statement ${method.name}`);
  if (
    annotationOf(method, 'MapKey', 'Flush') ||
    [returns, ...parameters].some((type) => type.name !== 'void' && scope.types.kind(type) === 'other')
  )
    throw new Unsupported(`the statement ${method.name}, which gives ${shortName(returns)}`);
  const codes = call.values.map((value, i) => fit(value, call.parameters[i]!, { side: 'out' }, scope));
  const isNeverNull = isPrimitive(returns) || /^(list|set|collection|array|instance)$/.test(kind);
  const code = awaited(`${member(target, method.name)}(${codes.join(', ')})`, scope);
  return { code, type: returns, absent: isNeverNull ? undefined : 'null', isSure: isNeverNull };
}

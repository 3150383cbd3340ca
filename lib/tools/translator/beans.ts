import { propertyKey, stringLiteral } from '../codegen';
import { annotationOf } from '../java-reader/annotations';
import { stepsOfConstructor, valueOf } from '../java-reader/body/subset';
import { Unsupported } from '../java-reader/body/tokens';
import type { JavaClass } from '../java-reader/classes';
import { assignsField, callsOf, fieldNameOf, isNull, isOnSelf, isTrimming, plainFieldOf } from '../java-reader/idioms';
import { statementsOf } from '../java-reader/search';
import {
  type Constructor,
  type Declaration,
  type Method,
  type Variable,
  nodesIn,
  type Node,
  type Statement,
} from '../java-reader/syntax';
import { isPrimitive, type Bindings, type Type } from '../java-reader/types';
import { demanded, isPath, member, present, runtime, type Value } from './code';
import { fit, shortName } from './convert';
import { isStatic } from './layouts';
import type { MethodContext } from './method-context';
import type { BeanProperty } from './target';

// A bean is plain data here. What its Java class would do for it is done where its properties are read and set.

export interface Field {
  readonly variable: Variable;
  readonly owner: JavaClass;
  readonly bindings: Bindings;
  readonly type: Type;
}

/** A type's own fields, and then those that it inherits. */
export function fieldsOf(type: Type, { types }: MethodContext): Field[] {
  return types.line(type).flatMap(
    ({ class: owner, bindings }) =>
      owner?.syntax.fields.map((variable) => ({
        variable,
        owner,
        bindings,
        type: types.resolve(variable.type, owner, bindings),
      })) ?? [],
  );
}

export const instanceFieldsOf = (type: Type, scope: MethodContext): Field[] =>
  fieldsOf(type, scope).filter(({ variable }) => !isStatic(variable));

/** The properties that hold a field. There are two where its getter and setter have another name than its own. */
export function propertiesHolding({ variable }: Field, type: Type, scope: MethodContext): BeanProperty[] {
  const all = [...scope.walker.host.propertiesOf(type.bound ?? type).values()];
  const isAlias = ({ declaration, computedBy, owner }: BeanProperty): boolean =>
    computedBy !== undefined &&
    !owner.syntax.fields.includes(declaration as Variable) &&
    plainFieldOf(computedBy) === variable.name &&
    owner.syntax.methods.some(
      (each) => each.name === computedBy.name.replace(/^(get|is)/, 'set') && plainFieldOf(each) === variable.name,
    );
  const found = all.filter((each) => each.declaration === variable || isAlias(each));
  if (found.length === 0) throw new Unsupported(`the hidden field ${variable.name}`);
  return found;
}

function isTrimmed({ variable: { name }, owner }: Field): boolean {
  return owner.syntax.methods.some(
    (method) => method.name.toLowerCase() === `set${name.toLowerCase()}` && isTrimming(method, name),
  );
}

/** `this.field = value` or `setField(value)`. */
export function assignmentIn(statement: Statement): { name: string; value: Node; isSetter: boolean } | undefined {
  const node = statement.kind === 'expression' ? statement.value : undefined;
  if (node?.kind === 'assign' && node.operator === '') {
    const { target, value } = node;
    const isField = target.kind === 'name' || (target.kind === 'field' && target.target.kind === 'this');
    return isField ? { name: target.name, value, isSetter: false } : undefined;
  }
  if (node?.kind !== 'call' || (node.target && !/this|super/.test(node.target.kind)) || node.arguments.length !== 1)
    return undefined;
  const name = /^set(.+)/.exec(node.name)?.[1]!.replace(/^./, (first) => first.toLowerCase());
  return name ? { name, value: node.arguments[0]!, isSetter: true } : undefined;
}

/** The statements of a class's constructor without parameters, if it is written out. */
export function emptyConstructorOf({ syntax }: JavaClass): readonly Statement[] {
  const empty = syntax.constructors.find(({ parameters }) => parameters.length === 0);
  return empty ? stepsOfConstructor(empty) : [];
}

/** What a field starts as, by its initializer or as a primitive. */
export function declaredValue({ variable, owner, bindings, type }: Field, scope: MethodContext): Value | undefined {
  if (variable.initializer && !isNull(variable.initializer.value)) {
    return settled(valueOf(variable.initializer), type, scope.within(owner, bindings));
  }
  const constant = type.name === 'boolean' ? false : type.name === 'char' ? '\0' : 0;
  return isPrimitive(type)
    ? { code: constant === '\0' ? "'\\0'" : String(constant), type, constant, isSure: true }
    : undefined;
}

/** What a field holds in an object that the constructor without parameters has made. */
export function initialValue(field: Field, type: Type, scope: MethodContext): Value | undefined {
  const line = scope.types.line(type);
  for (const [i, { class: owner, bindings }] of line.entries()) {
    const { name } = field.variable;
    const empty = owner?.syntax.constructors.find(({ parameters }) => parameters.length === 0);
    const above = line.slice(i).flatMap((each) => each.class ?? []);
    if (owner && maySetOutOfSight(name, owner, empty, above))
      throw new Unsupported(`what ${owner.path.join('.')} runs as it is made`);
    if (!owner || !empty || !touches(empty, name)) continue;
    const assignments = emptyConstructorOf(owner).map(assignmentIn);
    if (assignments.includes(undefined)) throw new Unsupported(`the constructor of ${owner.path.join('.')}`);
    const last = assignments.findLast((each) => each!.name === name);
    if (last) return settled(last.value, field.type, scope.within(owner, bindings));
  }
  return declaredValue(field, scope);
}

const isAccessor = (method: string, prefix: string, field: string): boolean =>
  method.toLowerCase() === (prefix + field).toLowerCase();

/** Whether code names a field, its getter or its setter. */
function touches(code: Constructor, field: string): boolean {
  return nodesIn(code.tree()).some((node) =>
    node.kind === 'call'
      ? isAccessor(node.name, 'get', field) || isAccessor(node.name, 'set', field)
      : (node.kind === 'name' || node.kind === 'field') && node.name === field,
  );
}

/** Whether an initializer block may set a field, or a method or another constructor that a constructor calls. */
function maySetOutOfSight(
  field: string,
  owner: JavaClass,
  constructor: Constructor | undefined,
  line: readonly JavaClass[],
): boolean {
  const reached = new Set([...(constructor ? [constructor] : []), ...owner.syntax.instanceBlocks]);
  const isPlainSetter = (method: Method): boolean =>
    isAccessor(method.name, 'set', field) && (plainFieldOf(method) === field || isTrimming(method, field));
  for (const code of reached) {
    for (const { name, arguments: values } of callsOf(code).filter(isOnSelf)) {
      const holders = name === 'this' ? [owner] : name === 'super' && values.length > 0 ? line.slice(1) : [];
      const methods = line.flatMap(({ syntax }) =>
        syntax.methods.filter((each) => each.name === name && !isPlainSetter(each)),
      );
      for (const each of [...holders.flatMap(({ syntax }) => syntax.constructors), ...methods]) reached.add(each);
    }
  }
  return [...reached].some((code) => code !== constructor && mayChange(code, field));
}

/** Whether code may assign to a field, call its setter, or fill what it holds. */
function mayChange(code: Constructor, field: string): boolean {
  const isField = (node: Node | undefined): boolean =>
    node?.kind === 'call' ? isAccessor(node.name, 'get', field) : fieldNameOf(node, code) === field;
  return (
    !statementsOf(code) ||
    assignsField(code, field) ||
    callsOf(code).some(
      ({ name, target }) => isAccessor(name, 'set', field) || (/^(add|put|set|append)/.test(name) && isField(target)),
    )
  );
}

/** A value for a field. A constant is written out, so that it can be read while the files still load. */
function settled(node: Node, type: Type, scope: MethodContext): Value {
  const value = scope.value(node, type);
  const { constant } = value;
  if (constant !== undefined && scope.text(type) === typeof constant)
    return {
      code: typeof constant === 'string' ? stringLiteral(constant) : String(constant),
      type,
      constant,
      isSure: true,
    };
  return {
    ...value,
    code: fit(value, type, { side: 'out', takes: 'null' }, scope),
    type,
    constant: undefined,
    isWide: false,
  };
}

export function readField(holder: Value, field: Field, scope: MethodContext): Value {
  const { type } = field;
  const bean = holder.fields ? { ...holder, code: `(${holder.code} as ${scope.text(holder.type)})` } : holder;
  const names = propertiesHolding(field, bean.type, scope).map(({ name }) => name);
  if (names.length > 1 && !isPath(bean.code))
    throw new Unsupported(`the field ${field.variable.name}, which has two names`);
  const stored =
    names.length > 1
      ? `(${names.map((name) => member(present(bean), name)).join(' ?? ')})`
      : member(present(bean), names[0]!);
  const initial = initialValue(field, bean.type, scope);
  for (const subclass of scope.types.subclassesOf(scope.types.classOf(bean.type)!)) {
    if (subclass.syntax.fields.some(({ name, initializer }) => name === field.variable.name && initializer))
      throw new Unsupported(`${field.variable.name}, which starts as something else in ${subclass.path.join('.')}`);
  }
  if (initial && isPrimitive(type)) return { code: `(${stored} ?? ${initial.code})`, type, isSure: true };
  const made = scope.text(type) + (initial?.absent ? ' | null' : '');
  const code = !initial
    ? stored
    : initial.constant === undefined
      ? `${runtime('initialized')}(${present(bean)}, '${names[0]}', (): ${made} => ${initial.code})`
      : `${runtime('orInitial')}(${stored}, ${initial.code})`;
  const value = { code, type, absent: initial ? 'null' : 'undefined' } as const;
  return isTrimmed(field) ? { code: `${runtime('trimOrNull')}(${code})`, type, absent: 'null', stored: code } : value;
}

export function objectLiteral(fields: ReadonlyMap<string, string>, type: Type): Value {
  const entries = [...fields].map(([name, code]) => (name === code ? name : `${propertyKey(name)}: ${code}`));
  return { code: `({ ${entries.join(', ')} })`, type, fields, isSure: true, needsType: true };
}

/** The code that a field stores for a value. */
export const storedCode = (value: Value, { type }: Field, scope: MethodContext): string =>
  fit(value, type, { side: 'out', takes: isPrimitive(type) ? undefined : 'null' }, scope);

/** Sets a field. As an expression it gives the bean, as a chained setter does. */
export function writeField(bean: Value, field: Field, value: Value, scope: MethodContext, bySetter = false): Value {
  const given = storedCode(value, field, scope);
  const code = bySetter && isTrimmed(field) ? `${runtime('trimOrNull')}(${given})` : given;
  const names = propertiesHolding(field, bean.type, scope).map(({ name }) => name);
  if (names.length > 1 && !/^[\w.]+$/.test(code))
    throw new Unsupported(`the field ${field.variable.name}, which has two names`);
  const changes = names.map((name) => [name, code] as const);
  // A literal's values are worked out in their order, so the last to be set comes last.
  if (bean.fields && !names.some((name) => bean.fields!.get(name)?.includes('await '))) {
    const earlier = [...bean.fields].filter(([name]) => !names.includes(name));
    return objectLiteral(new Map([...earlier, ...changes]), bean.type);
  }
  const all = `Object.assign(${present(bean)}, ${objectLiteral(new Map(changes), bean.type).code})`;
  const statement = names.length > 1 ? all : `${member(present(bean), names[0]!)} = ${code}`;
  return { code: `(${all} as ${scope.text(bean.type)})`, type: bean.type, isSure: true, statement };
}

/** Other libraries' annotations of this name check nothing. */
export function isLombokNonNull(declared: Declaration, { file }: JavaClass): boolean {
  const written = annotationOf(declared, 'NonNull')?.name;
  const imported = file.outline.imports.map(({ name }) => name);
  const full = written?.includes('.') ? written : imported.find((name) => name.endsWith('.NonNull'));
  return written !== undefined && (full ? full === 'lombok.NonNull' : imported.includes('lombok.*'));
}

/** A value on its way through a setter, a constructor or a builder that Lombok writes. */
export function lombokChecked(value: Value, { variable, owner }: Field): Value {
  return isLombokNonNull(variable, owner)
    ? { ...value, code: demanded(value), absent: undefined, isSure: true }
    : value;
}

const capital = (name: string): string => name.charAt(0).toUpperCase() + name.slice(1);

/** The field behind a getter or setter that Lombok or a record writes. */
export function generatedAccessor(
  type: Type,
  name: string,
  isSetter: boolean,
  scope: MethodContext,
): Field | undefined {
  return instanceFieldsOf(type, scope).find(({ variable, owner }) => {
    if (owner.kind === 'record') return !isSetter && variable.name === name;
    const annotations = isSetter ? ['Data', 'Setter'] : ['Data', 'Value', 'Getter'];
    if (![variable, owner.syntax].some((each) => annotationOf(each, ...annotations))) return false;
    if (annotationOf(owner.syntax, 'Accessors')?.elements.has('fluent')) return variable.name === name;
    const isFlag = variable.type.name === 'boolean';
    const stem = capital(isFlag ? variable.name.replace(/^is(?=\p{Lu})/u, '') : variable.name);
    return name === (isSetter ? 'set' : isFlag ? 'is' : 'get') + stem;
  });
}

/** The property that a getter's reference means to MyBatis-Plus. */
export function referencedProperty(type: Type, getter: string, scope: MethodContext): BeanProperty {
  const stem = /^(?:get|is)(.+)/.exec(getter)?.[1]?.toLowerCase();
  const all = [...scope.walker.host.propertiesOf(type).values()];
  const found = all.find(({ name }) => name.toLowerCase() === stem) ?? all.find(({ name }) => name === getter);
  if (!found) throw new Unsupported(`${shortName(type)}::${getter}, which is no property`);
  return found;
}

import { EXCEPTION_PARENTS } from '../../addons/java/exceptions';
import { annotationOf } from '../java-reader/annotations';
import { stepsOfConstructor } from '../java-reader/body/subset';
import { Unsupported } from '../java-reader/body/tokens';
import type { JavaClass } from '../java-reader/classes';
import { plainFieldOf } from '../java-reader/idioms';
import { lastName, type Constructor, type Node, type NodeOf, nodesIn } from '../java-reader/syntax';
import { isPrimitive, named, type Type } from '../java-reader/types';
import {
  assignmentIn,
  declaredValue,
  emptyConstructorOf,
  initialValue,
  instanceFieldsOf,
  isLombokNonNull,
  lombokChecked,
  objectLiteral,
  propertiesHolding,
  storedCode,
  writeField,
  type Field,
} from './beans';
import { isPath, mark, runtime, sure, type Value } from './code';
import { shortName } from './convert';
import { invoke, type Candidate } from './invoke';
import { isUnknown, knownName, UNKNOWN, variable } from './known-types';
import { libraryCandidates } from './library';
import type { MethodContext } from './method-context';

/** `new X(…)`. */
export function construct(node: NodeOf<'new'>, scope: MethodContext, expected?: Type): Value {
  const written = scope.type(node.type);
  const { types } = scope;
  const own = types.classOf(written);
  // An entity may be named like an exception, as a log of errors is.
  const root = own ? types.libraryParent(written) : written;
  if (/(Exception|Error|Throwable)$/.test(root?.name ?? '')) return exception(node, scope);
  const variables = own?.syntax.typeParameters.map(({ name }) => variable(name));
  const type = node.isDiamond && variables ? named(written.name, ...variables) : written;
  const candidates = own
    ? constructorsOf(own, type, scope)
    : libraryCandidates(written, 'new', types, node.isDiamond ? undefined : written);
  const made = invoke(`new ${shortName(written)}`, candidates, node.arguments, scope, expected);
  if (!node.initializer?.length) return made;
  const name = scope.freeName(lastName(written.name) === 'SQL' ? 'sql' : 'made');
  if (own || nodesIn(node.initializer).some(({ kind }) => kind === 'this')) throw new Unsupported('an anonymous class');
  const inner = scope.inner({
    builder: sure(name, made.type),
    facts: new Set(),
    effects: { ...scope.effects, isAsync: false },
  });
  inner.variables.set(name, inner.builder!);
  const steps = scope.walker.statements(node.initializer, inner);
  if (inner.effects.isAsync) throw new Unsupported('a statement that runs in an initializer block');
  return sure(`${runtime('build')}<${scope.text(made.type)}>(${made.code}, (${name}) => {${steps}})`, made.type);
}

/** Every exception is an Error. Where its message is outside the subset, its class's name stands in. */
export function exception(node: Node, scope: MethodContext): Value {
  const name = node.kind === 'new' ? lastName(node.type.name) : node.kind === 'call' ? node.name : 'Exception';
  const [first] = node.kind === 'new' || node.kind === 'call' ? node.arguments : [];
  let message = `'${first?.kind === 'name' || first?.kind === 'field' ? `${name}: ${first.name}` : name}'`;
  try {
    const value = first && scope.value(first);
    if (value && scope.kind(value) === 'string') message = value.absent ? `${value.code} ?? ${message}` : value.code;
  } catch (error) {
    if (!(error instanceof Unsupported)) throw error;
  }
  const javaClass = node.kind === 'new' ? catchableClass(scope.type(node.type), scope) : undefined;
  const code = javaClass ? `${runtime('exception')}('${javaClass}', ${message})` : `new Error(${message})`;
  return sure(code, named(knownName('Exception')!));
}

/** The library's class that an exception is or extends, unless only a `catch` of every unchecked one takes it. */
function catchableClass(type: Type, { types }: MethodContext): string | undefined {
  const name = lastName((types.classOf(type) ? (types.libraryParent(type) ?? type) : type).name);
  return name === 'RuntimeException' || (EXCEPTION_PARENTS.get(name) === 'RuntimeException' && !CATCHABLE.has(name))
    ? undefined
    : name;
}

/** The classes that everything which throws them says so. */
export const CATCHABLE = new Set(
  'RuntimeException NullPointerException IllegalArgumentException NumberFormatException ArithmeticException DateTimeException DateTimeParseException ParseException'.split(
    ' ',
  ),
);

/** A constructor's parameters, and what it puts in each field. */
export interface Recipe {
  readonly parameters: readonly { readonly name: string; readonly type: Type }[];
  readonly isVariadic: boolean;
  readonly isLomboks?: boolean;
  steps(): readonly (readonly [Field, Node])[];
}

/** The constructors of a bean or an enum, those that Lombok writes included. */
export function recipesOf(own: JavaClass, type: Type, scope: MethodContext): Recipe[] {
  const { syntax } = own;
  const all = instanceFieldsOf(type, scope);
  const { bindings } = scope.types.line(type)[0]!;
  const fields = all.filter(({ owner }) => owner.binaryName === own.binaryName);
  const has = (...names: string[]): boolean => annotationOf(syntax, ...names) !== undefined;
  const isFinal = ({ variable }: Field): boolean => variable.modifiers.has('final') || has('Value');
  const open = fields.filter((field) => !isFinal(field) || !field.variable.initializer);
  const required = open.filter(
    (field) => !field.variable.initializer && (isFinal(field) || annotationOf(field.variable, 'NonNull')),
  );
  const isSilent =
    syntax.constructors.length === 0 && !has('NoArgsConstructor', 'AllArgsConstructor', 'RequiredArgsConstructor');
  const takesAll = own.kind === 'record' || has('AllArgsConstructor') || (isSilent && has('Value', 'Builder'));
  const generated = [
    ...(takesAll ? [open] : []),
    ...(has('RequiredArgsConstructor') || (isSilent && !takesAll)
      ? [has('RequiredArgsConstructor', 'Data') ? required : []]
      : []),
    ...(has('NoArgsConstructor') ? [[]] : []),
  ];
  const stepsOf = ({ parameters, tree }: Constructor): (readonly [Field, Node])[] =>
    stepsOfConstructor({ tree }).map((statement) => {
      const step = assignmentIn(statement);
      const field = all.find(({ variable }) => variable.name === step?.name);
      const setters = step?.isSetter
        ? scope.walker.layouts
            .methodsOf(type)
            .filter(({ method }) => method.name.toLowerCase() === `set${step.name.toLowerCase()}`)
        : [];
      const [first] =
        statement.kind === 'expression' && statement.value.kind === 'assign' ? [statement.value.target] : [];
      const isParameter = first?.kind === 'name' && parameters.some(({ name }) => name === first.name);
      if (!field || isParameter || setters.some(({ method }) => plainFieldOf(method) !== step!.name))
        throw new Unsupported(`a constructor of ${own.path.join('.')} that does more than set fields`);
      return [field, step!.value];
    });
  return [
    ...syntax.constructors.map((each) => ({
      parameters: each.parameters.map(({ name, type }) => ({ name, type: scope.types.resolve(type, own, bindings) })),
      isVariadic: each.parameters.at(-1)?.isVariadic ?? false,
      steps: () => stepsOf(each),
    })),
    ...generated.map((list) => ({
      parameters: list.map(({ variable, type }) => ({ name: variable.name, type })),
      isVariadic: false,
      isLomboks: true,
      steps: () => list.map((field) => [field, { kind: 'name', name: field.variable.name }] as const),
    })),
  ];
}

function constructorsOf(own: JavaClass, type: Type, scope: MethodContext): Candidate[] {
  const { types } = scope;
  const line = types.line(type).flatMap((each) => each.class ?? []);
  const kind = types.kind(type);
  if (kind === 'wrapper') {
    if (
      line.some(
        ({ syntax }) =>
          syntax.constructors.some((each) => stepsOfConstructor(each).length > 0) || syntax.hasInitializerBlock,
      )
    )
      throw new Unsupported(`the constructor of ${own.path.join('.')}`);
    const apply: Candidate['apply'] = ({ returns }) =>
      sure(
        `new ${mark('class', own.binaryName)}${isUnknown(returns) ? '' : scope.text(returns).replace(/^[^<]*/, '')}()`,
        returns,
      );
    return [{ parameters: [], isVariadic: false, returns: type, apply }];
  }
  if (
    kind !== 'bean' ||
    scope.walker.host.isExample(own) ||
    types.libraryParent(type) ||
    line.some(({ syntax }) => syntax.hasInitializerBlock)
  )
    throw new Unsupported(`new ${own.path.join('.')}`);
  for (const parent of line.slice(1)) {
    if (emptyConstructorOf(parent).some((each) => !assignmentIn(each)))
      throw new Unsupported(`the constructor of ${parent.path.join('.')}`);
  }
  return recipesOf(own, type, scope).map((recipe) => ({
    parameters: recipe.parameters.map((each) => each.type),
    isVariadic: recipe.isVariadic,
    returns: type,
    apply({ values, returns }) {
      const inner = scope.within(own, types.line(returns)[0]!.bindings);
      const names = recipe.parameters.map(({ name }) => name);
      const usedIn = (node: Node): string[] =>
        nodesIn(node).flatMap((each) => (each.kind === 'name' && names.includes(each.name) ? [each.name] : []));
      // Java works out the arguments first, from left to right. Only the last step that sets a field counts.
      const steps = recipe
        .steps()
        .filter(([field], i, all) => !all.slice(i + 1).some(([later]) => later.variable === field.variable))
        .sort(([, a], [, b]) => names.indexOf(usedIn(a)[0]!) - names.indexOf(usedIn(b)[0]!));
      const used = steps.flatMap(([, node]) => usedIn(node));
      const isInOrder =
        used.join() === names.join() && steps.every(([, node]) => node.kind === 'name' || !usedIn(node)[0]);
      if (!isInOrder && values.some(({ code }) => code.includes('await ')))
        throw new Unsupported(`a statement among the arguments of new ${own.path.join('.')}`);
      for (const [i, { name }] of recipe.parameters.entries()) {
        const value = values[i]!;
        if (used.filter((each) => each === name).length !== 1 && !isPath(value.code) && value.constant === undefined)
          throw new Unsupported(`a constructor of ${own.path.join('.')} that does more than set fields`);
        inner.variables.set(name, {
          ...value,
          type: isPrimitive(value.type) || value.type.name === 'null' ? recipe.parameters[i]!.type : value.type,
        });
      }
      const fields = instanceFieldsOf(returns, scope);
      const parentType = types.line(returns)[1]?.type;
      let bean = fresh(returns, scope, (field) =>
        field.owner.binaryName === own.binaryName
          ? declaredValue(field, scope)
          : initialValue(field, parentType!, scope),
      );
      for (const [{ variable }, node] of steps) {
        const field = fields.find((each) => each.variable === variable)!;
        const value = inner.value(node, field.type);
        bean = writeField(bean, field, recipe.isLomboks ? lombokChecked(value, field) : value, scope);
      }
      return bean;
    },
  }));
}

const NO_VALUE: Value = { code: 'null', type: named('null'), absent: 'null' };

/** Where an object lacks such a field, it gets what the constructor without parameters would give it. */
function hasDefault(field: Field, type: Type, scope: MethodContext): boolean {
  try {
    return initialValue(field, type, scope) !== undefined;
  } catch (error) {
    if (error instanceof Unsupported) return true;
    throw error;
  }
}

function fresh(type: Type, scope: MethodContext, start: (field: Field) => Value | undefined): Value {
  const entries = instanceFieldsOf(type, scope).flatMap((field) => {
    const value = start(field) ?? (hasDefault(field, type, scope) ? NO_VALUE : undefined);
    return value
      ? propertiesHolding(field, type, scope).map(({ name }) => [name, storedCode(value, field, scope)] as const)
      : [];
  });
  return objectLiteral(new Map(entries), type);
}

/** Lombok's `X.builder().a(1).build()`, in one expression. Nothing, for another call. */
export function built(
  node: NodeOf<'call'>,
  classNamed: (node: Node) => Type | undefined,
  scope: MethodContext,
): Value | undefined {
  if (node.name !== 'build') return undefined;
  const steps: NodeOf<'call'>[] = [];
  let start = node.target;
  for (; start?.kind === 'call' && start.arguments.length === 1; start = start.target) steps.unshift(start);
  const raw = start?.kind === 'call' && start.name === 'builder' && start.target ? classNamed(start.target) : undefined;
  const own = raw && scope.types.classOf(raw);
  if (
    !own ||
    !annotationOf(own.syntax, 'Builder', 'SuperBuilder') ||
    own.syntax.nested.some(({ name }) => /Builder/.test(name))
  )
    return undefined;
  if (own.syntax.constructors.some(({ parameters }) => parameters.length > 0) || own.syntax.instanceBlocks.length > 0)
    throw new Unsupported(`the builder of ${own.path.join('.')}`);
  const type = named(own.binaryName, ...own.syntax.typeParameters.map(() => UNKNOWN));
  const isSet = (field: Field): boolean =>
    field.owner.binaryName === own.binaryName || annotationOf(own.syntax, 'SuperBuilder') !== undefined;
  const isGiven = ({ variable }: Field): boolean => steps.some(({ name }) => name === variable.name);
  const special = instanceFieldsOf(type, scope).find(
    (field) =>
      annotationOf(field.variable, 'Singular') ||
      (isLombokNonNull(field.variable, field.owner) && !isGiven(field) && !annotationOf(field.variable, 'Default')),
  );
  if (special)
    throw new Unsupported(`a builder whose ${special.variable.name} has @Singular, or @NonNull and no value`);
  // A builder passes over a field's initializer, unless that is marked as its default.
  let bean = fresh(type, scope, (field) => {
    const { variable } = field;
    if (!isSet(field) || annotationOf(variable, 'Default') || variable.modifiers.has('final'))
      return declaredValue(field, scope);
    return declaredValue({ ...field, variable: { ...variable, initializer: undefined } }, scope);
  });
  for (const {
    name,
    arguments: [given],
  } of steps) {
    const field = instanceFieldsOf(type, scope).find(({ variable }) => variable.name === name);
    if (!field) throw new Unsupported(`${name} of a builder`);
    bean = writeField(bean, field, lombokChecked(scope.value(given!, field.type), field), scope);
  }
  return bean;
}

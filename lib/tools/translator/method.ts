import { orNull } from '../codegen';
import { annotationOf } from '../java-reader/annotations';
import { bodyOf } from '../java-reader/body/subset';
import { Unsupported } from '../java-reader/body/tokens';
import { evaluate } from '../java-reader/constants';
import { callsOf, isOnSelf, withoutCast } from '../java-reader/idioms';
import { calleesOf, returnedBy } from '../java-reader/search';
import { nodesIn, type Block } from '../java-reader/syntax';
import { isPrimitive, type Type } from '../java-reader/types';
import { isLombokNonNull } from './beans';
import { runtime, runtimeType, sure } from './code';
import { checkErasure, classValue, NEED_TYPES } from './convert';
import { isStatic, type Layout, type Named } from './layouts';
import {
  localName,
  noteAssignments,
  noEffects,
  MethodContext,
  type Need,
  type MethodResult,
  type TranslatedSignature,
  type Walker,
} from './method-context';
import { givesItself } from './project-calls';

/** A method as TypeScript. */
export interface Translated extends TranslatedSignature {
  /** From its type parameters to its return type. */
  readonly head: string;
  readonly body: string;
  /** It gives a type argument of its class, so each subclass needs its own. */
  readonly isPerMapper?: boolean;
  /** What is outside the subset, where it is not translated. */
  readonly fault?: string;
}

const NEVER_NULL = /^(bean|wrapper|mapper|function|property|class|instance|constant)$/;

/** A bean or a wrapper is typed without null, unless the method looks for one. */
function takesNull(name: string, type: Type, body: Block | undefined, scope: MethodContext): boolean {
  if (isPrimitive(type) || scope.text(type) === 'unknown') return false;
  if (!NEVER_NULL.test(scope.types.kind(type)) || scope.assigned.has(name)) return true;
  const isIt = (node: { kind: string; name?: string }): boolean => node.kind === 'name' && node.name === name;
  return nodesIn(body).some((node) =>
    node.kind === 'binary'
      ? [node.left, node.right].some(isIt)
      : node.kind === 'call' && /null|empty/i.test(node.name) && node.arguments.some(isIt),
  );
}

/** `like` is the method that this one overrides, whose callers it has to serve. */
export function translateMethod(layout: Layout, placed: Named, walker: Walker, like?: TranslatedSignature): Translated {
  const { method, owner, bindings, parameters } = placed;
  const { layouts, types } = walker;
  const scope = new MethodContext(walker, owner, layout.home, bindings);
  const isClass = (layouts.isClass(layout.home) || walker.host.isExample(layout.home)) && !isStatic(method);
  const hasSelf = !isStatic(method) && !isClass && !layouts.isStateless(layout.home);
  if (isClass || hasSelf) scope.self = sure(isClass ? 'this' : 'self', layout.type);
  const declared = types.resolve(method.returns, owner, bindings);
  const isChained = isClass && types.kind(layout.type) === 'wrapper' && givesItself(placed);
  const result: MethodResult = {
    type: declared,
    side: 'out',
    isStrict: isChained || like?.givesNull === false,
    given: [],
  };
  scope.result = result;

  let [block, body, fault]: [Block | undefined, string, string | undefined] = [undefined, '', undefined];
  let nulls: readonly boolean[] = [];
  const declare = (): void => {
    nulls =
      like?.takesNull ??
      parameters.map(
        (type, i) => !method.parameters[i]!.isVariadic && takesNull(method.parameters[i]!.name, type, block, scope),
      );
    for (const [i, { name }] of method.parameters.entries()) {
      const type = parameters[i]!;
      scope.variables.set(name, {
        code: localName(name),
        type,
        absent: nulls[i] ? 'undefined' : undefined,
        isSure: isPrimitive(type),
        isWide: true,
      });
    }
  };
  const typeArgument = isClass ? typeArgumentIn(placed, scope) : undefined;
  try {
    if (annotationOf(method, 'Transactional')) throw new Unsupported('@Transactional');
    block = asksDatabase(placed, declared) ? { kind: 'block', statements: [] } : bodyOf(method);
    noteAssignments(block, scope);
    declare();
    if (typeArgument)
      body = typeArgument.bound
        ? `return ${runtime('fail')}(new Error('Each mapper says this for itself.'));`
        : `return ${classValue(typeArgument, scope).code};`;
    else if (asksDatabase(placed, declared))
      [body, scope.effects] = ['return dbType;', { ...noEffects(), needs: new Set<Need>(['dbType']) }];
    else body = nullChecks(placed) + walker.statements(block.statements, scope);
    checkErasure(scope);
    if (like && (scope.effects.isAsync > like.isAsync || scope.effects.needs.size > like.needs.length))
      throw new Unsupported('an override that runs statements, where the method that it overrides runs none');
  } catch (error) {
    if (!(error instanceof Unsupported)) throw error;
    fault = error.message;
    scope.effects = { ...noEffects(), isAsync: isClass && types.kind(layout.type) === 'mapper' };
    declare();
  }

  const isAsync = like?.isAsync ?? scope.effects.isAsync;
  const needs = like?.needs ?? [...scope.effects.needs].sort();
  const givesNull =
    !result.isStrict &&
    !isPrimitive(declared) &&
    (fault === undefined
      ? result.given.some(({ absent }) => absent)
      : !/^(list|set|map|collection)$/.test(types.kind(declared)));
  const plain = isChained ? 'this' : scope.text(declared);
  const returns = givesNull ? orNull(plain) : plain;
  const list = [
    ...(hasSelf ? [`self: ${scope.text(layout.type)}`] : []),
    ...needs.map((need) => `${need}: ${NEED_TYPES[need]}`),
    ...method.parameters.map(({ name, isVariadic }, i) => {
      const text = scope.text(parameters[i]!, 'in');
      return `${isVariadic ? '...' : ''}${localName(name)}: ${nulls[i] ? `${runtimeType('Maybe')}<${text}>` : text}`;
    }),
  ];
  const variables = [
    ...(hasSelf ? layout.type.arguments : []),
    ...method.typeParameters.map(({ name }) => bindings.get(name)!),
  ];
  const head = `${typeParameters(variables, scope)}(${list.join(', ')}): ${isAsync ? `Promise<${returns}>` : returns}`;
  // A class's method may be overridden.
  const isSure = !isClass && result.given.length > 0 && result.given.every((each) => each.isSure);
  return {
    head,
    body,
    isSure,
    isAsync,
    needs,
    traits: scope.effects.traits,
    takesNull: nulls,
    givesNull,
    isPerMapper: typeArgument?.bound !== undefined,
    fault,
  };
}

/** What Lombok writes for the parameters that have its `@NonNull`. */
function nullChecks({ method, owner }: Named): string {
  const checked = method.parameters.filter((each) => isLombokNonNull(each, owner));
  return checked.map(({ name }) => `${runtime('required')}(${localName(name)});\n`).join('');
}

export function typeParameters(
  variables: readonly Type[],
  scope: Pick<MethodContext, 'text' | 'types' | 'owner'>,
): string {
  const list = variables.map(({ name, bound }) => {
    const text = bound && scope.text(scope.types.complete(bound, scope.owner));
    return !text || text === 'unknown' ? name : `${name} extends ${text}`;
  });
  return list.length > 0 ? `<${list.join(', ')}>` : '';
}

/**
 * The type argument that a method of a base mapper finds by reflection, as `resolveTypeArguments(getClass(),
 * Base.class)[0]` or `getSuperClassGenericType(getClass(), Base.class, 0)` of a library.
 */
function typeArgumentIn({ method }: Named, { self, types, owner }: MethodContext): Type | undefined {
  const returned = withoutCast(returnedBy(method));
  const isIndexed = returned?.kind === 'index';
  const call = isIndexed ? returned.target : returned;
  if (call?.kind !== 'call' || call.name !== (isIndexed ? 'resolveTypeArguments' : 'getSuperClassGenericType'))
    return undefined;
  const [own, base, third] = call.arguments;
  const context = { owner, member: method };
  const isOwnClass = own?.kind === 'call' && own.name === 'getClass' && isOnSelf(own);
  if (!isOwnClass || base?.kind !== 'class' || calleesOf({ ...context, node: call }, types.classes).length > 0)
    return undefined;
  const index = evaluate(isIndexed ? returned.index : third, context, types.classes);
  return self && types.as(self.type, types.className(base.type.name, owner))?.arguments[Number(index)];
}

/** A static method that asks the application's data source which database it is. */
function asksDatabase({ method }: Named, returns: Type): boolean {
  return (
    isStatic(method) &&
    method.parameters.length === 0 &&
    returns.name.endsWith('.DbType') &&
    callsOf(method).some((call) => call.name === 'getMetaData' && call.arguments.length === 0)
  );
}

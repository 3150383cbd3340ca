import { BindingError } from '../../../base/errors';

import { RowBounds, type MapperMethod, type SqlSession } from '../../../index';
import { builtInType, simpleName } from '../../../jvm/types/built-in-types';
import { mapperClassOf } from '../../../mapping/annotations/mapper-class';
import type { Evidence } from '../evidence';
import { isJavaObject, methodOf, type JavaValue, type RecordedCall, type RecordedParameter } from '../recording/format';
import type { Stage } from '../stage';

type Method = (...args: unknown[]) => unknown;

/** Thrown where there is nothing to call. The evidence says why. */
export class NoMethod extends Error {}

export const isHandlerType = (type: string): boolean => /ResultHandler\b/.test(type);
const isValue = ({ type }: RecordedParameter): boolean => !isHandlerType(type) && !/RowBounds$/.test(type);

/** Finds what a Node caller would call in the place of a recorded method. */
export class MethodFinder {
  readonly #mappers = new Map<unknown, object>();

  constructor(private readonly stage: Stage) {}

  find(call: RecordedCall, session: SqlSession, evidence: Evidence): Method {
    const missing = (): never => {
      evidence.differ({ kind: 'method', path: 'method', java: methodOf(call), node: 'no such method or statement' });
      throw new NoMethod();
    };
    const unjudged = (why: string): never => {
      evidence.skip(why);
      throw new NoMethod();
    };
    if (call.mapper === undefined) {
      if (call.statement === undefined) return unjudged("A flush's writes are judged in the calls that queued them.");
      const isKnown = call.statement.includes('.') ? this.stage.statement(call.statement) : true;
      if (!isKnown && !call.error) return missing();
      return sessionMethod(call.session!, call.statement, session) ?? unjudged(`A session has no ${call.session}.`);
    }
    const name = call.method!;
    const type = this.stage.mapperClasses.get(call.mapper);
    const declared = type && mapperClassOf(type).methods.get(name);
    if (type && (declared ?? name in type.prototype)) {
      const mapper = this.#mapper(session, type, () => session.getMapper(type));
      const isOwnDefault = call.default === true && !call.declaredBy?.startsWith('com.baomidou.');
      if (isOwnDefault) return defaultMethod(mapper, call, declared !== undefined, unjudged);
      const arity = declared?.params?.length;
      const isOtherOverload = arity && !(name in type.prototype) && arity !== call.parameters?.filter(isValue).length;
      if (!isOtherOverload) return (...args) => (Reflect.get(mapper, name) as Method).apply(mapper, args);
      evidence.skip('The class has a method of this name with other parameters, so only the statement was run.');
    }
    if (call.default) return type ? missing() : unjudged('A default method needs a mapper class, and there is none.');
    const namespace = [call.mapper, call.declaredBy].find((each) => each && this.stage.statement(`${each}.${name}`));
    if (namespace === undefined) {
      // Java has no statement for it either.
      return call.error && call.statements.length === 0
        ? unjudged('Neither side has a statement for the method.')
        : missing();
    }
    const method = describeMethod(call, this.stage.statement(`${namespace}.${name}`)!.kind === 'select');
    const key = JSON.stringify([namespace, name, method]);
    const mapper = this.#mapper(session, key, () => session.getMapper(namespace, { [name]: method }));
    return Reflect.get(mapper, name) as Method;
  }

  #mapper(session: SqlSession, key: unknown, make: () => object): object {
    if (session !== this.stage.factory.session) return make();
    if (!this.#mappers.has(key)) this.#mappers.set(key, make());
    return this.#mappers.get(key)!;
  }
}

function sessionMethod(name: string, id: string, session: SqlSession): Method | undefined {
  if (!/^(select(One|List|Map|Cursor)?|insert|update|delete)$/.test(name)) return undefined;
  return (...args) => {
    const bounds = args.find((arg) => arg instanceof RowBounds);
    const handler = args.find((arg) => typeof arg === 'function');
    const values = args.filter((arg) => !(arg instanceof RowBounds) && typeof arg !== 'function');
    // These may leave the parameter out, before their key or handler.
    const [parameter, key] = name === 'selectMap' && values.length === 1 ? [null, values[0]] : values;
    const rest = name === 'selectMap' ? [key] : name === 'select' ? [handler] : [];
    const options = bounds ? [{ offset: bounds.offset, limit: bounds.limit }] : [];
    return (Reflect.get(session, name) as Method).call(session, id, parameter, ...rest, ...options);
  };
}

/** `migrate` gives each overload a name of its own, and keeps Java's for a statement or for a method that chooses. */
function defaultMethod(
  mapper: object,
  call: RecordedCall,
  isStatement: boolean,
  unjudged: (why: string) => never,
): Method {
  const name = call.method!;
  const invoke = (method: Method, args: unknown[]): unknown => {
    const isVariadic = call.parameters?.at(-1)?.type.endsWith('[]') && method.length === args.length - 1;
    const spreads = isVariadic && method.name.startsWith(name);
    return method.apply(mapper, spreads ? [...args.slice(0, -1), ...((args.at(-1) ?? []) as unknown[])] : args);
  };
  const renamed = (): Method =>
    overloadOf(mapper, call) ??
    unjudged("The method's overloads have other names in Node, and its arguments fit several.");
  return (...args) => {
    if (isStatement) return invoke(renamed(), args);
    try {
      return invoke(Reflect.get(mapper, name) as Method, args);
    } catch (error) {
      // A method that sends statements is async, so what throws at once is the one that chooses.
      if (error instanceof BindingError) return invoke(renamed(), args);
      throw error;
    }
  };
}

function overloadOf(mapper: object, { method: name, parameters = [] }: RecordedCall): Method | undefined {
  const names: string[] = [];
  for (let level = Reflect.getPrototypeOf(mapper); level; level = Reflect.getPrototypeOf(level))
    names.push(...Object.getOwnPropertyNames(level).filter((each) => each.startsWith(name!)));
  const methodNamed = (each: string): Method => Reflect.get(mapper, each) as Method;
  const suffixOf = (each: string): string => each.slice(name!.length);
  const fitting = [...new Set(names)].filter(
    (each) => /^(With|By|All$)/.test(suffixOf(each)) && methodNamed(each).length === parameters.length,
  );
  const labels = parameters.flatMap(({ name: own = '', type }) => [own, simpleName(type.replace(/<.*|\[\]/g, ''))]);
  const isLabelled = (each: string): boolean =>
    labels.some(
      (label) =>
        label.toLowerCase() ===
        suffixOf(each)
          .replace(/^(With|By)/, '')
          .toLowerCase(),
    );
  const [only, other] = fitting.length > 1 ? fitting.filter(isLabelled) : fitting;
  return only !== undefined && other === undefined ? methodNamed(only) : undefined;
}

/** What the Java signature says of a method that has no class here. */
function describeMethod({ parameters = [], returns = '', result }: RecordedCall, isSelect: boolean): MapperMethod {
  const kindOf = (type: string): string | undefined =>
    type.endsWith('[]') && type !== 'byte[]' ? 'list' : builtInType(type.replace(/<.*/, ''))?.kind;
  const values = parameters.filter(isValue);
  const isLone =
    values.length === 1 && values[0]!.param === undefined && !/^(list|set)$/.test(kindOf(values[0]!.type) ?? '');
  const params = isLone ? [] : values.map(({ param, name }, at) => param ?? name ?? `arg${at}`);
  if (returns === 'void') return { params, returns: 'void' };
  if (!isSelect) return { params, returns: /boolean$/i.test(returns) ? 'boolean' : 'count' };
  if (/\.Cursor\b/.test(returns)) return { params, returns: 'cursor' };
  const kind = kindOf(returns);
  if (kind === 'list' || kind === 'set') return { params, returns: kind };
  const mapKey = kind === 'map' ? mapKeyOf(result) : undefined;
  if (mapKey !== undefined) return { params, mapKey };
  const isPage =
    /Page\b/.test(returns.replace(/<.*/, '')) && isJavaObject(result) && (result.items ?? result.fields?.records);
  return { params, returns: isPage ? 'many' : 'one' };
}

/** `@MapKey` is not recorded. It names a property that each value has its key in. */
function mapKeyOf(result: JavaValue | undefined): string | undefined {
  if (!isJavaObject(result) || !result.entries) return undefined;
  const entries = result.entries.flatMap((entry) => ('cut' in entry ? [] : [entry]));
  // A select of one row gives null where it finds none.
  if (entries.length === 0) return 'id';
  const namesOf = ([key, value]: readonly [JavaValue, JavaValue]): string[] => {
    const members = !isJavaObject(value) ? [] : (value.entries ?? Object.entries(value.fields ?? {}));
    return members.flatMap((each) =>
      'cut' in each || JSON.stringify(each[1]) !== JSON.stringify(key) ? [] : (each[0] as string),
    );
  };
  return entries.map(namesOf).reduce((shared, names) => shared.filter((name) => names.includes(name)))[0];
}

import { BindingError, blameStatement } from '../../../base/errors';
import { checkChoice, checkOptionNames } from '../../../base/support/option-checks';
import { defineValue } from '../../../base/support/properties';
import type { Class } from '../../../base/support/values';
import type { ParamSpec } from '../../../mapping/annotations';
import { mapperClassOf } from '../../../mapping/annotations/mapper-class';
import { RETURN_KINDS } from '../../../mapping/annotations/statement-decorators';
import { missing } from '../../../mapping/mapper/catalog';
import type { Statement } from '../../../mapping/mapper/statement';
import { typedId } from '../../../mapping/mapper/typed-ids';
import type { Configuration } from '../../config/configuration';
import { RowBounds } from '../call-options';
import { chooseForMapper } from '../data-source-decorator';
import type { ResultHandler, SelectOptions, SqlSession } from '../sql-session';
import {
  MAPPER_CONTEXT,
  KEEPS_CALL,
  TAKE_ROWS,
  takesRows,
  type KeepsCalls,
  type MapperContext,
} from './mapper-context';
import { loneArgumentType, nameOf, packArguments, type MapperMethod, type MapperMethods } from './method-plan';
import { positionsReadBy } from './positions';

type Method = (...args: unknown[]) => unknown;

export function createClassMapper<T extends object>(
  type: Class<T>,
  session: SqlSession,
  configuration: Configuration,
): T {
  if (typeof type !== 'function') throw new BindingError('getMapper takes a mapper class or a namespace.');
  configuration.ensureMapper(type);
  const { namespaces, methods } = mapperClassOf(type);
  const context = { session, configuration, namespaces };
  const mapper = Object.defineProperty(new type(), MAPPER_CONTEXT, { value: context });
  for (const [name, { returns, implied, mapKey, params, flushes }] of methods) {
    const declared = { returns: returns ?? (mapKey === undefined ? implied : 'map'), mapKey, params };
    const method = flushes ? () => session.flushStatements() : createMethod(name, declared, context);
    defineValue(
      mapper,
      name,
      declared.returns === 'cursor' ? method : besideInherited(mapper, name, method, declared, context),
    );
  }
  // A write in the XML needs no decorator.
  for (const name of namespaces.flatMap((namespace) => statementNames(namespace, configuration))) {
    if (name !== 'then' && Reflect.get(mapper, name) === undefined)
      defineValue(mapper, name, createMethod(name, {}, context));
  }
  chooseForMapper(mapper);
  return mapper;
}

/** Leaves to the base class the calls that are for its other overloads of this name. */
function besideInherited(
  mapper: KeepsCalls,
  name: string,
  method: Method,
  { params = [], returns }: MapperMethod,
  context: MapperContext,
): Method {
  const inherited: unknown = Reflect.get(Reflect.getPrototypeOf(mapper)!, name);
  if (!mapper[KEEPS_CALL] || typeof inherited !== 'function') return method;
  const names = params.map(nameOf);
  return async (...args) => {
    const statement = findStatement(name, context);
    const arity = names.length || positionsReadBy(statement);
    const own = { name, statement, names, hasReturns: returns !== undefined, arity };
    return await (mapper[KEEPS_CALL]!(own, args) ? (inherited as Method).apply(mapper, args) : method(...args));
  };
}

export function createNamespaceMapper(
  namespace: string,
  methods: MapperMethods,
  session: SqlSession,
  configuration: Configuration,
): object {
  const { namespaces } = configuration.mappers.catalog;
  if (!namespaces.has(namespace)) throw new BindingError(missing('namespace', namespace, namespaces.keys()));
  const names = statementNames(namespace, configuration);
  const unknown = Object.keys(methods).find((name) => !names.includes(name));
  if (unknown !== undefined) throw new BindingError(missing(`statement in ${namespace} named`, unknown, names));
  const context = { session, configuration, namespaces: [namespace] };
  const mapper = {};
  for (const name of names) {
    const given = Object.hasOwn(methods, name) ? methods[name]! : {};
    const declared = typeof given === 'string' ? { returns: given } : given;
    checkOptionNames(name, declared, ['returns', 'params', 'mapKey']);
    checkChoice(`What ${name} returns`, declared.returns, RETURN_KINDS);
    const isSelect = findStatement(name, context).kind === 'select';
    const returns = declared.returns ?? (declared.mapKey !== undefined ? 'map' : isSelect ? 'many' : 'count');
    defineValue(mapper, name, createMethod(name, { ...declared, returns }, context));
  }
  return mapper;
}

function statementNames(namespace: string, { mappers }: Configuration): string[] {
  return [...(mappers.catalog.namespaces.get(namespace)?.keys() ?? [])].map((id) => id.slice(namespace.length + 1));
}

function findStatement(name: string, { namespaces, configuration }: MapperContext): Statement {
  const { statements } = configuration.mappers.catalog;
  for (const namespace of namespaces) {
    const statement = statements.get(`${namespace}.${name}`);
    if (statement) return statement;
  }
  const advice = ' Give the method a statement decorator, or add its XML to the mappers.';
  throw new BindingError(missing('statement', `${namespaces[0]}.${name}`, statements.keys()) + advice);
}

function createMethod(name: string, declared: MapperMethod, context: MapperContext): Method {
  if (declared.returns === 'cursor') {
    return (...args) => {
      const statement = findStatement(name, context);
      const { id, parameter, options } = sortArguments(args, statement, declared, context);
      return context.session.selectCursor(id, parameter, options);
    };
  }
  return async (...args) => {
    const statement = findStatement(name, context);
    return await invoke(statement, declared, sortArguments(args, statement, declared, context), context.session);
  };
}

interface SortedArguments {
  /** What the session is asked for. */
  readonly id: string;
  readonly parameter: unknown;
  readonly options: SelectOptions | undefined;
  readonly handler: ResultHandler<unknown> | undefined;
  /** The argument that is returned in place of the rows. */
  readonly page: { [TAKE_ROWS](rows: unknown[]): unknown } | undefined;
}

function sortArguments(
  args: readonly unknown[],
  statement: Statement,
  { params = [] }: MapperMethod,
  { configuration }: MapperContext,
): SortedArguments {
  let options: SelectOptions | undefined;
  let handler: ResultHandler<unknown> | undefined;
  const values: unknown[] = [];
  for (const arg of args) {
    if (arg instanceof RowBounds) options = { ...options, offset: arg.offset, limit: arg.limit };
    else if (arg instanceof AbortSignal) options = { ...options, signal: arg };
    else if (typeof arg === 'function') handler = arg as ResultHandler<unknown>;
    else values.push(arg);
  }
  // An optional signal or bounds that was passed as undefined is no argument, but one that the statement names is.
  while (values.at(-1) === undefined && values.length > Math.max(1, params.length, positionsReadBy(statement)))
    values.pop();
  const page = values.find(takesRows);
  const parameter = packArguments(values, params, configuration.settings.useActualParamName);
  return {
    id: values.length <= 1 ? idFor(statement, params, configuration) : statement.id,
    parameter,
    options,
    handler,
    page,
  };
}

const typedIds = new WeakMap<readonly ParamSpec[], { statement: Statement; id: string }>();

/** A lone unnamed argument is passed as it is, so its type goes with the statement's id. */
function idFor(statement: Statement, params: readonly ParamSpec[], { mappers }: Configuration): string {
  const type = loneArgumentType(params);
  if (type === undefined) return statement.id;
  let known = typedIds.get(params);
  if (known?.statement !== statement) {
    known = { statement, id: typedId(statement.id, { argument: mappers.environment.types.nameOf(type) }) };
    typedIds.set(params, known);
  }
  return known.id;
}

async function invoke(
  statement: Statement,
  { returns, mapKey = '' }: MapperMethod,
  args: SortedArguments,
  session: SqlSession,
): Promise<unknown> {
  const { id, parameter, options, handler, page } = args;
  if (statement.kind !== 'select') {
    if (returns !== undefined && returns !== 'count' && returns !== 'boolean' && returns !== 'void') {
      throw blameStatement(
        new BindingError(
          `A write gives a count, so it can't return '${returns}'. For RETURNING, use a select with affectData.`,
        ),
        statement,
      );
    }
    const count = await session.update(id, parameter, options);
    return returns === 'void' ? undefined : returns === 'boolean' ? count > 0 : count;
  }
  if (handler) return session.select(id, parameter, handler, options);
  switch (returns) {
    case 'one':
      return await session.selectOne(id, parameter, options);
    case 'many':
    case 'list': {
      const rows = await session.selectList(id, parameter, options);
      return page && returns === 'many' ? page[TAKE_ROWS](rows) : rows;
    }
    case 'set':
      return new Set(await session.selectList(id, parameter, options));
    case 'map':
      return await session.selectMap(id, parameter, mapKey, options);
    case 'void':
      return void (await session.selectList(id, parameter, options));
    default:
      throw blameStatement(
        new BindingError("Say what this select gives, with @Returns('one') or @Returns('many')."),
        statement,
      );
  }
}

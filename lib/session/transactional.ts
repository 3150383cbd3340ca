import { types } from 'node:util';
import { BindingError, TransactionError } from '../errors';
import { isObject } from '../support/values';
import { chooseForMethod, dataSourceOfMethod, type Method as AnyMethod } from './data-source-decorator';
import { openFactories } from './factory';
import { factoriesOf } from './shared-session';
import type { SqlSessionFactory } from './sql-session-factory';
import { standIn } from './stand-in';
import { checkTransactionOptions, type TransactionOptions } from './transactions/options';

export interface TransactionalOptions extends TransactionOptions {
  /** Default: the one factory that the object has, itself or through its mappers, or else the process's only open one. */
  readonly factory?: SqlSessionFactory | ((self: never) => SqlSessionFactory) | undefined;
}

type AsyncMethod = (...args: never[]) => Promise<unknown>;

export interface TransactionalDecorator {
  <Method extends AsyncMethod>(method: Method, context: ClassMethodDecoratorContext): Method;
  <Method extends AsyncMethod>(target: object, key: string | symbol, descriptor: TypedPropertyDescriptor<Method>): void;
}

/** Runs an async method in `factory.transaction`. */
export function Transactional({ factory, ...options }: TransactionalOptions = {}): TransactionalDecorator {
  checkTransactionOptions(options);
  const wrap = (method: unknown): AsyncMethod => {
    if (typeof method !== 'function') throw new BindingError('@Transactional goes on an async method.');
    const wrapper = async function (this: never, ...args: never[]): Promise<unknown> {
      const chosen = typeof factory === 'function' ? factory(this) : (factory ?? findFactory(this));
      return await chosen.transaction((): unknown => Reflect.apply(method, this, args), options);
    };
    // The data source is chosen before the transaction begins, whichever decorator is written first.
    const name = dataSourceOfMethod.get(method);
    return name === undefined
      ? standIn(method, wrapper)
      : (chooseForMethod(name, standIn(method, wrapper) as AnyMethod) as AsyncMethod);
  };
  return ((target: unknown, context: unknown, descriptor?: PropertyDescriptor) =>
    isObject(context)
      ? wrap(target)
      : void Object.assign(descriptor ?? {}, { value: wrap(descriptor?.value) })) as TransactionalDecorator;
}

function findFactory(self: unknown): SqlSessionFactory {
  const open = [...openFactories].flatMap((reference) => reference.deref() ?? []);
  const own = factoriesIn(self, open.length > 1 ? SEARCH_DEPTH : 1);
  const candidates = own.size > 0 ? [...own] : open;
  if (candidates.length === 1) return candidates[0]!;
  throw new TransactionError(
    `@Transactional found ${candidates.length} factories. Name one: @Transactional({ factory: (self) => … }).`,
  );
}

/** Far enough for a service that holds repositories, which hold mappers. */
const SEARCH_DEPTH = 3;

/** The factories of an object's properties. Where it has none, those of the objects that it holds, and so on. */
function factoriesIn(self: unknown, depth: number): Set<SqlSessionFactory> {
  const found = new Set<SqlSessionFactory>();
  let holders = new Set(isObject(self) ? [self] : []);
  for (let level = 0; level < depth && found.size === 0; level++) {
    // A getter may do anything, so only stored values are looked at.
    const stored = [...holders].flatMap((holder) =>
      types.isTypedArray(holder) ? [] : Object.values(Object.getOwnPropertyDescriptors(holder)),
    );
    holders = new Set(stored.map(({ value }): unknown => value).filter(isObject));
    for (const holder of holders) if (factoriesOf.has(holder)) found.add(factoriesOf.get(holder)!);
  }
  return found;
}

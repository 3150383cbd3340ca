import { BindingError } from '../../base/errors';
import { isObject } from '../../base/support/values';
import { standIn, withSettingsOf } from '../../base/support/wrap-method';
import { findFactory, noteFound, runWithoutFactory } from './find-factory';
import type { SqlSessionFactory } from './sql-session-factory';
import { checkTransactionOptions, type TransactionOptions } from './transactions/options';

/** The options of `@Transactional`: those of `factory.transaction`, and the factory. */
export interface TransactionalOptions extends TransactionOptions {
  /** Default: the one factory that the object has, itself or through its mappers, or else the process's only open one. */
  readonly factory?: SqlSessionFactory | ((self: never) => SqlSessionFactory) | undefined;
}

type AsyncMethod = (...args: never[]) => Promise<unknown>;

/** Serves as a standard decorator and as an experimental one, on an async method. */
export interface TransactionalDecorator {
  <Method extends AsyncMethod>(method: Method, context: ClassMethodDecoratorContext): Method;
  <Method extends AsyncMethod>(target: object, key: string | symbol, descriptor: TypedPropertyDescriptor<Method>): void;
}

/**
 * Runs an async method in `factory.transaction`. With no factory open, as in a test with mocked mappers, it just runs.
 *
 * @example
 * ```ts
 * class SignUps {
 *   constructor(private readonly users: UserMapper) {}
 *
 *   @Transactional()
 *   async addAll(list: User[]) {
 *     for (const user of list) await this.users.insert(user);
 *   }
 * }
 * ```
 */
export function Transactional({ factory, ...options }: TransactionalOptions = {}): TransactionalDecorator {
  checkTransactionOptions(options);
  const wrap = (method: unknown): AsyncMethod => {
    if (typeof method !== 'function') throw new BindingError('@Transactional goes on an async method.');
    const wrapper = async function (this: never, ...args: never[]): Promise<unknown> {
      const chosen = typeof factory === 'function' ? factory(this) : (factory ?? findFactory(this));
      if (factory === undefined && !chosen) return await runWithoutFactory(() => Reflect.apply(method, this, args));
      const work = (): unknown => {
        if (factory === undefined) noteFound(this);
        return Reflect.apply(method, this, args);
      };
      // The data source is chosen before the transaction begins, whichever decorator is written first.
      return await withSettingsOf(method, this, () => chosen!.transaction(work, options));
    };
    return standIn(method, wrapper);
  };
  return ((target: unknown, context: unknown, descriptor?: PropertyDescriptor) =>
    isObject(context)
      ? wrap(target)
      : void Object.assign(descriptor ?? {}, { value: wrap(descriptor?.value) })) as TransactionalDecorator;
}

import { SessionError } from '../../base/errors';
import type { Class } from '../../base/support/values';
import type { Configuration } from '../config/configuration';
import { BaseSession } from './base-session';
import { checkFound, factoriesOf } from './find-factory';
import type { MapperMethods } from './mappers/method-plan';
import type { SqlSessionFactory } from './sql-session-factory';
import type { ScopeResolver } from './transactions/transactions';
import { lateCall } from './unit-of-work/scope';
import type { UnitScope } from './unit-of-work/unit-of-work';

/** Holds no state, so that all requests can share it. A call joins its transaction, or else commits by itself. */
export class SharedSession extends BaseSession {
  readonly #factory: SqlSessionFactory;
  readonly #scopeResolver: ScopeResolver;

  constructor(configuration: Configuration, factory: SqlSessionFactory, scopeResolver: ScopeResolver) {
    super(configuration);
    this.#factory = factory;
    this.#scopeResolver = scopeResolver;
  }

  override getMapper<T extends object>(target: Class<T> | string, methods?: MapperMethods): T {
    const mapper = super.getMapper(target, methods);
    factoriesOf.set(mapper, this.#factory);
    return mapper;
  }

  commit(): Promise<void> {
    return refuse('commit', 'factory.transaction commits when its function returns.');
  }

  rollback(): Promise<void> {
    return refuse('rollback', 'factory.transaction rolls back when its function throws.');
  }

  close(): Promise<void> {
    return refuse('close', 'factory.close() ends it.');
  }

  protected scope(): UnitScope {
    return this.#scopeResolver.scope();
  }

  protected checkDestination(scope: UnitScope, writes: boolean): void {
    this.#scopeResolver.check(scope);
    if (writes) checkFound(this.#factory, scope);
  }

  protected checkOpen(scope: UnitScope): void {
    if (!scope.isOpen && scope.unit.options.kind === 'transaction') throw lateCall(scope);
  }
}

function refuse(method: string, instead: string): Promise<never> {
  return Promise.reject(new SessionError(`The shared session takes no ${method}(): ${instead}`));
}

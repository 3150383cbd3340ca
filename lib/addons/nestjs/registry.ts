import { Global, Module, type OnApplicationShutdown } from '@nestjs/common';
import { ConfigurationError } from '../../base/errors';
import type { Class } from '../../base/support/values';
import type { FactoryOptions } from '../../runtime/config/options';
import { createSqlSessionFactory } from '../../runtime/session/create-factory';
import type { SqlSessionFactory } from '../../runtime/session/sql-session-factory';

export function refuse(message: string): never {
  throw new ConfigurationError([{ rule: 'invalid-option', message }]);
}

/** The factories of one application. Where two providers have one token Nest takes either in silence, so this refuses. */
export class Registry implements OnApplicationShutdown {
  readonly #names = new Set<string>();
  readonly #factories: SqlSessionFactory[] = [];
  readonly #factoryOfToken = new Map<unknown, string>();

  async open(name: string, options: FactoryOptions | string): Promise<SqlSessionFactory> {
    if (this.#names.has(name))
      refuse(`BatisModule has two factories named "${name}". Import forRoot once, or give each its own name.`);
    this.#names.add(name);
    const factory = await createSqlSessionFactory(options);
    this.#factories.push(factory);
    return factory;
  }

  claim(token: string | symbol | Class, name: string): void {
    const other = this.#factoryOfToken.get(token) ?? name;
    if (other !== name) {
      const label = typeof token === 'function' ? token.name : String(token);
      refuse(
        `${label} is provided by the factories "${other}" and "${name}". ` +
          "Give one of them another token: forFeature([{ provide: 'A_TOKEN', mapper }], name).",
      );
    }
    this.#factoryOfToken.set(token, name);
  }

  async onApplicationShutdown(): Promise<void> {
    await Promise.all(this.#factories.map((factory) => factory.close()));
  }
}

/**
 * Nest 11 gives global modules the greatest distance from the root, and shuts the farthest down last. Nest 10 counts
 * their real distance, and shuts the farthest down first. It calls a provider's factory with its own record as `this`.
 */
function makeRegistry(this: { host?: { distance: number } } | undefined): Registry {
  if (this?.host && this.host.distance < Number.MAX_VALUE) this.host.distance = -1;
  return new Registry();
}

/** Nest makes it once for an application, and shuts it down last. */
export class RegistryModule {}
Module({ providers: [{ provide: Registry, useFactory: makeRegistry }], exports: [Registry] })(RegistryModule);
Global()(RegistryModule);

import type { FactoryProvider, ModuleMetadata, Type } from '@nestjs/common';
import type { Awaitable, Class } from '../../base/support/values';
import type { FactoryOptions } from '../../runtime/config/options';

/** The factory's options, and its name where the application has several. */
export interface BatisModuleOptions extends FactoryOptions {
  readonly name?: string | undefined;
}

/** A provider that gives the factory's options, for `useClass` and `useExisting`. */
export interface BatisOptionsFactory {
  createBatisOptions(name: string): Awaitable<FactoryOptions | string>;
}

/** Where the factory's options come from: one of `useFactory`, `useClass` and `useExisting`. */
export interface BatisAsyncOptions extends Pick<ModuleMetadata, 'imports'> {
  readonly name?: string | undefined;
  readonly useFactory?: (...injected: never[]) => Awaitable<FactoryOptions | string>;
  /** The arguments of `useFactory`. */
  readonly inject?: FactoryProvider['inject'];
  readonly useClass?: Type<BatisOptionsFactory>;
  readonly useExisting?: Type<BatisOptionsFactory>;
}

/** A mapper class, which is its own token, or a mapper class or namespace under another token. */
export type MapperProvider = Class | { readonly provide: string | symbol | Class; readonly mapper: Class | string };

import type { DynamicModule, FactoryProvider, Provider } from '@nestjs/common';
import { checkOptionNames } from '../../base/support/option-checks';
import { describeValue, isArray, isObject, isPlainObject } from '../../base/support/values';
import { isMapperClass } from '../../mapping/annotations/mapper-class';
import type { FactoryOptions } from '../../runtime/config/options';
import type { SqlSessionFactory } from '../../runtime/session/sql-session-factory';
import type { BatisAsyncOptions, BatisModuleOptions, BatisOptionsFactory, MapperProvider } from './options';
import { refuse, Registry, RegistryModule } from './registry';
import { DEFAULT_NAME, getFactoryToken, getSessionToken } from './tokens';

const OPTIONS = Symbol('the options of a SqlSessionFactory');

let modulesMade = 0;

/** NestJS 10 takes two modules for one if their providers read alike, as those of two classes of one name do. */
function distinction(): Provider {
  return { provide: 'BatisModule number', useValue: ++modulesMade };
}

/**
 * Gives a NestJS application its factories and mappers.
 *
 * @example
 * ```ts
 * @Module({ imports: [BatisModule.forRoot({ config }), BatisModule.forFeature([UserMapper])] })
 * class AppModule {}
 * ```
 */
export class BatisModule {
  /** Makes a factory that every module can inject, and closes it when the application shuts down. */
  static forRoot(options: BatisModuleOptions | string): DynamicModule {
    if (typeof options === 'string') return BatisModule.forRoot({ config: options });
    const given: unknown = options;
    if (!isPlainObject(given)) refuse(`forRoot takes a path or options, not ${describeValue(given)}.`);
    const { name, ...rest } = options;
    return BatisModule.forRootAsync({ name, useFactory: () => rest });
  }

  /** As `forRoot`, with options that come from other providers. */
  static forRootAsync(options: BatisAsyncOptions): DynamicModule {
    checkOptionNames('forRootAsync', options, ['name', 'imports', 'inject', 'useFactory', 'useClass', 'useExisting']);
    const name = checkName(options.name);
    const [factoryToken, sessionToken] = [getFactoryToken(name), getSessionToken(name)];
    const open = (registry: Registry, given: FactoryOptions | string | undefined): Promise<SqlSessionFactory> => {
      if (given === undefined) refuse(`forRootAsync got no options for the factory "${name}". Return them.`);
      if (isObject(given) && 'name' in given)
        refuse('The name goes beside useFactory, not among the options it gives.');
      return registry.open(name, given);
    };
    return {
      module: BatisModule,
      global: true,
      imports: [RegistryModule, ...(options.imports ?? [])],
      providers: [
        distinction(),
        ...optionsProviders(options, name),
        { provide: factoryToken, inject: [Registry, OPTIONS], useFactory: open },
        { provide: sessionToken, inject: [factoryToken], useFactory: ({ session }: SqlSessionFactory) => session },
      ],
      exports: [factoryToken, sessionToken],
    };
  }

  /** Provides mappers of the factory of this name to the module that imports it. */
  static forFeature(mappers: readonly MapperProvider[], name?: string): DynamicModule {
    if (!isArray(mappers)) refuse(`forFeature takes an array of mappers, not ${describeValue(mappers)}.`);
    const providers = mappers.map((entry, i) => mapperProvider(entry, i, checkName(name)));
    return {
      module: BatisModule,
      imports: [RegistryModule],
      providers: [distinction(), ...providers],
      exports: providers.map(({ provide }) => provide),
    };
  }
}

function checkName(name: unknown = DEFAULT_NAME): string {
  return typeof name === 'string' && name !== '' ? name : refuse("A factory's name is a string that is not empty.");
}

function optionsProviders({ useFactory, inject, useClass, useExisting }: BatisAsyncOptions, name: string): Provider[] {
  if ([useFactory, useClass, useExisting].filter(Boolean).length !== 1)
    refuse('forRootAsync takes exactly one of useFactory, useClass and useExisting.');
  if (useFactory) return [{ provide: OPTIONS, inject, useFactory: useFactory as FactoryProvider['useFactory'] }];
  if (inject) refuse('inject goes with useFactory. A class gets what it needs through its constructor.');
  const ask = (source: BatisOptionsFactory): unknown => source.createBatisOptions(name);
  return [...(useClass ? [useClass] : []), { provide: OPTIONS, inject: [(useClass ?? useExisting)!], useFactory: ask }];
}

function mapperProvider(entry: MapperProvider, index: number, name: string): FactoryProvider {
  const { provide, mapper } = typeof entry === 'function' ? { provide: entry, mapper: entry } : { ...entry };
  if (!provide || !(typeof mapper === 'string' || isMapperClass(mapper))) {
    const given = typeof mapper === 'function' ? `the class ${mapper.name}` : describeValue(entry);
    const hint = entry === undefined ? ' Files that import each other can cause that.' : '';
    refuse(`forFeature takes classes with @Mapper, or { provide, mapper }, but entry ${index} is ${given}.${hint}`);
  }
  return {
    provide,
    inject: [Registry, getFactoryToken(name)],
    useFactory(registry: Registry, factory: SqlSessionFactory): object {
      registry.claim(provide, name);
      return typeof mapper === 'string' ? factory.getMapper(mapper) : factory.getMapper(mapper);
    },
  };
}

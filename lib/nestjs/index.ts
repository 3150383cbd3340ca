export { BatisModule } from './module';
export type { BatisAsyncOptions, BatisModuleOptions, BatisOptionsFactory, MapperProvider } from './options';
export { getFactoryToken, getSessionToken, InjectFactory, InjectSession } from './tokens';

export { BatisModule } from './addons/nestjs/module';
export type {
  BatisAsyncOptions,
  BatisModuleOptions,
  BatisOptionsFactory,
  MapperProvider,
} from './addons/nestjs/options';
export { getFactoryToken, getSessionToken, InjectFactory, InjectSession } from './addons/nestjs/tokens';

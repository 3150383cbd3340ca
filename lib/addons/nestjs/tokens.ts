import { Inject } from '@nestjs/common';

export const DEFAULT_NAME = 'default';

/** The token of a `SqlSessionFactory`, for `app.get`, `inject` and `overrideProvider`. */
export function getFactoryToken(name = DEFAULT_NAME): string {
  return `SqlSessionFactory(${name})`;
}

/** The token of a factory's shared `session`. */
export function getSessionToken(name = DEFAULT_NAME): string {
  return `SqlSession(${name})`;
}

/** Injects a factory: `constructor(@InjectFactory() factory: SqlSessionFactory)`. */
export function InjectFactory(name?: string): PropertyDecorator & ParameterDecorator {
  return Inject(getFactoryToken(name));
}

/** Injects a factory's shared session: `constructor(@InjectSession() session: SqlSession)`. */
export function InjectSession(name?: string): PropertyDecorator & ParameterDecorator {
  return Inject(getSessionToken(name));
}

export * from './batis-error';
export * from './call-errors';
export * from './database-errors';
export * from './location';
export * from './problems';

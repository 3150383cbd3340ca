// batisjs/java: what translated Java calls where JavaScript's own operators and methods mean something else.
export * from './beans';
export * from './collections';
export * from './jdbc';
export * from './libraries';
export * from './numbers';
export * from './overloads';
export { passOn } from './refusal';
export * from './text';
export * from './time';
export * from './values';

export { defineExample } from './define-example';
export type { Criteria, Criterion, Example, ExampleClass, ExampleColumn } from './types';

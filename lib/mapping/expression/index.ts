export { ExpressionCompiler, type Expression } from './compiler';
export { MapEntry } from '../../jvm/values/collections';
export type { ExpressionContext } from './expression-context';
export { Typed } from './typed';
export type { Statics } from './statics/classes';
export { parseOgnl } from './syntax/parser';
export { childrenOf, type OgnlNode, type Step } from './syntax/tree';

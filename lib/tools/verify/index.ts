export { replay, type ReplayOptions } from './replay';
export type * from './verdict';

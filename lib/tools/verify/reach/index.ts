export { Reach, type Coverage, type Unreached } from './reach';

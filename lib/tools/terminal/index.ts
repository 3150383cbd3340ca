export { colorsFor, type Colors } from './colors';
export { EXIT, runProgram, UsageError } from './exit';
export { Progress } from './progress';
export { count, printable, widthOf } from './words';

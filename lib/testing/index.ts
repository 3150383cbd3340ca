export { sandbox } from './sandbox/sandbox';
export { runScript, type ScriptOptions } from './script/run-script';
export type { ScriptSource } from './script/script-text';

export { sandbox } from './addons/testing/sandbox/sandbox';
export { runScript, type ScriptOptions } from './addons/testing/script/run-script';
export type { ScriptSource } from './addons/testing/script/script-text';

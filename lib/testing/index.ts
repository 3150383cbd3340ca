export { sandbox } from './sandbox/sandbox';
export { runScript, type ScriptOptions, type ScriptSource } from './script/run-script';

import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/** The Java file that records an application's calls. The build puts a copy beside the command's code. */
export function recorderSource(): string {
  return readFileSync(join(__dirname, 'BatisjsRecorder.java'), 'utf8');
}

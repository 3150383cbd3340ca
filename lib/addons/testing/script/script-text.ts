import { isUtf8 } from 'node:buffer';
import { fileURLToPath } from 'node:url';
import { BindingError } from '../../../base/errors';
import { describeValue, isObject } from '../../../base/support/values';
import { decodeText, readBytes } from '../../../base/xml';
import { resolvePath } from '../../../runtime/config/sources/paths';

/** The path or `file:` URL of a script, or its text. `file` is its name in errors. */
export type ScriptSource = string | URL | { readonly sql: string; readonly file?: string | undefined };

export interface ScriptText {
  readonly text: string;
  readonly file: string;
  /** `bytes` has a character for each byte of a file that is not all UTF-8. Its statements are decoded one by one. */
  readonly form: 'given' | 'decoded' | 'bytes';
}

const MAX_BYTES = 64 * 2 ** 20;

export const MYSQL_DUMP = /^-- (?:MySQL|MariaDB) dump /m;
/** What explains bytes that are not UTF-8. Without it, some of another encoding's text could pass for UTF-8. */
const EXPLAINS_BYTES = /\b_binary\s*'|\bset\s+(?:names|character_set_client|client_encoding)\b(?!\W*(?:to\W+)?utf)/i;

export function readScriptText(source: ScriptSource): ScriptText {
  const given: unknown = source;
  if (isObject(given) && typeof given.sql === 'string') {
    const file = typeof given.file === 'string' ? given.file : 'the script';
    return { text: given.sql.replace(/^\ufeff/, ''), file, form: 'given' };
  }
  const path = isObject(given) && given.protocol === 'file:' ? fileURLToPath(String(given.href)) : given;
  if (typeof path !== 'string' || /[\n;]/.test(path)) {
    const what = typeof path === 'string' ? 'SQL itself' : describeValue(given);
    throw new BindingError(`runScript takes a path or { sql: text }, not ${what}.`);
  }
  const file = resolvePath(path);
  const bytes = readBytes(file, MAX_BYTES);
  const text = isUtf8(bytes) ? '' : bytes.toString('latin1').replace(/^\xef\xbb\xbf/, '');
  if (MYSQL_DUMP.test(text) || EXPLAINS_BYTES.test(text)) return { text, file, form: 'bytes' };
  return { text: decodeText(bytes, file), file, form: 'decoded' };
}

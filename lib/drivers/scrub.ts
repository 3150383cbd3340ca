import { types } from 'node:util';
import { BatisError, ConnectionError, DatabaseError } from '../base/errors';
import { isObject } from '../base/support/values';
import type { SqlValue } from './connection';

export const HIDDEN = '…';

/** A server cuts a long value short, so this much of its start is enough to know it by. */
const PREFIX = 16;
const WORD_CHARACTER = /[\p{L}\p{N}_]/u;

/** Hides each of `values` wherever the message quotes it, whole or cut short. */
export function scrubValues(message: string, values: readonly SqlValue[]): string {
  for (const value of values) {
    if (value === null || typeof value === 'boolean' || types.isDate(value)) continue;
    if (typeof value !== 'object') message = hide(message, String(value));
    else if (types.isUint8Array(value)) message = hide(message, Buffer.from(value.subarray(0, 1024)).toString());
    else message = scrubValues(message, value);
  }
  return message;
}

function hide(message: string, value: string): string {
  if (value.trim() === '' || value === HIDDEN) return message;
  const start = value.slice(0, PREFIX);
  for (let at = message.indexOf(start); at >= 0; at = message.indexOf(start, at + 1)) {
    let length = start.length;
    while (length < value.length && message[at + length] === value[length]) length++;
    // A short value, such as `a` or 1, is also part of many a word.
    const inWord = WORD_CHARACTER.test(message[at - 1] ?? '') || WORD_CHARACTER.test(message[at + length] ?? '');
    if (length < 8 && inWord) continue;
    message = message.slice(0, at) + HIDDEN + message.slice(at + length);
  }
  return message;
}

const WORDS = /[\p{L}\p{N}\p{M}\p{So}]+/gu;
/** Shorter pieces are part of too many other words. */
const MIN_PIECE = 4;
const MAX_NAME = 128;
/** Words of pasted conditions that tell nothing, and without which a message can't be read. */
const COMMON_WORDS = new Set('and as by for from in is like not null on or order select to where'.split(' '));
/** The properties of pg's, mysql2's and better-sqlite3's errors that can quote SQL or a value. */
const TEXTS = ['message', 'sql', 'sqlMessage', 'detail', 'hint', 'where', 'internalQuery'];

/** Takes the values of `${}` out of an error and the driver's error behind it, and gives the same error back. */
export function scrubPasted<E>(error: E, pasted: readonly string[]): E {
  // An error that names its statement has been through here, with that statement's own values.
  if (pasted.length === 0 || !(error instanceof BatisError) || error.statement !== undefined) return error;
  if (error instanceof ConnectionError) return error;
  const long = pasted.filter((value) => value.length >= MIN_PIECE);
  const hideParts = error instanceof DatabaseError ? wordHider(pasted) : (text: string) => text;
  for (const each of error instanceof DatabaseError ? [error, error.cause] : [error]) {
    if (!isObject(each)) continue;
    for (const name of TEXTS) {
      const before = each[name];
      if (typeof before !== 'string') continue;
      const after = scrubValues(hideParts(before), long);
      if (name === 'message' && typeof each.stack === 'string')
        Reflect.set(
          each,
          'stack',
          each.stack.replace(before, () => after),
        );
      Reflect.set(each, name, after);
    }
  }
  return error;
}

/** A database quotes whatever part of the SQL it stumbled on, in any case and cut to any length. So each word is hidden. */
function wordHider(values: readonly string[]): (text: string) => string {
  const words = values.flatMap((value) => value.toLowerCase().match(WORDS) ?? []);
  const secrets = new Set(words.filter((word) => !COMMON_WORDS.has(word)));
  const joined = [...secrets].join(' ');
  const isSecret = (word: string, before: string, after: string): boolean => {
    const mayBeCut = /['"`]/.test(before) || /^(?:['"`]|\.\.\.)/.test(after);
    return secrets.has(word) || (mayBeCut && joined.includes(word)) || holdsAny(word, secrets);
  };
  return (text) =>
    text
      .replace(WORDS, (word, at: number) => {
        const end = at + word.length;
        return isSecret(word.toLowerCase(), text[at - 1] ?? '', text.slice(end, end + 3)) ? HIDDEN : word;
      })
      .replace(/…(?:[^\p{L}\p{N}'"…]{0,3}…)+/gu, HIDDEN);
}

/** Whether a value was pasted into the word, as in `log${year}`. */
function holdsAny(word: string, secrets: ReadonlySet<string>): boolean {
  if (word.length > MAX_NAME) return true;
  for (let start = 0; start < word.length; start++) {
    for (let end = start + 1; end <= word.length; end++) {
      const piece = word.slice(start, end);
      if (secrets.has(piece) && (piece.length >= MIN_PIECE || /[^a-z\d]/.test(piece))) return true;
    }
  }
  return false;
}

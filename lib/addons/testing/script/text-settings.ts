import { isUtf8 } from 'node:buffer';
import type { Encoding } from 'iconv-lite';
import { iconv } from '../../../base/support/packages';
import type { SqlSyntax } from '../../../sql/reader/syntax';
import { unquoted, type Word } from '../../../sql/reader/words';
import type { ScriptText } from './script-text';

const UTF8 = /^(?:utf-?8\w*|unicode|sql_ascii|default)$/;
const SETS_CHARSET =
  /^set (?:session |@ @ (?:session \. )?)?(?:names|charset|character set|(?:character_set_client|client_encoding) (?:=|to)) (\S+|@ \S+)(?: collate \S+)?$/;
const SETS_OTHER_CHARSET =
  /^set (?:session |@ @ (?:session \. )?)?(?:character_set_results|collation_connection) = (\S+|@ \S+)$/;
const SAVES = /(?:set|,) (@ \S+) (?:: )?= @ @ (?:session \. )?(character_set_client|sql_mode)\b/g;
const SETS_MODE = /(?:set|,) (?:session |@ @ (?:session \. )?)?sql_mode (?:: )?= (.*)/;
const SETS_STANDARD_STRINGS = /^set (?:session )?standard_conforming_strings (?:=|to) (\w+)$/;

/** Those in which no byte of a character can be taken for a quote or a backslash. MySQL's latin1 is Windows's. */
function encodingOf(charset: string): Encoding | undefined {
  if (charset === 'latin1') return 'cp1252';
  if (/^(?:latin2|koi8[ru]|gb2312|euc_?kr)$/.test(charset)) return charset.replace('_', '');
  return /^(?:cp|win)125\d$/.test(charset) ? `cp${charset.slice(-4)}` : undefined;
}

/** Follows the statements that change how a script's later text is read: its character set and its backslashes. */
export class TextSettings {
  syntax: SqlSyntax;
  #charset = 'utf8';
  readonly #initial: SqlSyntax;
  /** What the script has put in its `@variables`, in order to restore it. */
  readonly #saved = new Map<string, { charset: string; syntax: SqlSyntax }>();

  constructor(syntax: SqlSyntax) {
    this.syntax = this.#initial = syntax;
  }

  /** Takes note of a `SET`. False for one that must not be sent, since all text goes to the server as UTF-8. */
  follow(words: readonly Word[]): boolean {
    const line = words.map((word) => unquoted(word).toLowerCase()).join(' ');
    for (const [, variable] of line.matchAll(SAVES))
      this.#saved.set(variable!, { charset: this.#charset, syntax: this.syntax });
    const mode = SETS_MODE.exec(line)?.[1];
    if (mode !== undefined) {
      const isOff = mode.includes('no_backslash_escapes') && !mode.startsWith('replace');
      this.syntax = this.#saved.get(mode)?.syntax ?? { ...this.#initial, backslashEscapes: !isOff };
    }
    const standard = SETS_STANDARD_STRINGS.exec(line)?.[1];
    if (standard) this.syntax = { ...this.#initial, backslashEscapes: /^(?:off|false|no|0)$/.test(standard) };
    const charset = SETS_CHARSET.exec(line)?.[1];
    if (charset?.startsWith('@')) this.#charset = this.#saved.get(charset)?.charset ?? 'utf8';
    else if (charset) this.#charset = UTF8.test(charset) ? 'utf8' : charset;
    const value = charset ?? SETS_OTHER_CHARSET.exec(line)?.[1];
    return value === undefined || value.startsWith('utf8mb4') || (value.startsWith('@') && line.includes('collation'));
  }

  /** A statement's characters. `refuse` gets the reason if they can't be told. */
  decode(sql: string, form: ScriptText['form'], refuse: (message: string) => never): string {
    const charset = this.#charset;
    if (form === 'given' || (form === 'decoded' && charset === 'utf8') || !/[\u0080-\uffff]/.test(sql)) return sql;
    const bytes = Buffer.from(sql, 'latin1');
    const looksLikeUtf8 = form === 'decoded' || isUtf8(bytes);
    if (charset === 'utf8') {
      if (looksLikeUtf8) return bytes.toString();
      return refuse(
        'This statement has bytes that are not valid UTF-8. If they are binary data, write them in hexadecimal, ' +
          'as mysqldump --hex-blob does. Otherwise save the file as UTF-8.',
      );
    }
    const encoding = encodingOf(charset);
    if (encoding && !looksLikeUtf8) return iconv().decode(bytes, encoding);
    return refuse(
      looksLikeUtf8
        ? `The script sets the character set ${charset}, but this statement is saved as UTF-8. Name UTF-8 in that line.`
        : `Text in the character set ${charset} can't be read. Save the file as UTF-8, and name that in its SET line.`,
    );
  }
}

const UNESCAPED: Readonly<Record<string, string>> = {
  '\\0': '\0',
  '\\b': '\b',
  '\\n': '\n',
  '\\r': '\r',
  '\\t': '\t',
  '\\Z': '\x1a',
  '\\%': '\\%',
  '\\_': '\\_',
};

/** A MySQL string of raw bytes in hexadecimal, unless its bytes are UTF-8 and so can be sent as they are. */
export function hexLiteral(literal: string, { backslashEscapes }: SqlSyntax): string | undefined {
  if (literal[0] !== "'" || isUtf8(Buffer.from(literal, 'latin1'))) return undefined;
  const escapes = backslashEscapes ? /\\[^]|''/g : /''/g;
  const bytes = literal.slice(1, -1).replace(escapes, (escape) => UNESCAPED[escape] ?? escape[1]!);
  return ` X'${Buffer.from(bytes, 'latin1').toString('hex')}'`;
}

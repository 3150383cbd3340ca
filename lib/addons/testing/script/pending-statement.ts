import { commandsOf } from '../../../sql/reader/commands';
import type { SqlSyntax } from '../../../sql/reader/syntax';
import { wordsOf } from '../../../sql/reader/words';

const NEVER_COMPOUND = /^(?:select|insert|replace|update|delete|call|set|use|drop|truncate|rename|grant|revoke)$/;
const ROUTINE = /^(?:procedure|function|trigger|event|package)$/;

/** The statement that is being read from a script, until its delimiter comes. */
export class PendingStatement {
  /** Where its first token is in the script. */
  start = -1;
  /** Its first word and its last token, in lower case. A string counts as its quote. */
  verb = '';
  last = '';
  #sql = '';
  /** The white space and comments since its last token, which are kept only if another follows. */
  #gap = '';
  #depth = 0;
  #namesRoutine = false;
  #hasBegin = false;
  /** No `END` has come since a `;` was found to lie within a body. */
  #isInBody = false;

  get sql(): string {
    return this.#sql;
  }

  get isEmpty(): boolean {
    return this.start < 0;
  }

  /** It can have no body with statements of its own. */
  get isSimple(): boolean {
    if (this.#depth > 0) return false;
    return (
      this.isEmpty || NEVER_COMPOUND.test(this.verb) || (/^(?:create|alter)$/.test(this.verb) && !this.#namesRoutine)
    );
  }

  addGap(text: string): void {
    if (!this.isEmpty) this.#gap += text;
  }

  add(text: string, start: number, isWord: boolean): void {
    if (this.isEmpty) this.start = start;
    this.#sql += this.#gap + text;
    this.#gap = '';
    this.last = isWord ? text.toLowerCase() : text[0]!;
    if (text === '(') this.#depth++;
    else if (text === ')') this.#depth--;
    if (!isWord) return;
    this.verb ||= this.last;
    if (this.last === 'begin') this.#hasBegin = true;
    else if (this.last === 'end') this.#isInBody = false;
    else if (this.#depth === 0 && ROUTINE.test(this.last)) this.#namesRoutine = true;
  }

  /** Whether a `;` would end it, which one in parentheses, or in the body of a routine or trigger, does not. */
  endsAtSemicolon(syntax: SqlSyntax): boolean {
    if (this.#depth > 0 || this.#isInBody) return false;
    if (!this.#hasBegin) return true;
    const words = wordsOf(`${this.#sql};`, syntax);
    this.#isInBody = commandsOf(words, syntax).at(-1)?.words.at(-1) === words.at(-1);
    return !this.#isInBody;
  }
}

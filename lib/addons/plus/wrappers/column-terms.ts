import { SQL_FUNCTIONS } from '../../../sql/functions';

// The expressions that a wrapper takes in a condition, in GROUP BY and in ORDER BY. Such text may come from a request, so a
// term has no comparison, no AND or OR and no subquery. It can't widen a condition, or ask a question about a secret.

export const PART = /(?:[\p{L}_][\p{L}\p{N}_$]*|`[\p{L}\p{N}_$ -]+`|"[\p{L}\p{N}_$ -]+")/u.source;
export const NAME = String.raw`(?!(?:true|false|null)(?![\p{L}\p{N}_$]))${PART}(?:\.${PART}){0,3}`;
/** It holds nothing that could be an escape or a placeholder. A JSON path alone may have a `$`. */
export const STRING = /'(?:[^'\\#$?{}\0]*|\$(?:\.\w+|\[\d+\])*)'/.source;
export const NUMBER = /\d+(?:\.\d+)?(?![\p{L}\p{N}_.])/u.source;

const sticky = (source: string): RegExp => new RegExp(String.raw`\s*(?:${source})`, 'iuy');
const keyword = (source: string): RegExp => sticky(String.raw`(?:${source})(?![\p{L}\p{N}_$])`);

export const UNIT = 'year|quarter|month|week|day|hour|minute|second|epoch|dow';
/** What `cast` and `convert` make. With a length, MySQL would pad a binary to any size. */
const TYPE = String.raw`(?:un)?signed(?:\s+integer)?|char|varchar|text|integer|int|bigint|date|datetime|time|timestamp|(?:decimal|numeric)(?:\s*\(\s*\d{1,2}\s*(?:,\s*\d{1,2}\s*)?\))?`;

const TOKENS = {
  name: sticky(NAME),
  number: sticky(NUMBER),
  literal: sticky(`${STRING}|-?${NUMBER}`),
  call: sticky(String.raw`([a-z_]+)\s*\(`),
  member: sticky(String.raw`->>?\s*${STRING}`),
  product: sticky(String.raw`\*(?![/*])|/(?![/*])`),
  sum: sticky(String.raw`\+|-(?![->])`),
  zero: sticky(String.raw`0(?![\p{L}\p{N}_.])`),
  open: sticky(String.raw`\(`),
  close: sticky(String.raw`\)`),
  comma: sticky(','),
  star: sticky(String.raw`\*`),
  distinct: keyword('distinct'),
  asType: keyword(String.raw`as\s+(?:${TYPE})`),
  conversion: keyword(String.raw`using\s+\w+|,\s*(?:${TYPE})`),
  unitFrom: keyword(String.raw`(?:${UNIT})\s+from`),
  prefixLength: sticky(String.raw`,\s*1\s*,\s*\d+`),
  nullTest: keyword(String.raw`is\s+(?:not\s+)?null`),
  direction: keyword('asc|desc'),
  end: sticky('$'),
};
/** As a name, one of these would be an operator, or the start of a query. */
const KEYWORDS = keyword('select|table|values|with|not|binary|interval|case|exists|any|all|some|next|distinct');
const MAX_DEPTH = 8;

class TermReader {
  #at = 0;
  #depth = 0;

  constructor(private readonly text: string) {}

  takes(token: RegExp): boolean {
    return this.#take(token) !== null;
  }

  /** Operands with arithmetic between them. Only 0 may be added, since `abs(pin - 1234)` would test a guess. */
  term(): boolean {
    if (++this.#depth > MAX_DEPTH) return false;
    let isGood = this.#operand();
    while (isGood) {
      if (this.takes(TOKENS.product)) isGood = this.takes(TOKENS.number) || this.#operand();
      else if (this.takes(TOKENS.sum)) isGood = this.takes(TOKENS.zero) || this.#operand();
      else break;
    }
    this.#depth--;
    return isGood;
  }

  #operand(): boolean {
    if (this.takes(TOKENS.open)) return this.term() && this.takes(TOKENS.close);
    const called = this.#take(TOKENS.call)?.[1]?.toLowerCase();
    if (called !== undefined) return this.#arguments(called) && this.takes(TOKENS.close);
    if (this.takes(KEYWORDS) || !this.takes(TOKENS.name)) return false;
    while (this.takes(TOKENS.member));
    return true;
  }

  #arguments(called: string): boolean {
    if (called === 'cast') return this.term() && this.takes(TOKENS.asType);
    if (called === 'convert') return this.term() && this.takes(TOKENS.conversion);
    if (called === 'extract') return this.takes(TOKENS.unitFrom) && this.term();
    // A sort by the start of a text tells no more than a sort by all of it. One by each letter would spell it.
    if (called === 'substr' || called === 'substring') return this.term() && this.takes(TOKENS.prefixLength);
    if (SQL_FUNCTIONS.get(called)?.untrusted !== 'anywhere') return false;
    if (called === 'count' && this.takes(TOKENS.star)) return true;
    if (/^(?:now|curdate|rand|random)$/.test(called)) return true;
    this.takes(TOKENS.distinct);
    do if (!this.takes(TOKENS.literal) && !this.term()) return false;
    while (this.takes(TOKENS.comma));
    return true;
  }

  #take(token: RegExp): RegExpExecArray | null {
    token.lastIndex = this.#at;
    const match = token.exec(this.text);
    if (match) this.#at = token.lastIndex;
    return match;
  }
}

/** One side of a comparison: a term, or a number, as in `eq('1', 1)`. */
export function isOperand(text: string): boolean {
  const reader = new TermReader(text);
  return (reader.takes(TOKENS.number) || reader.term()) && reader.takes(TOKENS.end);
}

/** Terms or positions. Each but the last, to which the wrapper gives one, may have a direction. */
export function isKeyList(text: string): boolean {
  const reader = new TermReader(text);
  for (;;) {
    if (!reader.takes(TOKENS.number) && !reader.term()) return false;
    reader.takes(TOKENS.nullTest);
    if (reader.takes(TOKENS.end)) return true;
    reader.takes(TOKENS.direction);
    if (!reader.takes(TOKENS.comma)) return false;
  }
}

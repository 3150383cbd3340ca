import { UnsupportedError } from '../../base/errors';
import { Memo } from '../../base/support/memo';
import type { TimeZone } from '../../jvm/time/time-zone';
import { decimalText } from '../../jvm/types/decimal-text';
import type { Parameter } from '../../mapping/types/parameter';
import type { Dialect } from '../../sql/dialects/dialect';
import { commandsOf, type Command } from '../../sql/reader/commands';
import { wordsOf } from '../../sql/reader/words';
import { isOut, type ParameterHint, type Query } from '../connection';
import { keyNamesOf } from '../key-names';
import { checkValueCount, readStatement, type StatementText } from '../statement-text';
import type { Driver, DriverParameter, DriverStatement } from './contract';

/** The error for a call that needs what a driver has not vouched for. */
export const notSupported = ({ productName }: Dialect, what: string, advice: string): UnsupportedError =>
  new UnsupportedError(`The driver for ${productName} does not support ${what}. ${advice}`);

interface Spelt {
  readonly text: StatementText;
  readonly sql: string;
}

/** Turns queries into what an application's driver takes, and refuses those that it can't vouch for. */
export class StatementWriter {
  readonly #texts = new Memo<Spelt>();

  constructor(
    private readonly driver: Driver,
    private readonly dialect: Dialect,
    private readonly timeZone: TimeZone,
  ) {}

  write(query: Query): DriverStatement {
    const { text, sql } = this.#spell(query);
    checkValueCount(text, query.parameters.length);
    const { generatedKeys, outParameters } = this.driver.supports ?? {};
    const keyColumns = query.keyColumns ? keyNamesOf(query) : [];
    if (keyColumns.length > 0 && !generatedKeys)
      throw notSupported(this.dialect, 'generated keys', 'Use a <selectKey>, or give the key yourself.');
    if (!outParameters && (text.call?.returns || query.hints.some(isOut)))
      throw notSupported(this.dialect, 'OUT parameters', 'Read the values with a select.');
    return {
      sql,
      jdbcSql: query.sql,
      parameters: query.parameters.map((parameter, at) => this.#parameterOf(parameter, query.hints[at])),
      keyColumns: keyColumns.length > 0 ? keyColumns : undefined,
      routine: text.call,
    };
  }

  #spell({ sql: jdbcSql, type }: Query): Spelt {
    const placeholders = type !== 'STATEMENT';
    const key = `${Number(placeholders)}${jdbcSql}`;
    const known = this.#texts.get(key);
    if (known) return known;
    const { syntax } = this.dialect;
    if (steersTransaction(commandsOf(wordsOf(jdbcSql, syntax), syntax)))
      throw notSupported(this.dialect, 'SQL that begins or ends a transaction', 'Use factory.transaction.');
    const text = readStatement(jdbcSql, syntax, { placeholders });
    const skipped = text.call?.returns ? 1 : 0;
    const sql = text.pieces.reduce((before, after, at) => {
      const placeholder = this.driver.placeholder ? this.driver.placeholder(at + skipped) : '?';
      // `limit?offset` would become one word.
      return `${before}${/[\w$@:]$/.test(before) ? ' ' : ''}${placeholder}${/^[\w$]/.test(after) ? ' ' : ''}${after}`;
    });
    return this.#texts.set(key, { text, sql }, 200 + 6 * jdbcSql.length);
  }

  #parameterOf(parameter: Parameter, hint: ParameterHint | undefined): DriverParameter {
    const declared = { jdbcType: hint?.jdbcType, mode: hint?.mode ?? 'IN' };
    switch (parameter.type) {
      case 'null':
        return { ...declared, ...parameter };
      case 'long':
        return { type: 'long', value: BigInt(parameter.value), ...declared };
      case 'decimal':
        return { type: 'decimal', value: decimalText(parameter.value), ...declared };
      case 'timestamp':
      case 'localDateTime':
      case 'offsetDateTime':
        return { ...parameter, wallClock: this.timeZone.format(parameter.value), ...declared };
      case 'array':
        return { type: 'array', value: parameter.items.map((item) => this.#parameterOf(item, undefined)), ...declared };
      default:
        return { type: parameter.type, value: parameter.value, ...declared } as DriverParameter;
    }
  }
}

const STEERING =
  /^(?:(?:commit|abort|xa|start transaction|set(?: \w+)? (?:autocommit|implicit_transactions))\b|rollback\b(?!.* to )|begin(?:$| (?:tran|transaction|work|distributed|deferred|immediate|exclusive|isolation|read)\b))/;

/** Only its own calls tell batisjs whether a driver is in a transaction. A BEGIN or an END may also be a block's. */
function steersTransaction(commands: readonly Command[]): boolean {
  const [first] = commands;
  // What follows may be a routine's body.
  if (first?.verb === 'create' && first.words.some(({ key }) => /^(?:procedure|package|function|trigger)$/.test(key)))
    return false;
  const hasBlock = commands.some(({ words }) => words.some(({ key }) => key === 'begin'));
  return commands.some(
    ({ verb, words }) => (verb === 'end' && !hasBlock) || STEERING.test(words.map(({ key }) => key).join(' ')),
  );
}

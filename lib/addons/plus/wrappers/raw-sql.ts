import { BindingError } from '../../../base/errors';
import { describeValue } from '../../../base/support/values';

/** SQL that stands where a wrapper takes a column. `rawSql` makes one. */
export class RawSql {
  /** Keeps the compiler from taking any object with an `sql` for one. */
  declare private readonly brand: never;

  constructor(readonly sql: string) {}
}

/**
 * Lets an expression stand where a wrapper takes a column. It is pasted as it is, so never build it from outside input.
 *
 * @example
 * await users.selectList(new QueryWrapper<User>().eq(rawSql('lower(email)'), 'ann@example.com'));
 */
export function rawSql(sql: string): RawSql {
  return new RawSql(checkSql('rawSql', sql));
}

export function checkSql(method: string, sql: unknown): string {
  if (typeof sql === 'string' && sql.trim() !== '') return sql;
  throw new BindingError(
    `${method} takes SQL as a string, not ${typeof sql === 'string' ? 'blank text' : describeValue(sql)}.`,
  );
}

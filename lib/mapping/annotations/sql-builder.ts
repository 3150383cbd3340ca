type Kind = 'select' | 'insert' | 'update' | 'delete';

const JOINS = ['JOIN', 'INNER JOIN', 'OUTER JOIN', 'LEFT OUTER JOIN', 'RIGHT OUTER JOIN'] as const;

/** Conditions in groups, each group with the word that leads it. */
class Conditions {
  readonly #groups = [{ lead: '', conditions: [] as string[] }];

  add(conditions: readonly string[]): void {
    this.#groups.at(-1)!.conditions.push(...conditions);
  }

  startGroup(word: 'AND' | 'OR'): void {
    this.#groups.push({ lead: ` \n${word} `, conditions: [] });
  }

  /** A group that got no condition is left out, where Java would write `()`. */
  toClause(keyword: string): string {
    const filled = this.#groups.filter(({ conditions }) => conditions.length > 0);
    return filled
      .map(({ lead, conditions }, i) => `${i === 0 ? `${keyword} ` : lead}(${conditions.join(' AND ')})`)
      .join('');
  }
}

/** MyBatis's SQL builder, for providers. It pastes what it is given, so write values as `#{name}`. */
export class SQL {
  #kind: Kind | undefined;
  #distinct = false;
  readonly #lists = new Map<string, string[]>();
  readonly #rows: string[][] = [[]];
  readonly #where = new Conditions();
  readonly #having = new Conditions();
  #lastConditions = this.#where;
  #limit: string | number | undefined;
  #offset: string | number | undefined;
  #standardPaging = false;

  SELECT(...columns: string[]): this {
    this.#kind = 'select';
    return this.#add('select', columns);
  }

  SELECT_DISTINCT(...columns: string[]): this {
    this.#distinct = true;
    return this.SELECT(...columns);
  }

  FROM(...tables: string[]): this {
    return this.#add('tables', tables);
  }

  JOIN(...joins: string[]): this {
    return this.#add('JOIN', joins);
  }

  INNER_JOIN(...joins: string[]): this {
    return this.#add('INNER JOIN', joins);
  }

  OUTER_JOIN(...joins: string[]): this {
    return this.#add('OUTER JOIN', joins);
  }

  LEFT_OUTER_JOIN(...joins: string[]): this {
    return this.#add('LEFT OUTER JOIN', joins);
  }

  RIGHT_OUTER_JOIN(...joins: string[]): this {
    return this.#add('RIGHT OUTER JOIN', joins);
  }

  WHERE(...conditions: string[]): this {
    (this.#lastConditions = this.#where).add(conditions);
    return this;
  }

  HAVING(...conditions: string[]): this {
    (this.#lastConditions = this.#having).add(conditions);
    return this;
  }

  AND(): this {
    this.#lastConditions.startGroup('AND');
    return this;
  }

  OR(): this {
    this.#lastConditions.startGroup('OR');
    return this;
  }

  GROUP_BY(...columns: string[]): this {
    return this.#add('groups', columns);
  }

  ORDER_BY(...columns: string[]): this {
    return this.#add('order', columns);
  }

  LIMIT(limit: string | number): this {
    [this.#limit, this.#standardPaging] = [limit, false];
    return this;
  }

  OFFSET(offset: string | number): this {
    [this.#offset, this.#standardPaging] = [offset, false];
    return this;
  }

  FETCH_FIRST_ROWS_ONLY(limit: string | number): this {
    [this.#limit, this.#standardPaging] = [limit, true];
    return this;
  }

  OFFSET_ROWS(offset: string | number): this {
    [this.#offset, this.#standardPaging] = [offset, true];
    return this;
  }

  INSERT_INTO(table: string): this {
    this.#kind = 'insert';
    return this.FROM(table);
  }

  VALUES(columns: string, values: string): this {
    return this.INTO_COLUMNS(columns).INTO_VALUES(values);
  }

  INTO_COLUMNS(...columns: string[]): this {
    return this.#add('columns', columns);
  }

  INTO_VALUES(...values: string[]): this {
    this.#rows.at(-1)!.push(...values);
    return this;
  }

  ADD_ROW(): this {
    this.#rows.push([]);
    return this;
  }

  UPDATE(table: string): this {
    this.#kind = 'update';
    return this.FROM(table);
  }

  SET(...assignments: string[]): this {
    return this.#add('assignments', assignments);
  }

  DELETE_FROM(table: string): this {
    this.#kind = 'delete';
    return this.FROM(table);
  }

  toString(): string {
    const clauses = this.#clauses().filter((clause) => clause !== '');
    return clauses.join('\n') + this.#paging();
  }

  #add(list: string, items: readonly string[]): this {
    this.#lists.set(list, [...(this.#lists.get(list) ?? []), ...items]);
    return this;
  }

  #clauses(): string[] {
    const listed = (keyword: string, name: string): string => {
      const items = this.#lists.get(name) ?? [];
      return items.length > 0 ? `${keyword} ${items.join(', ')}` : '';
    };
    const bracketed = (keyword: string, items: readonly string[] = []): string =>
      items.length > 0 ? `${keyword} (${items.join(', ')})` : '';
    const joins = JOINS.flatMap((keyword) => (this.#lists.get(keyword) ?? []).map((join) => `${keyword} ${join}`));
    const where = this.#where.toClause('WHERE');
    switch (this.#kind) {
      case 'select': {
        const head = [listed(this.#distinct ? 'SELECT DISTINCT' : 'SELECT', 'select'), listed('FROM', 'tables')];
        return [
          ...head,
          ...joins,
          where,
          listed('GROUP BY', 'groups'),
          this.#having.toClause('HAVING'),
          listed('ORDER BY', 'order'),
        ];
      }
      case 'insert': {
        const rows = this.#rows
          .filter((row) => row.length > 0)
          .map((row, i) => bracketed(i === 0 ? 'VALUES' : ',', row));
        return [listed('INSERT INTO', 'tables'), bracketed('', this.#lists.get('columns')), ...rows];
      }
      case 'update':
        return [listed('UPDATE', 'tables'), ...joins, listed('SET', 'assignments'), where];
      case 'delete':
        return [listed('DELETE FROM', 'tables'), where];
      default:
        return [];
    }
  }

  #paging(): string {
    if (this.#kind === 'insert' || this.#kind === undefined) return '';
    const [limit, offset] = [this.#limit, this.#kind === 'select' ? this.#offset : undefined];
    const part = (before: string, value: string | number | undefined, after = ''): string =>
      value === undefined ? '' : ` ${before} ${value}${after}`;
    if (this.#standardPaging) return part('OFFSET', offset, ' ROWS') + part('FETCH FIRST', limit, ' ROWS ONLY');
    return part('LIMIT', limit) + part('OFFSET', offset);
  }
}

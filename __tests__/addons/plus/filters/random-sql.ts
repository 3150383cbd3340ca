import type { TestDatabase } from '../../../support/databases';

/** Each has the columns `id`, `x` and `y`. */
export const OWNED = ['a', 'b', 'c'];
export const SHARED = 's';

interface From {
  sql: string;
  /** What qualifies the columns of each source. */
  names: string[];
}

/** Writes random statements. `next` gives a whole number below its argument. `#{v0}` to `#{v3}` are their values. */
export class RandomSql {
  #count = 0;
  #ctes: string[] = [];

  constructor(
    private readonly database: TestDatabase,
    private readonly next: (below: number) => number,
  ) {}

  select() {
    return this.#withCtes(() => this.#query(2, []));
  }

  write() {
    return this.#pick([() => this.#insert(), () => this.#update(), () => this.#delete(), () => this.#joinedWrite()])();
  }

  #pick<T>(choices: T[]): T {
    return choices[this.next(choices.length)];
  }

  #oneIn(count: number) {
    return this.next(count) === 0;
  }

  #withCtes(main: () => string) {
    if (this.database.server === 'mysql57' || !this.#oneIn(3)) return main();
    const definitions = [];
    for (const name of this.#pick([['w'], ['w', 'v'], ['b'], ['w', 'c']])) {
      // SQLite takes a later CTE's name for that CTE, even in its own definition.
      const cte = this.database.name === 'sqlite' && OWNED.includes(name) ? `${name}_` : name;
      definitions.push(`${cte} as (${this.#query(1, [])})`);
      this.#ctes.push(cte);
    }
    return `with ${definitions.join(', ')} ${main()}`;
  }

  #query(depth: number, outer: string[]): string {
    const select = () => {
      const { sql, names } = this.#from(depth, outer);
      const all = [...names, ...outer];
      const where = this.#where(depth, all);
      if (this.#oneIn(6)) {
        const key = this.#column(names);
        const having = this.#oneIn(2) ? ` having count(*) < 3 + ${this.#scalar(0, [])}` : '';
        return `select ${key} as id, count(*) as x, max(${this.#column(names)}) as y from ${sql}${where} group by ${key}${having}`;
      }
      const items = ['id', 'x', 'y'].map((name) => `${this.#value(depth, all)} as ${name}`);
      return `select ${this.#oneIn(6) ? 'distinct ' : ''}${items.join(', ')} from ${sql}${where}`;
    };
    if (!this.#oneIn(5)) return select();
    const operators = ['union', 'union all', ...(this.database.server === 'mysql57' ? [] : ['except', 'intersect'])];
    return `${select()} ${this.#pick(operators)} ${select()}`;
  }

  #table(taken: string[]): From {
    const table = this.#pick([...OWNED, ...OWNED, SHARED, ...this.#ctes, ...this.#ctes]);
    const quote = this.#oneIn(5) ? this.database.pick({ mysql: '`', postgresql: '"', sqlite: '"' }) : '';
    if (!taken.includes(table) && this.#oneIn(3)) return { sql: quote + table + quote, names: [table] };
    const alias = `t${this.#count++}`;
    return { sql: `${quote}${table}${quote}${this.#pick([' ', ' as ', ' /* c */ '])}${alias}`, names: [alias] };
  }

  #source(depth: number, taken: string[]): From {
    if (depth === 0 || !this.#oneIn(3)) return this.#table(taken);
    if (this.#oneIn(2)) {
      const alias = `t${this.#count++}`;
      return { sql: `(${this.#query(depth - 1, [])}) ${alias}`, names: [alias] };
    }
    const { sql, names } = this.#joined(this.#table(taken), 0, taken);
    return { sql: `(${sql})`, names };
  }

  #joined(left: From, depth: number, taken: string[]): From {
    const right = this.#source(depth, [...taken, ...left.names]);
    const names = [...left.names, ...right.names];
    const kinds = ['join', 'left join', 'left outer join', 'right join', 'cross join'];
    const kind = this.#pick(this.database.name === 'mysql' ? kinds : [...kinds, 'full join']);
    if (kind === 'cross join') return { sql: `${left.sql} ${kind} ${right.sql}`, names };
    if (names.length === 2 && this.#oneIn(4)) return { sql: `${left.sql} ${kind} ${right.sql} using (x)`, names };
    const more =
      kind !== 'full join' && this.#oneIn(3) ? ` ${this.#pick(['and', 'or'])} ${this.#test(depth, names)}` : '';
    const on = `${this.#column(left.names)} = ${this.#column(right.names)}${more}`;
    return { sql: `${left.sql} ${kind} ${right.sql} on ${on}`, names };
  }

  #from(depth: number, taken: string[]): From {
    let from = this.#source(depth, taken);
    for (let joins = this.next(depth + 1); joins > 0; joins--) from = this.#joined(from, depth - 1, taken);
    if (!this.#oneIn(6)) return from;
    const other = this.#table([...taken, ...from.names]);
    return { sql: `${from.sql}, ${other.sql}`, names: [...from.names, ...other.names] };
  }

  #column(names: string[]) {
    return `${this.#pick(names)}.${this.#pick(['id', 'x', 'y'])}`;
  }

  #value(depth: number, names: string[]): string {
    if (depth === 0 || !this.#oneIn(6)) return this.#column(names);
    const scalar = this.#scalar(depth - 1, names);
    return this.#pick([scalar, `coalesce(${scalar}, 0)`, `case when ${scalar} > #{v1} then 1 else 2 end`]);
  }

  #scalar(depth: number, outer: string[]) {
    const { sql, names } = this.#from(depth, outer);
    const total = this.#pick(['count(*)', `max(${this.#column(names)})`]);
    return `(select ${total} from ${sql}${this.#where(depth, [...names, ...outer])})`;
  }

  #test(depth: number, names: string[]): string {
    const column = this.#column(names);
    const subquery = () => {
      const from = this.#from(depth - 1, names);
      return `(select ${this.#column(from.names)} from ${from.sql}${this.#where(depth - 1, [...from.names, ...names])})`;
    };
    const plain = [
      () => `${column} ${this.#pick(['=', '<>', '<='])} ${this.#column(names)}`,
      () => `${column} >= #{v${this.next(4)}}`,
      () => `${column} is null`,
    ];
    const nested = [
      () => `${column} ${this.#pick(['in', 'not in'])} ${subquery()}`,
      () => `${this.#pick(['exists', 'not exists'])} ${subquery()}`,
      () => `${column} between 1 and ${this.#scalar(depth - 1, names)}`,
    ];
    return this.#pick(depth > 0 ? [...plain, ...nested] : plain)();
  }

  #where(depth: number, names: string[]) {
    if (this.#oneIn(3)) return '';
    const second = this.#oneIn(2) ? ` ${this.#pick(['and', 'or', 'or'])} ${this.#test(depth, names)}` : '';
    return ` where ${this.#test(depth, names)}${second}`;
  }

  #insert() {
    const head = `insert into ${this.#pick([...OWNED, SHARED])} (id, x, y)`;
    if (this.#oneIn(4)) return `${head} values (#{v0}, 1, 2), (7, ${this.#scalar(0, [])}, #{v2})`;
    return `${head} ${this.#withCtes(() => this.#query(1, []))}`;
  }

  #update() {
    const table = this.#pick([...OWNED, SHARED]);
    const value = this.#oneIn(2) ? this.#scalar(1, [table]) : '#{v3}';
    return `update ${table} set y = ${value}${this.#where(1, [table])}`;
  }

  #delete() {
    const table = this.#pick([...OWNED, SHARED]);
    return `delete from ${table}${this.#where(2, [table])}`;
  }

  #joinedWrite() {
    const target = { sql: `${this.#pick([...OWNED, SHARED])} as t`, names: ['t'] };
    const isDelete = this.database.name !== 'sqlite' && this.#oneIn(2);
    if (this.database.name === 'mysql') {
      const { sql, names } = this.#joined(target, 1, []);
      return `${isDelete ? `delete t from ${sql}` : `update ${sql} set t.y = #{v3}`}${this.#where(0, names)}`;
    }
    const { sql, names } = this.#from(1, OWNED.concat(SHARED));
    const head = isDelete ? `delete from ${target.sql} using` : `update ${target.sql} set y = #{v3} from`;
    return `${head} ${sql} where t.x = ${this.#column(names)} or ${this.#test(0, ['t', ...names])}`;
  }
}

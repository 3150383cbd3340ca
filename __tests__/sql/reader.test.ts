import fc from 'fast-check';
import { MYSQL_SYNTAX } from '../../lib/sql/dialects/mysql';
import { POSTGRESQL_SYNTAX } from '../../lib/sql/dialects/postgresql';
import { SQLITE_SYNTAX } from '../../lib/sql/dialects/sqlite';
import { commandsOf } from '../../lib/sql/reader/commands';
import { tokenize } from '../../lib/sql/reader/lexer';
import { assemble, edited, inserting, replacing } from '../../lib/sql/reader/rewrite';
import { readScript, type DataStatement, type ReadScript } from '../../lib/sql/reader/script';
import type { Source } from '../../lib/sql/reader/tree';
import { wordsOf, type Span } from '../../lib/sql/reader/words';

const SYNTAXES = { mysql: MYSQL_SYNTAX, pg: POSTGRESQL_SYNTAX, sqlite: SQLITE_SYNTAX };
type Dialect = keyof typeof SYNTAXES;

function read(dialect: Dialect, sql: string) {
  const script = readScript(sql, SYNTAXES[dialect]);
  if (!script.isRead) throw new Error(script.reason);
  const statement = script.statements[0] as DataStatement;
  const text = (span?: Span) => span && script.sql.slice(span.start, span.end);
  return { script, statement, body: statement.body as any, text };
}

/** The database's own tables, with a `!` after each that is written. */
function tablesOf(dialect: Dialect, sql: string) {
  const { tables, writes } = read(dialect, sql).statement;
  const written = writes.flatMap(({ targets }) => targets);
  const real = tables.filter(({ cte }) => !cte);
  return real.map((table) => table.name.text + (written.includes(table) ? '!' : '')).join(' ');
}

test.each<[Dialect, string, string]>([
  [
    'pg',
    'select (select 1 from a), f(1 + (select 2 from b)) from c where exists (table d) order by (select 3 from e)',
    'a b c d e',
  ],
  [
    'pg',
    'select 1 from a join b on x in (select 1 from c) group by (select 1 from d) having 1 > all (select 1 from e)',
    'a b c d e',
  ],
  [
    'pg',
    'select distinct on ((select 1 from a)) sum(x) over w from b window w as (order by (select 1 from c)) limit (select 1 from d)',
    'a b c d',
  ],
  ['pg', 'select extract(year from x), x is not distinct from y, t.from, 1 as table from a', 'a'],
  [
    'pg',
    'select * from only a, lateral (select * from b) l, unnest(array(select 1 from c)) with ordinality u (x, n)',
    'a b c',
  ],
  ['pg', 'select * from rows from (f((select 1 from a))) r, b tablesample system (1) repeatable (2)', 'a b'],
  ['pg', 'select ((select 1 from a) + 1), ((select 1 from b) union (select 1 from c))', 'a b c'],
  ['pg', 'select $$ from x $$, E\'\\\' from y\' /* /* from */ z */ from "A ""b"""', 'A "b"'],
  ['pg', 'with a as (select * from a), b as (select * from a, c), c as (select 1) select * from b, s.b, c', 'a c b'],
  ['pg', 'with recursive a as (select * from b), b as (select * from a) cycle x set y using z select * from "A"', 'A'],
  ['pg', 'select * from (with a as (select 1) select * from a) t, a', 'a'],
  [
    'pg',
    'with a as (delete from b using c returning *) insert into a select * from a returning (select 1 from d)',
    'b! c a! d',
  ],
  [
    'pg',
    'update a as t set (x, y) = (select 1, 2 from b), z[1] = 2 from c join d using (id) where current of e',
    'a! b c d',
  ],
  [
    'pg',
    'insert into a as t (x) select 1 from b join c on true on conflict (x) where x > 0 do update set x = (select 1 from d)',
    'a! b c d',
  ],
  [
    'pg',
    'merge into a using b join c on true on case when x then true end when matched and exists (table d) then update set x = 1 when not matched then insert values ((select 1 from e))',
    'a! b c d e',
  ],
  ['pg', 'truncate table only a, b restart identity', 'a! b!'],
  ['pg', 'select x as as from a', 'a'],
  ['pg', 'with recursive (x) as (select 1) select * from recursive', ''],
  ['mysql', 'select 1e0from a', 'a'],
  ['mysql', 'select @x. from a where @y.z in (select @@session.sql_mode from b)', 'a b'],
  ['mysql', 'select table.x, from.y from a `table` join on.b `from` where limit.z', 'a b'],
  ['mysql', 'update quick q set x = 1', 'quick!'],
  ['mysql', 'delete quick from a', 'a!'],
  ['mysql', 'select case when returning then 1 end from returning join a returning on 1', 'returning a'],
  ['mysql', 'select {fn now}, {fn left((select x from a), 1)} from b', 'a b'],
  ['mysql', 'with a as (select * from a) select * from a, (with b as (select * from b) select * from b) t', 'a b'],
  ['sqlite', 'select 1 in a()', 'a'],
  ['mysql', 'select 1.from db.2020_log, $a', '2020_log $a'],
  ['mysql', 'select @from, offset, `from` from a /*! , b */ /*!50100 join c */ # , d', 'a b c'],
  ['mysql', 'select 1 from dual where 1--1 in (select 1 from a)', 'a'],
  ['mysql', 'select * from a partition (p) t use index for join (i) ignore key (j) straight_join (b, c) on 1', 'a b c'],
  ['mysql', 'select * from { oj a left outer join b on 1 }, "c" for system_time as of now() t', 'a b c'],
  ['mysql', "select * from json_table((select j from a), '$' columns (x int path '$')) t", 'a'],
  ['mysql', 'update ignore a t join b on t.x = b.x, c set t.y = 1, c.y = (select 1 from d)', 'a! b c! d'],
  ['mysql', 'update a, b set y = 1', 'a! b!'],
  ['mysql', 'delete t, c.* from a t left join b on 1 join c', 'a! b c!'],
  ['mysql', 'delete from t using a as t join b', 'a! b'],
  ['mysql', 'replace a set x = (select 1 from b)', 'a! b'],
  ['mysql', 'insert into a (select * from b) on duplicate key update x = (values(x) + (select 1 from c))', 'a! b c'],
  ['mysql', 'insert into a (x) value (1) as new (y) on duplicate key update x = y', 'a!'],
  ['sqlite', "select * from [a], 'b' indexed by i on 1 where x in c or x not in main.d", 'a b c d'],
  ['sqlite', 'with a as (select * from A, b), b as (select 1) select * from a where x in b', ''],
  ['sqlite', 'update or replace a set x = 1 from b returning x order by x limit 1', 'a! b'],
])('on %s, %s reaches: %s', (dialect, sql, tables) => expect(tablesOf(dialect, sql)).toBe(tables));

test.each<[Dialect, string, string]>([
  ['pg', 'a join b on x left join c using (y)', '[a inner b on x left c using (y)]'],
  ['pg', 'a, b right join c on x', '[a comma [b right c on x]]'],
  ['sqlite', 'a, b right join c on x', '[a comma b right c on x]'],
  [
    'pg',
    'a left join b natural join c cross join d full outer join e on x on y',
    '[a left [b inner c cross d full e on x] on y]',
  ],
  ['mysql', 'a join b join c on left(x, 1) = right(y, 1)', '[a inner b inner c on left(x, 1) = right(y, 1)]'],
  ['mysql', '(a cross join b on x) left join (select 1) t on y', '[[a cross b on x] left (select 1) t on y]'],
])('on %s, the joins of %s combine as %s', (dialect, from, expected) => {
  const { body, text } = read(dialect, `select 1 from ${from} where z`);
  const show = (source: Source): string => {
    if (source.kind !== 'group') return text(source)!;
    const joins = source.joins.map((join) => [join.kind, show(join.source), text(join.on ?? join.using) ?? []].flat());
    return `[${[show(source.first), ...joins.flat()].join(' ')}]`;
  };
  expect(show(body.terms[0].from.content)).toBe(expected);
});

test.each<[Dialect, string, string | undefined]>([
  ['pg', 'a b', 'b'],
  ['pg', 'f(a) as "B c"', 'B c'],
  ['pg', 'case when a then b end', undefined],
  ['pg', 'case when a then b end c', 'c'],
  ['pg', 'a::double precision', undefined],
  ['pg', 'a at time zone b', undefined],
  ['pg', 'a is not null', undefined],
  ['pg', 'a collate "C"', undefined],
  ['pg', 'sum(a) over w', undefined],
  ['mysql', 'a + interval 1 day', undefined],
  ['mysql', 'f(a) day', 'day'],
  ['mysql', "? 'b'", 'b'],
  ['mysql', "n 'b'", 'b'],
  ['mysql', "n'b'", undefined],
  ['mysql', "'a' 'b'", undefined],
  ['mysql', "date '2020-01-01'", undefined],
  ['mysql', 'a div b', undefined],
])('on %s, the alias of %s is %s', (dialect, item, alias) => {
  expect(read(dialect, `select ${item} from t`).body.terms[0].items[0].alias?.text).toBe(alias);
});

test('gives the place of each clause', () => {
  const sql = `select s.t.*, t.a, 2 * 3 from s.t as u force index for order by (i) where a group by b with rollup having c
    union all select 1 order by a desc, b limit ?, ? for update of t skip locked`;
  const { body, statement, text } = read('mysql', sql);
  const { items, from, where, groupBy, having } = body.terms[0];
  expect([from, where, groupBy, having, body.operators[0], body.orderBy, body.limit, ...body.locks].map(text)).toEqual([
    'from s.t as u force index for order by (i)',
    'where a',
    'group by b with rollup',
    'having c',
    'union all',
    'order by a desc, b',
    'limit ?, ?',
    'for update of t skip locked',
  ]);
  expect(body.limit.offset.start).toBeLessThan(body.limit.count.start);
  expect(items.map(({ star, column }: any) => [star?.map(text), column?.map(text)])).toEqual([
    [['s', 't'], undefined],
    [undefined, ['t', 'a']],
    [undefined, undefined],
  ]);
  const { qualifiers, alias, hints } = statement.tables[0]!;
  expect([...qualifiers, alias, ...hints].map(text)).toEqual(['s', 'u', 'force index for order by (i)']);
});

test("leaves the new row's name out of an insert's last value", () => {
  const { body, text } = read(
    'mysql',
    'insert into a set x = cast(1 as char) as new on duplicate key update x = new.x',
  );
  expect(text(body.set)).toBe('set x = cast(1 as char)');
});

test('keeps track of placeholders through a rewrite', () => {
  const { script, body } = read('pg', "select ?, '?' from t where j ?? 'k' and a = ? order by ? -- ?");
  const edits = [replacing(body.terms[0].items[0], '1'), inserting(body.terms[0].end, ' and b = ', { value: 7 })];
  expect(assemble(script, edited(body, edits))).toEqual({
    sql: "select 1, '?' from t where j ?? 'k' and a = ? and b = ? order by ?",
    bindings: [1, { value: 7 }, 2],
  });
});

test.each<[Dialect, string, string]>([
  ['pg', "begin; with a as (select ';') delete from b;; (select 1); end", 'begin delete select end'],
  [
    'pg',
    'create function f() returns int begin atomic select case when a then 1 end; select 2; end; call p()',
    'create call',
  ],
  ['pg', 'create rule r as on insert to t do (select 1; select 2); do $$ begin null; end $$', 'create do'],
  ['sqlite', 'create trigger t after insert on a begin update b set c = 1; select 1; end; commit', 'create commit'],
  ['mysql', 'create procedure p() begin if a then begin select 1; end; end if; end; /*! set a = 1 */', 'create set'],
])('on %s, %s has the verbs: %s', (dialect, sql, verbs) => {
  const syntax = SYNTAXES[dialect];
  expect(commandsOf(wordsOf(sql, syntax), syntax).map(({ verb }) => verb)).toEqual(verbs.split(' '));
});

test('takes the quoting that a text can only be meant for', () => {
  expect(tablesOf('mysql', "select 'a\\' from a")).toBe('a');
  expect(tablesOf('mysql', "select 'a\\' from b' from a")).toBe('a');
  expect(tablesOf('pg', "select 'it\\'s' from a")).toBe('a');
});

test.each<[Dialect, string, string]>([
  ['pg', "select 1\nfrom 'secret", 'a quote is not closed (line 2, column 6)'],
  ['pg', 'select (1', 'a "(" is not closed'],
  ['pg', 'select 1 from a b c', 'the statement should end here'],
  ['pg', 'select 1 from U&"a"', 'the statement should end here'],
  ['pg', 'select f(a, select 1 from b)', 'SELECT stands inside an expression'],
  ['pg', "select 'a\\', 1 from a -- ' from b", "depends on the server's settings"],
  ['mysql', 'select 1 from a /*!80000 , b */', 'only some servers run this comment'],
  ['mysql', 'select 1 from a /*M! , b */', 'only some servers run this comment'],
  ['mysql', 'with a as (select 1) select * from A', 'in other capitals'],
  ['mysql', 'with recursive a as (select * from b), b as (select 1) select 1', 'before it is defined'],
  ['mysql', 'with é as (select 1) select * from É', 'in other capitals'],
  // MariaDB reads the table `a` in the first, and MySQL in the second. MySQL reads the CTE twice in the third.
  ['mysql', 'with a as (select 1) select * from (with b as (select * from a) select * from b) t', 'outside its own'],
  ['mysql', 'with a as (select 1) (with b as (select * from a) select * from b)', 'several WITHs'],
  ['mysql', '(with a as (select 1) select * from a) union all select * from a', 'outside its own WITH'],
  ['pg', 'select 1 from a join b on {fn abs(1), c}', '"}" should come here'],
  ['sqlite', 'select * {fn from(a)}', 'a function should come here'],
  ['mysql', 'delete x from a', 'none of the joined tables'],
  ['sqlite', 'select 1 \ufefffrom a', 'byte order mark'],
])('on %s, %s is not read: %s', (dialect, sql, reason) => {
  expect(readScript(sql, SYNTAXES[dialect])).toEqual({ isRead: false, reason: expect.stringContaining(reason) });
});

test('reads long input, and refuses what is too deep without overflowing', () => {
  const n = 20_000;
  for (const sql of [
    `select ${'('.repeat(n)}1${')'.repeat(n)} from a`,
    `select 1${' + (select 1)'.repeat(n)} from a`,
    `${'select 1 union '.repeat(n)}select 1 from a`,
  ])
    expect(tablesOf('pg', sql)).toBe('a');
  expect(read('pg', `select 1 from a${' join a on x'.repeat(n)}`).statement.tables).toHaveLength(n + 1);
  for (const sql of [
    `${'select ('.repeat(n)}1${')'.repeat(n)}`,
    `select 1 from ${'('.repeat(n)}a${')'.repeat(n)}`,
    `select 1 from a${' join a'.repeat(n)}${' on x'.repeat(n)}`,
    `${'with a as ('.repeat(n)}select 1${') select 1'.repeat(n)}`,
  ])
    expect(readScript(sql, POSTGRESQL_SYNTAX)).toEqual({ isRead: false, reason: expect.stringContaining('200 deep') });
});

test('cuts any text into tokens that cover it, and reads it or says why', () => {
  const words =
    `select from where ( ( ) ) , a b . * join on with as union ' " -- /* /*! */ $$ ? ; \\ 1 limit values update
    set delete insert into in table for use index case end`.split(/\s+/);
  const texts = fc.array(fc.constantFrom(...words), { maxLength: 12 }).map((parts) => parts.join(' '));
  const property = fc.property(fc.constantFrom('', 'select ', 'select a from ', 'update '), texts, (start, rest) => {
    for (const syntax of Object.values(SYNTAXES)) {
      const sql = start + rest;
      expect(tokenize(sql, syntax).reduce((at, token) => (token.start === at ? token.end : -1), 0)).toBe(sql.length);
      const script = readScript(sql, syntax);
      expect(script.isRead ? (script as ReadScript).sql.length === sql.length : /line \d/.test(script.reason)).toBe(
        true,
      );
    }
  });
  fc.assert(property, { seed: 12, numRuns: 2000 });
});

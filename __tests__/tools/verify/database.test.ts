import { DatabaseJudge } from '../../../lib/tools/verify/database';
import { describeOnAll } from '../../support/databases';

const parameterOf = (value: any) =>
  typeof value === 'object' ? value : { type: typeof value === 'number' ? 'int' : 'string', value };

const sent = (sql: string, ...values: any[]): any => ({
  sql,
  parameters: values.map((value) => ({ jdbcType: undefined, mode: 'IN', ...parameterOf(value) })),
  kind: /^(select|with)/.test(sql) ? 'select' : 'write',
});

describeOnAll('both versions of a call on a database', (database) => {
  let judge: DatabaseJudge;
  let stored: unknown;
  const tables = ['item', 'note', 'audited', ...(database.name === 'mysql' ? ['loose'] : [])];
  const readAll = () => Promise.all(tables.map((table) => database.run(`select * from ${table} order by 1`)));

  /** Lists of one length are paired, as paging and the tenant filter pair them. */
  const compare = (javas: any, nodes: any): Promise<any> => {
    const [java, node] = [[javas].flat(), [nodes].flat()];
    const pairs = java.length === node.length ? java.map((each, at) => ({ java: each, node: node[at] })) : [];
    const place = { line: 1, method: 'app.M.call', statement: undefined };
    return judge.judge({ ...place, cause: 'filter', java, node, pairs, timeZone: 'Asia/Seoul' });
  };
  const SAME = { outcome: 'same' };
  const differs = (path: string, java: unknown, node: unknown) => ({
    outcome: 'differs',
    difference: { kind: 'rows', path, java, node },
  });
  const unjudged = (why: string) => ({ outcome: 'unjudged', why: expect.stringContaining(why) });

  beforeAll(async () => {
    await database.run(
      `create table item (id ${database.serial}, tenant int, name varchar(20))`,
      "insert into item (tenant, name) values (1, 'ink'), (1, 'pen'), (2, 'pad'), (1, 'cap')",
      `create table note (id int primary key, day date, at ${database.name === 'mysql' ? 'datetime' : 'timestamp'})`,
      'create table audited (id int)',
      'create view item_view as select * from item',
      ...database.pick({
        sqlite: ['create trigger audit after insert on audited begin insert into note (id) values (new.id); end'],
        mysql: [
          'create table loose (id int) engine = MyISAM',
          'create trigger audit after insert on audited for each row insert into loose values (new.id)',
          'create procedure store() begin insert into audited values (1); commit; end',
          'create function noted() returns int deterministic begin insert into loose values (1); return 1; end',
          'create view noting as select noted() as n',
        ],
        postgresql: [
          'create sequence numbers',
          "create function noted() returns int language sql as $$ select nextval('numbers')::int $$",
          'create function audit() returns trigger language plpgsql as $$ begin perform noted(); return new; end $$',
          'create trigger audit after insert or delete on audited for each row execute function audit()',
          'create table parent (id int primary key)',
          'alter table audited add foreign key (id) references parent on delete cascade',
          'create view noting as select noted() as n',
        ],
      }),
    );
    stored = await readAll();
    judge = new DatabaseJudge(database.url);
    await judge.connect();
  });
  afterEach(async () => expect(await readAll()).toEqual(stored));
  afterAll(() => judge.close());

  test('a page in other words is the same, and another page, count or order is not', async () => {
    const java = [
      sent('select count(0) from item where tenant = ?', 1),
      sent('select id, name from item order by id limit ? offset ?', 2, 1),
    ];
    const count = sent('select count(*) as total from item where tenant = ?', 1);
    const page = (rest: string) => sent(`select id, name from item ${rest}`);
    expect(await compare(java, [count, page('order by id limit 2 offset 1')])).toEqual(SAME);
    expect(await compare(java, [count, page('order by id limit 2 offset 2')])).toEqual(
      differs('statements[1].rows[0].id', '2', '3'),
    );
    expect(await compare(java, [count, page('where id in (2, 3) order by id desc')])).toEqual(
      differs('statements[1].rows[0].id', '2', '3'),
    );
    expect(await compare(java, [count, page('order by id limit 3 offset 1')])).toEqual(
      differs('statements[1].rows[2]', 'no such row', '{ id: 4, name: "cap" }'),
    );
    expect(await compare(java, [sent('select count(*) from item'), java[1]])).toMatchObject({
      difference: { java: '3', node: '4' },
    });
  });

  test('rows with no order may come in any, but none may be added', async () => {
    const java = sent('select name from item where tenant = 1');
    expect(await compare(java, sent('select name from item where tenant = ? order by id desc', 1))).toEqual(SAME);
    expect(await compare(java, sent('select name from item'))).toEqual(
      differs('statements[0].rows', 'no such row', '{ name: "pad" }'),
    );
    expect(await compare(java, sent('select name, tenant from item where tenant = 1'))).toEqual(
      differs('statements[0].rows.columns', 'name', 'name, tenant'),
    );
  });

  test('the changes of writes are compared', async () => {
    const java = sent('update item set name = ? where tenant = 1', 'new');
    expect(await compare(java, sent('update item set name = ? where (item.tenant = ?)', 'new', 1))).toEqual(SAME);
    expect(await compare(java, sent('update item set name = ?', 'new'))).toEqual(
      differs('changes.item.old', 'no such row', '{ id: 3, tenant: 2, name: "pad" }'),
    );
    expect(await compare(java, sent('update item set name = ? where tenant = 1', 'New'))).toEqual(
      differs('changes.item.new.name', '"new"', '"New"'),
    );
    expect(await compare(sent('delete from item where id = 1'), sent('delete from item where id = 2'))).toEqual(
      differs('changes.item.old.id', '1', '2'),
    );
    expect(
      await compare(sent('update item set name = name where id = 1'), sent('update item set name = name')),
    ).toEqual(differs('count', '1', '4'));
  });

  test('a batch is the same whichever keys the database gives it', async () => {
    const java = ['a', 'b'].map((name) => sent('insert into item (tenant, name) values (?, ?)', 1, name));
    const both = (tenant: number) => sent("insert into item (name, tenant) values ('a', 1), ('b', ?)", tenant);
    expect(await compare(java, both(1))).toEqual(SAME);
    expect(await compare(java, both(2))).toEqual(differs('changes.item.new.tenant', '1', '2'));
    expect(await compare(java, java[0])).toMatchObject({
      difference: { path: 'changes.item.new', node: 'no such row' },
    });
    expect(await compare(java[0], sent("insert into item values (-5, 1, 'a')"))).toMatchObject({
      difference: { path: 'changes.item.new.id', node: '-5' },
    });
  });

  test('dates are bound with their types', async () => {
    const insert = (day: string, hour: number) =>
      sent(
        'insert into note values (1, ?, ?)',
        { type: 'sqlDate', value: day },
        { type: 'timestamp', value: new Date(Date.UTC(2024, 1, 29, hour)) },
      );
    expect(await compare(insert('2024-02-29', 1), insert('2024-02-29', 1))).toEqual(SAME);
    const other = await compare(insert('2024-02-29', 1), insert('2024-03-01', 1));
    expect(other.difference.path).toBe('changes.note.new.day');
    const { difference } = await compare(insert('2024-02-29', 1), insert('2024-02-29', 2));
    expect(difference.path).toBe('changes.note.new.at');
    expect(difference.java).toMatch(/2024-02-29 10:00:00|^1709168400000$/);
  });

  test('a failure of one side is a difference, and what proves nothing is not judged', async () => {
    const [fresh, taken] = [sent('insert into note (id) values (1)'), sent("insert into item values (1, 1, 'x')")];
    expect(await compare([fresh], [fresh, taken])).toEqual(
      differs('error', 'no error', expect.stringMatching(/unique|duplicate/i)),
    );
    expect(await compare([fresh, taken], [fresh, taken])).toEqual(unjudged('Both versions fail'));
    for (const start of ['select * from', 'select count(*), max(id) from', 'delete from']) {
      const [java, node] = [8, 9].map((tenant) => sent(`${start} item where tenant = ${tenant}`));
      expect(await compare(java, node)).toEqual(unjudged('proves nothing'));
    }
    const pastTheEnd = (offset: number) => [
      sent('select count(*) from item'),
      sent(`select id from item limit 2 offset ${offset}`),
    ];
    expect(await compare(pastTheEnd(10), pastTheEnd(20))).toEqual(unjudged('proves nothing'));
    const random = sent(`select ${database.name === 'mysql' ? 'rand' : 'random'}() as n from item`);
    expect(await compare(random, { ...random })).toEqual(unjudged('other rows each time'));
    expect(await compare(sent('delete from absent'), sent('delete from absent'))).toEqual(unjudged('no table absent'));
  });

  test.each([
    ['drop table item', 'DROP statement'],
    ['create table extra (id int)', 'CREATE statement'],
    ['truncate table item', 'TRUNCATE statement'],
    ['commit', 'COMMIT statement'],
    ['set autocommit = 1', 'SET statement'],
    ['delete from item; commit', 'several statements'],
    ['call store()', 'calls a procedure'],
    ['{call store()}', 'calls a procedure'],
    ['update item set tenant = noted()', 'calls noted()'],
    ['update item set tenant = other.abs(1)', 'calls abs()'],
    ["insert into note (id) values (nextval('numbers'))", 'from a sequence'],
    ['delete from item_view', 'is a view'],
    ['insert into note (id) select id from item_view', 'is a view'],
    ...database.pick({
      sqlite: [],
      mysql: [
        ['insert into loose values (1)', 'loose is a MyISAM table'],
        ['update item i, loose l set l.id = i.id', 'loose is a MyISAM table'],
        ['insert into audited values (1)', 'may run a trigger'],
        ['update item set tenant = (@n := 1)', 'outside its tables'],
      ],
      postgresql: [
        ['insert into audited values (null)', 'may run a trigger'],
        ['delete from parent', 'may run a trigger'],
        ['with gone as (delete from audited returning id) insert into note (id) select id from gone', 'a trigger'],
        ['select * into extra from item', 'outside its tables'],
      ],
    }),
  ])('%s is not run on either side', async (sql, cause) => {
    const [harmless, risky] = [sent('delete from item'), { ...sent(sql), kind: 'write' }];
    expect(await compare([harmless, risky], harmless)).toEqual(unjudged(cause));
    expect(await compare(harmless, [harmless, risky])).toEqual(unjudged('a rollback might not undo it'));
  });

  if (database.name === 'sqlite') {
    test("a trigger's writes are undone, and a write that ends the transaction stops the call", async () => {
      expect(await compare(sent('insert into audited values (1)'), sent('insert into audited values (?)', 1))).toEqual(
        SAME,
      );
      const ending = sent("insert or rollback into item values (1, 1, 'x')");
      expect(await compare(ending, sent('delete from item'))).toEqual(unjudged('could not compare'));
    });
  } else {
    test('a select of a view that would write is stopped by the database', async () => {
      const [java, node] = [sent('select n from noting'), sent('select n from noting limit 1')];
      expect(await compare(java, node)).toEqual(unjudged('Both versions fail'));
      if (database.name !== 'postgresql') return;
      expect(await database.run('select is_called from numbers')).toEqual([{ is_called: false }]);
    });
  }
});

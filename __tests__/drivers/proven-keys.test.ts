import { describeOn, describeOnAll, describeOnEach, type TestDatabase } from '../support/databases';
import { connect } from '../support/factories';

interface Crate {
  id?: unknown;
  label: string;
}

const KEYS = 'useGeneratedKeys="true" keyProperty="id"';
const each = (row: string, separator = ',') =>
  `<foreach collection="list" item="c" separator="${separator}">${row}</foreach>`;
const WITH_IDS = `(id, label) values ${each('(#{c.id}, #{c.label})')}`;
const WITHOUT_IDS = `(label) values ${each('(#{c.label})')}`;
const cratesOf = (ids: unknown[], prefix = 'c'): Crate[] => ids.map((id, at) => ({ id, label: prefix + at }));

/** For each object: `own` for its row's key, `none`, or the key that is not its row's. */
async function keysOf(database: TestDatabase, crates: Crate[], column = 'id') {
  const text = database.name === 'mysql' ? 'char' : 'text';
  const rows = await database.run(`select label, cast(${column} as ${text}) as id from crate`);
  const stored = new Map(rows.map(({ label, id }) => [label, id]));
  return crates.map(({ id, label }) => (id == null ? 'none' : String(id) === stored.get(label) ? 'own' : id));
}

const makeCrates = (database: TestDatabase, columns = `id ${database.serial}`, ...more: string[]) =>
  database.run(
    'drop view if exists shelf',
    'drop table if exists crate',
    `create table crate (${columns}, label varchar(9) unique)`,
    ...more,
  );

describeOn(['mysql'], 'generated keys', (database) => {
  const BIG = 'id bigint auto_increment primary key';
  const trigger = (body: string) => `create trigger choose before insert on crate for each row ${body}`;

  test.each<[string, string, unknown[], string, string[]?]>([
    ['the server makes all', `insert into crate ${WITH_IDS}`, [null, null, null], 'own own own'],
    ['0 asks for a key', `insert into crate ${WITH_IDS}`, [0, '0', null], 'own own own'],
    ['one is given as text', `insert into crate ${WITH_IDS}`, [null, '50', null], 'none own none'],
    ['one is a bigint', `insert into crate ${WITH_IDS}`, [null, 2n ** 60n, null], 'none own none'],
    ['one is negative', `insert into crate ${WITH_IDS}`, [null, -4, null], 'none own none'],
    ['the only one is negative text', `insert into crate ${WITH_IDS}`, ['-4'], 'own'],
    ['one has spaces', `insert into crate ${WITH_IDS}`, [null, ' 50', null], 'none 50 none'],
    [
      'an expression gives none',
      `insert into crate (id, label) values ${each('(nullif(#{c.id}, 0), #{c.label})')}`,
      [0, 0, 0],
      'own own own',
    ],
    [
      'an expression gives one',
      `insert into crate (id, label) values ${each('(nullif(#{c.id}, 0), #{c.label})')}`,
      [null, 70, null],
      'none own none',
    ],
    [
      'a trigger chooses one',
      `insert into crate ${WITHOUT_IDS}`,
      [null, null, null],
      'none none none',
      [trigger("if new.label = 'c1' then set NEW.`id` = 900; end if")],
    ],
    [
      'a trigger leaves them alone',
      `insert into crate ${WITHOUT_IDS}`,
      [null, null],
      'own own',
      [trigger('set new.label = lower(new.label)')],
    ],
    ...['insert ignore into crate ?', 'insert into crate ? on duplicate key update label = label'].flatMap(
      (sql): [string, string, unknown[], string, string[]][] => [
        [`${sql} meets no duplicate`, sql.replace('?', WITHOUT_IDS), [null, null], 'own own', []],
        [
          `${sql} meets one`,
          sql.replace('?', WITHOUT_IDS),
          [null, null, null],
          'none none none',
          ["insert into crate values (40, 'c1')"],
        ],
      ],
    ),
    [
      'a row is replaced',
      `replace into crate ${WITHOUT_IDS}`,
      [null, null, null],
      'own own own',
      ["insert into crate values (40, 'c1')"],
    ],
    [
      'selects are joined',
      `insert into crate (label) ${each('select #{c.label}', 'union all')}`,
      [null, null],
      'own own',
    ],
    [
      'one of the selects brings its own',
      `insert into crate (id, label) ${each('select #{c.id}, #{c.label}', 'union all')}`,
      [null, 70, null],
      'none own none',
    ],
    [
      'a view renames the column',
      `insert into shelf (k, label) values ${each('(#{c.id}, #{c.label})')}`,
      [null, 70, null],
      'none own none',
      ['create view shelf as select label, id as k from crate'],
    ],
    [
      'a view shows all rows',
      `insert into shelf ${WITHOUT_IDS}`,
      [null, null],
      'own own',
      ['create view shelf as select label, id from crate'],
    ],
  ])('when %s', async (_, sql, ids, expected, setup = []) => {
    await makeCrates(database, BIG, ...setup);
    const { session, warnings } = await connect(database, `<insert id="add" ${KEYS}>${sql}</insert>`);
    const crates = cratesOf(ids);
    await session.insert('add', crates);
    expect((await keysOf(database, crates)).map((key) => String(key).trim()).join(' ')).toBe(expected);
    expect(warnings).toEqual(expected.includes('none') ? [expect.stringContaining("can't prove")] : []);
  });

  test.each(['', '?useAffectedRows=true'])(
    'no random insert gives an object the key of another row (%s)',
    async (search) => {
      await makeCrates(database, `${BIG}, n int`);
      const endings = ['', 'on duplicate key update label = label', 'on duplicate key update n = coalesce(n, 0) + 1'];
      const sources = [WITH_IDS, `(id, label) ${each('select #{c.id}, #{c.label}', 'union all')}`];
      const forms = sources.flatMap((source) => [
        ...endings.map((ending) => `insert into crate ${source} ${ending}`),
        `insert ignore into crate ${source}`,
        `replace into crate ${source}`,
      ]);
      const { session } = await connect(
        database,
        forms.map((sql, at) => `<insert id="f${at}" ${KEYS}>${sql}</insert>`).join('') +
          '<select id="key" resultType="long">select id from crate where label = #{label}</select>',
        { dataSource: database.url + search },
      );
      let [seed, keysSet] = [7, 0];
      const below = (limit: number) => (seed = (seed * 48_271) % 2_147_483_647) % limit;
      for (let round = 1; round <= 120; round++) {
        const form = below(forms.length);
        const crates = Array.from({ length: 1 + below(3) }, (_, at) => {
          const own = 1000 * round + 100 * at;
          const id = [null, null, null, 0, own, String(own), -own][below(7)];
          return { id, given: id, label: below(3) === 0 ? `old${below(3)}` : `r${round}_${at}` };
        });
        await session.insert(`f${form}`, crates).catch((error) => expect(error.code).toBe('BATIS_DUPLICATE_KEY'));
        for (const { id, label } of crates.filter(({ id, given }) => id !== given)) {
          expect([forms[form], label, id]).toEqual([forms[form], label, await session.selectOne('key', label)]);
          keysSet++;
        }
      }
      expect(keysSet).toBeGreaterThan(30);
    },
  );

  test('0 is a key of its own under NO_AUTO_VALUE_ON_ZERO', async () => {
    await makeCrates(database);
    const dataSource = `${database.url}?sessionVariables=sql_mode='NO_AUTO_VALUE_ON_ZERO'`;
    const { session } = await connect(database, `<insert id="add" ${KEYS}>insert into crate ${WITH_IDS}</insert>`, {
      dataSource,
    });
    const crates = cratesOf([null, 0, null]);
    await session.insert('add', crates);
    expect(await keysOf(database, crates)).toEqual(['none', 'own', 'none']);
  });

  test('follow a step that the session has changed, in a batch too, whatever its sql_select_limit', async () => {
    await makeCrates(database);
    const { factory, session } = await connect(
      database,
      `<update id="step">set auto_increment_increment = #{step}, sql_select_limit = 0</update>
       <insert id="many" ${KEYS}>insert into crate ${WITHOUT_IDS}</insert>
       <insert id="one" ${KEYS}>insert into crate (label) values (#{label})</insert>`,
    );
    const [listed, batched] = [cratesOf([null, null, null]), cratesOf(Array(20).fill(null), 'b')];
    await factory.transaction(async () => {
      await session.update('step', 7);
      await session.insert('many', listed);
      await session.update('step', 3);
      await factory.transaction(() => Promise.all(batched.map((crate) => session.insert('one', crate))), {
        executorType: 'BATCH',
      });
    });
    expect(await keysOf(database, [...listed, ...batched])).toEqual(Array(23).fill('own'));
  });

  test('a joined batch keeps own keys of every spelling, and gives the others theirs', async () => {
    const isOld = database.server === 'mysql57';
    await makeCrates(database, isOld ? BIG : `${BIG} invisible`);
    const { factory, session } = await connect(
      database,
      `<insert id="one" ${KEYS}>insert into crate (label, id) values (#{label}, #{id})</insert>`,
    );
    const ids = [100, 90, '300', '200', 5000n, -3, null, null, 0, 0, '0', 7, null, 2n ** 60n, null, null, 11, 12];
    const crates = cratesOf(ids);
    await factory.transaction(() => Promise.all(crates.map((crate) => session.insert('one', crate))), {
      executorType: 'BATCH',
    });
    expect(await keysOf(database, crates)).toEqual(ids.map(() => 'own'));
  });

  test.each([1, 3, 20])("%d object(s) don't get another column's value for their key", async (count) => {
    await makeCrates(database, 'seq int auto_increment primary key, id varchar(9)');
    const { factory, session, warnings } = await connect(
      database,
      `<insert id="add" ${KEYS}>insert into crate ${WITH_IDS}</insert>
       <insert id="seq" useGeneratedKeys="true" keyProperty="id" keyColumn="seq">insert into crate ${WITHOUT_IDS}</insert>`,
    );
    const crates = cratesOf(Array.from({ length: count }, (_, at) => `k${at}`));
    const lists = count < 20 ? [crates] : crates.map((crate) => [crate]);
    await factory.transaction(() => Promise.all(lists.map((list) => session.insert('add', list))), {
      executorType: 'BATCH',
    });
    expect(await keysOf(database, crates)).toEqual(crates.map(() => 'own'));
    expect(warnings).toEqual([expect.stringContaining('that is not "id"')]);
    const named = cratesOf([null], 'n');
    await session.insert('seq', named);
    expect(await keysOf(database, named, 'seq')).toEqual(['own']);
  });

  test("MyISAM's keys that count within a group are not counted up", async () => {
    await database.run(
      'drop table if exists crate',
      'create table crate (id int auto_increment, label varchar(9), primary key (label, id)) engine = MyISAM',
    );
    const { session } = await connect(database, `<insert id="add" ${KEYS}>insert into crate ${WITHOUT_IDS}</insert>`);
    const crates = cratesOf([null, null]);
    await session.insert('add', crates);
    expect(await keysOf(database, crates)).toEqual(['none', 'none']);
  });

  test('a user who may only insert gets them, and keeps a given one', async () => {
    const url = new URL(database.url);
    const user = `u${url.pathname.slice(-12)}`;
    const accounts = ['%', 'localhost'].map((host) => `${user}@'${host}'`).join();
    await makeCrates(database, BIG, `create user ${accounts}`, `grant insert on crate to ${accounts}`);
    try {
      const dataSource = Object.assign(url, { username: user, password: '' }).href;
      const { session } = await connect(database, `<insert id="add" ${KEYS}>insert into crate ${WITH_IDS}</insert>`, {
        dataSource,
      });
      const lists = [cratesOf([null], 'a'), cratesOf([null, null], 'b'), cratesOf([null, 70, null])];
      for (const list of lists) await session.insert('add', list);
      expect((await keysOf(database, lists.flat())).join(' ')).toBe('own own own none own none');
    } finally {
      await database.run(`drop user ${accounts}`);
    }
  });

  test("asking about a table leaves a transaction's snapshot to its own first read", async () => {
    await makeCrates(database);
    const { factory, session } = await connect(
      database,
      `<insert id="add" ${KEYS}>insert into crate ${WITHOUT_IDS}</insert>
       <select id="count" resultType="int">select count(*) from crate</select>`,
    );
    await session.insert('add', cratesOf([null, null], 'a'));
    const count = await factory.transaction(async () => {
      await session.insert('add', cratesOf([null, null]));
      await database.run("insert into crate (label) values ('late')");
      return session.selectOne('count');
    });
    expect(count).toBe(5);
  });

  test("a joined batch that begins a transaction begins it at the transaction's isolation", async () => {
    await makeCrates(database);
    const { factory, session } = await connect(
      database,
      `<insert id="one">insert into crate (label) values (#{label})</insert>
       <select id="count" resultType="int" flushCache="true">select count(*) from crate</select>`,
    );
    await factory.transaction(async () => undefined);
    const counts = await factory.transaction(
      async () => {
        for (const crate of cratesOf(Array(20).fill(null))) await session.insert('one', crate);
        const before = await session.selectOne('count');
        await database.run("insert into crate (label) values ('late')");
        return [before, await session.selectOne('count')];
      },
      { executorType: 'BATCH', isolation: 'READ_COMMITTED' },
    );
    expect(counts).toEqual([20, 21]);
  });
});

describeOnAll('generated keys', (database) => {
  test('are not handed out by position when the database chooses the order of the rows', async () => {
    await makeCrates(database, undefined, 'drop table if exists stock', 'create table stock (label varchar(9))');
    await database.run("insert into stock values ('c1'), ('c0')");
    const { session, warnings } = await connect(
      database,
      `<insert id="copy" ${KEYS}>insert into crate (label) select label from stock where label in (${each('#{c.label}')})</insert>
       <insert id="sort" ${KEYS}>insert into crate (label) ${each('select #{c.label}', 'union all')} order by 1 desc</insert>
       <insert id="list" ${KEYS}>insert into crate (label) select * from (${each('select #{c.label} as l', 'union all')}) s</insert>`,
    );
    const [copied, sorted, listed] = ['c', 's', 'l'].map((prefix) => cratesOf([null, null], prefix));
    await session.insert('copy', copied);
    await session.insert('sort', sorted);
    await session.insert('list', listed);
    expect((await keysOf(database, [...copied!, ...sorted!, ...listed!])).join(' ')).toBe(
      'none none none none own own',
    );
    expect(warnings).toHaveLength(2);
  });
});

describeOn(['postgresql', 'sqlite'], 'generated keys', (database) => {
  test('an upsert gives each object the key of its row, and a skipped row leaves all without', async () => {
    await makeCrates(database, undefined, "insert into crate values (40, 'c1')");
    const { session, warnings } = await connect(
      database,
      `<insert id="skip" ${KEYS}>insert into crate ${WITHOUT_IDS} on conflict do nothing</insert>
       <insert id="merge" ${KEYS}>insert into crate ${WITHOUT_IDS} on conflict (label) do update set label = excluded.label</insert>`,
    );
    const [skipped, merged] = [cratesOf([null, null, null]), cratesOf([null, null, null, null])];
    await session.insert('skip', skipped);
    await session.insert('merge', merged);
    expect((await keysOf(database, [...skipped, ...merged])).join(' ')).toBe('none none none own own own own');
    expect(warnings).toEqual([expect.stringContaining('fewer keys than objects')]);
  });

  test("an update of many rows leaves each object's key alone", async () => {
    await makeCrates(database, undefined, "insert into crate values (1, 'c1'), (2, 'c0')");
    const { session } = await connect(
      database,
      `<update id="touch" ${KEYS} keyColumn="id">update crate set label = label where id in (${each('#{c.id}')})</update>`,
    );
    const crates = cratesOf([2, 1]);
    await session.update('touch', crates);
    expect(await keysOf(database, crates)).toEqual(['own', 'own']);
  });

  test("keyColumn is found by its name in the statement's own RETURNING", async () => {
    await makeCrates(database);
    const { session } = await connect(
      database,
      `<insert id="add" ${KEYS} keyColumn="id">insert into crate ${WITHOUT_IDS} returning label, id</insert>`,
    );
    const crates = cratesOf([null, null]);
    await session.insert('add', crates);
    expect(await keysOf(database, crates)).toEqual(['own', 'own']);
  });
});

describeOn(['postgresql'], 'generated keys', (database) => {
  test.each([
    ['crate_no serial primary key', 'own'],
    ["kind text default 'box', crate_no serial primary key", 'none'],
    ['shelf_no int default 7, crate_no serial, primary key (shelf_no, crate_no)', 'none'],
  ])("with no column of the property's name, the first is taken only if it is a key: %s", async (columns, expected) => {
    await makeCrates(database, columns);
    const { session } = await connect(database, `<insert id="add" ${KEYS}>insert into crate ${WITHOUT_IDS}</insert>`);
    const crates = cratesOf([null]);
    await session.insert('add', crates);
    expect(await keysOf(database, crates, 'crate_no')).toEqual([expected]);
  });
});

describeOnEach(['sqlite'], 'generated keys', (database) => {
  test.each([
    ['(shelf int default 7, label text, primary key (shelf, label)) without rowid', 'label', 'none'],
    ['(shelf int default 7, label text, primary key (shelf, label))', 'rowid', 'own'],
    ["(code text primary key default 'k', label text) without rowid", 'code', 'own'],
    ["(seq integer primary key, id text default 'k', label text)", 'id', 'own'],
  ])('in a table %s', async (definition, column, expected) => {
    await database.run('drop table if exists crate', `create table crate ${definition}`);
    const { factory, session } = await connect(
      database,
      `<insert id="add" ${KEYS}>insert into crate ${WITHOUT_IDS}</insert>
       <update id="other">create temp table other (n); insert into other (rowid) values (99)</update>`,
    );
    const crates = cratesOf([null]);
    await factory.transaction(() => session.update('other').then(() => session.insert('add', crates)));
    expect(await keysOf(database, crates, column)).toEqual([expected]);
  });
});

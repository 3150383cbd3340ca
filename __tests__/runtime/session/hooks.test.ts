import { setTimeout as sleep } from 'node:timers/promises';
import { TransactionError, type Plugin, type SqlSession } from '../../../lib';
import { AUTHORS, useBlog } from '../../support/blog';
import { describeOn, describeOnAll } from '../../support/databases';
import { connect, failure } from '../../support/factories';

const TAG = '<insert id="tag">insert into tag (label) values (#{label})</insert>';

describeOnAll("a plugin's hook", (database) => {
  const blog = useBlog(database);
  const tags = async () => (await database.run('select label from tag where id > 2')).map(({ label }) => label);
  const auditing = (session: () => SqlSession): Plugin => ({
    async execute({ statement }, proceed) {
      const result = await proceed();
      if (statement.id === 't.add') await session().insert('tag', { label: 'audit' });
      return result;
    },
  });

  test('writes within the transaction whose last batch it runs around', async () => {
    const { factory, session } = await connect(database, AUTHORS + TAG, { plugins: [auditing(() => session)] });
    const addAll = (...names: string[]) =>
      factory.transaction(
        async () => {
          await session.insert('add', { fullName: names[0] });
          await session.update('rename', { id: 3, fullName: names[1] });
        },
        { executorType: 'BATCH' },
      );
    await expect(addAll('Dee', 'Ann')).rejects.toMatchObject({ code: 'BATIS_DUPLICATE_KEY' });
    expect(await tags()).toEqual([]);
    await addAll('Dee', 'Cyril');
    expect(await tags()).toEqual(['audit']);
  });

  test('loses no write that it adds to a batch during a flush', async () => {
    const { factory } = await connect(database, AUTHORS + TAG, { plugins: [auditing(() => own)] });
    await using own: SqlSession = factory.openSession({ executorType: 'BATCH' });
    await own.insert('add', { fullName: 'Dee' });
    await own.commit();
    expect(await tags()).toEqual(['audit']);
  });

  test("that never ends is left behind by its transaction's timeout", async () => {
    const stuck: Plugin = { query: () => new Promise(() => undefined) };
    const { factory, session } = await connect(database, AUTHORS, { plugins: [stuck] });
    const work = () => session.insert('add', { fullName: 'Dee' }).then(() => session.selectList('names'));
    const error = await Promise.race([failure(factory.transaction(work, { timeout: 0.3 })), sleep(2500)]);
    expect(error).toBeInstanceOf(TransactionError);
    await session.insert('add', { fullName: 'Dee' });
    expect((await blog.names()).slice(3)).toEqual(['Dee']);
  });
});

describeOn(['sqlite'], "a plugin's hook that awaits", (database) => {
  const blog = useBlog(database);

  test('a call that waits behind it ends in an error, and stores nothing', async () => {
    let user: Promise<unknown>;
    const stamping: Plugin = { update: (_, proceed) => user.then(() => proceed()) };
    const { factory, session } = await connect(database, AUTHORS, { plugins: [stamping] });
    const work = () => {
      user = session.selectOne('author', 1).then(() => session.selectOne('author', 2));
      return session.insert('add', { fullName: 'Dee' });
    };
    const error = await Promise.race([failure(factory.transaction(work)), sleep(9000, undefined, { ref: false })]);
    expect(error?.message).toMatch(/hook.*may be waiting for it/s);
    expect(await blog.names()).toHaveLength(3);
  }, 15_000);
});

describeOn(['postgresql'], 'a hook that sets the tenant just before its statement', (database) => {
  test('keeps that result out of the shared cache', async () => {
    let tenant = 'north';
    const setting: Plugin = {
      async execute({ statement }, proceed) {
        if (statement.id === 't.who') await session.selectOne('become', tenant);
        return proceed();
      },
    };
    const { factory, session } = await connect(
      database,
      `<cache/><select id="become" resultType="string">select set_config('app.tenant', #{name}, true)</select>
       <select id="who" resultType="string">select current_setting('app.tenant')</select>`,
      { plugins: [setting] },
    );
    const who = () => factory.transaction((own) => own.selectOne('who'));
    expect(await who()).toBe('north');
    tenant = 'south';
    expect(await who()).toBe('south');
  });
});

describeOn(['sqlite'], 'a hook of the shared session', (database) => {
  const ECHO = '<select id="echo" resultType="string">select #{text}</select>';

  test('looks a thing up once within a call, and afresh in the next', async () => {
    const lookingUp: Plugin = {
      async prepare({ statement }) {
        if (statement.id !== 't.echo') await session.selectOne('echo', 'tenant');
      },
    };
    const { session, sent } = await connect(
      database,
      `${ECHO}<select id="twice" resultType="int">select #{id} * 2</select>
       <resultMap id="row" type="map"><association property="twice" column="id" javaType="int" select="twice"/></resultMap>
       <select id="rows" resultMap="row">select 1 as id union all select 2</select>`,
      { plugins: [lookingUp] },
    );
    for (const calls of [1, 2]) {
      expect(await session.selectList('rows')).toMatchObject([{ twice: 2 }, { twice: 4 }]);
      expect(sent.filter((sql) => sql === 'select ?')).toHaveLength(calls);
    }
  });

  test.each<[string, (object: object) => unknown]>([
    ['freezes it', Object.freeze],
    ['seals it', Object.seal],
    ['closes it', Object.preventExtensions],
    ['fixes a property', (object) => Object.defineProperty(object, 'text', { writable: false, configurable: false })],
  ])('sees the values of an object with private members whose constructor %s', async (_, lock) => {
    class Note {
      constructor(values?: object) {
        Object.assign(this, values);
        this.#lock();
      }
      #lock() {
        lock(this);
      }
    }
    const rebinding: Plugin = { query: ({ parameter }, proceed) => proceed({ parameter }) };
    const { session } = await connect(database, ECHO, { plugins: [rebinding] });
    expect(await session.selectOne('echo', new Note({ text: 'kept' }))).toBe('kept');
  });
});

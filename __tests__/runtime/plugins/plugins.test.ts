import { join } from 'node:path';
import { SpanKind, SpanStatusCode } from '@opentelemetry/api';
import { ConversionError, type Plugin } from '../../../lib';
import { tracing } from '../../../lib/otel';
import { AUTHORS, useBlog } from '../../support/blog';
import { describeOnAll } from '../../support/databases';
import { collect, connect, failure, folderWith, load } from '../../support/factories';

const NESTED = `${AUTHORS}<resultMap id="m" type="P"><association property="author" column="author_id" select="author"/></resultMap>
  <select id="post" resultMap="m">select title, author_id from post where id = #{id}</select>`;

describeOnAll('plugins', (database) => {
  useBlog(database);

  test('run at each point, the last one outermost', async () => {
    const trace: string[] = [];
    const note = (line: string) => void trace.push(line);
    const tracer = (name: string): Plugin => ({
      query: (_, proceed) => (note(`${name} query`), proceed()),
      prepare: () => note(`${name} prepare`),
      parameters: () => note(`${name} parameters`),
      execute: (_, proceed) => (note(`${name} execute`), proceed()),
      results: () => note(`${name} results`),
    });
    const { session } = await connect(database, AUTHORS, { plugins: [tracer('a'), tracer('b')] });
    await session.selectList('names');
    expect(trace.join()).toBe(
      'b query,a query,b prepare,a prepare,b parameters,a parameters,b execute,a execute,a results,b results',
    );
  });

  test('a rewrite reaches nested selects and cursors, and is cached under what ran', async () => {
    let tenant = 1;
    const filter: Plugin = {
      prepare: ({ statement, sql, values }) =>
        statement.id === 't.author' ? { sql: `${sql} and id = ?`, values: [...values, tenant] } : undefined,
    };
    const { session, sent } = await connect(database, `<cache/>${NESTED}`, { plugins: [filter] });
    expect(await session.selectOne('post', 3)).toEqual({ title: 'Third', author: null });
    expect(await collect(session.selectCursor('author', 2))).toEqual([]);
    tenant = 2;
    for (let i = 0; i < 2; i++) expect(await session.selectOne('author', 2)).toMatchObject({ id: 2 });
    expect(sent).toHaveLength(4);
  });

  test('change parameters, values and results, or answer by themselves', async () => {
    const plugin: Plugin = {
      query: ({ statement }, proceed) => (statement.id === 't.names' ? ['canned'] : proceed()),
      update: ({ statement, parameter }, proceed) =>
        statement.kind === 'delete' ? 0 : proceed({ parameter: { ...(parameter as object), id: 3 } }),
      parameters: async ({ values }) =>
        values.map((value) => (typeof value === 'string' ? value.toUpperCase() : value)),
      results: (objects) => objects.map((object) => ({ wrapped: object })),
    };
    const { session } = await connect(database, AUTHORS, { plugins: [plugin] });
    expect([await session.update('rename', { fullName: 'x' }), await session.delete('remove', 3)]).toEqual([1, 0]);
    expect([await session.selectList('names'), await session.selectOne('author', 3)]).toEqual([
      ['canned'],
      { wrapped: { id: 3, fullName: 'X' } },
    ]);
  });

  test('may use the session within its own call', async () => {
    const audit: Plugin = {
      update: async ({ statement }, proceed) =>
        (statement.id === 't.remove' ? await session.insert('add', { fullName: 'audit' }) : 0) + (await proceed()),
    };
    const { factory, session } = await connect(database, AUTHORS, { plugins: [audit] });
    expect(await factory.transaction(() => session.delete('remove', 3))).toBe(2);
  });

  test.each(['update', 'prepare', 'execute'])('a call that the %s hook does not await keeps its turn', async (hook) => {
    const audits: Promise<number>[] = [];
    const audit = ({ statement }: any, proceed?: any) => {
      if (statement.id === 't.remove') audits.push(session.insert('add', { fullName: 'audit' }));
      return proceed?.();
    };
    const { factory } = await connect(database, AUTHORS, { plugins: [{ [hook]: audit }] });
    await using session = factory.openSession();
    await session.delete('remove', 3);
    await session.commit();
    expect(await Promise.all(audits)).toEqual([1]);
    expect(await factory.session.selectList('names')).toEqual(['Ann', 'Bob', 'audit']);
  });

  test('may proceed twice at once, on one connection, but not after the hook has ended', async () => {
    let late: any;
    const twice: Plugin = {
      query: async (_, proceed) => ((late = proceed), (await Promise.all([proceed(), proceed({ limit: 1 })])).flat()),
    };
    const { factory, session } = await connect(database, AUTHORS, { plugins: [twice] });
    expect(await session.selectList('names')).toEqual(['Ann', 'Bob', 'Cy', 'Ann']);
    await expect(late()).rejects.toThrow('after its hook had ended');
    await factory.close();
  });

  test('cannot send an object as a value', async () => {
    const { session } = await connect(database, AUTHORS, {
      plugins: [{ parameters: () => [{ toSqlString: () => '1' }] }],
    });
    await expect(session.selectOne('author', 1)).rejects.toThrow(ConversionError);
  });

  test('tracing makes one span for each statement, with no value in it', async () => {
    const spans: any[] = [];
    const tracer: any = {
      startActiveSpan(name: string, { kind, attributes }: any, work: any) {
        const span: any = { name, kind, attributes };
        return work({
          setAttribute: (key: string, value: unknown) => (attributes[key] = value),
          setStatus: ({ code }: any) => (span.status = code),
          end: () => spans.push(span),
        });
      },
    };
    const { session } = await connect(
      database,
      `${NESTED}<select id="pasted" resultType="string">select '\${x}'</select>`,
      { plugins: [tracing({ tracer })] },
    );
    await session.selectOne('post', 1);
    await failure(session.insert('add', { fullName: 'Ann' }));
    await session.selectOne('pasted', 'Ann');
    expect(spans.map(({ name }) => name)).toEqual(['t.post', 't.author', 't.add', 't.pasted']);
    expect(spans[2]).toMatchObject({
      kind: SpanKind.CLIENT,
      status: SpanStatusCode.ERROR,
      attributes: {
        'db.system.name': database.name,
        'db.operation.name': 'INSERT',
        'db.query.text': expect.stringContaining('values (?)'),
        'error.type': 'DuplicateKeyError',
      },
    });
    expect(JSON.stringify(spans)).not.toContain('Ann');
  });
});

test('a <plugin> gets its properties, and fails the load when nothing stands in for it', async () => {
  const xml =
    '<configuration><plugins><plugin interceptor="shop.Tenant"><property name="column" value="tenant_id"/></plugin></plugins></configuration>';
  const config = join(folderWith({ 'config.xml': xml }), 'config.xml');
  const make = jest.fn(() => ({}));
  await load({ config, plugins: { 'shop.Tenant': make } });
  expect(make.mock.calls).toEqual([[{ column: 'tenant_id' }]]);
  await expect(load({ config })).rejects.toThrow(/config\.xml:1.*shop\.Tenant has no stand-in/);
  await expect(load({ plugins: [{ prepar() {} } as any] })).rejects.toThrow('Did you mean "prepare"?');
});

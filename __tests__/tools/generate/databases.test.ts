import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describeOn, describeOnAll } from '../../support/databases';
import { folderWith, load } from '../../support/factories';
import { createAwkwardSchema, ODD_COLUMNS } from './awkward-schema';
import { cli, compile, compileAndLoad, configXml, contents, run } from './support';

describeOnAll('generating from an awkward schema', (database) => {
  const root = mkdtempSync(join(tmpdir(), 'batisjs-'));
  const out = join(root, 'data');
  let files: Record<string, string>;
  let generated: any;

  beforeAll(async () => {
    await createAwkwardSchema(database);
    await run({ database: database.url, tables: ['%'], out });
    files = contents(out);
    generated = compileAndLoad(out);
  });
  afterAll(() => rmSync(root, { recursive: true }));

  const idsOf = (name: string) =>
    [...files[`resources/app/mapper/${name}.xml`]!.matchAll(/<(?:select|insert|update|delete) id="(\w+)"/g)].map(
      ([, id]) => id!,
    );

  const connect = (textSubstitution = 'guarded') =>
    load({ ...generated.options, dataSource: database.url, settings: { textSubstitution } });

  const odd = (value: string) => {
    const properties = Object.keys(generated.itSOddShape.properties);
    expect(properties).toHaveLength(ODD_COLUMNS.length + 1);
    return { ...Object.fromEntries(properties.map((name, i) => [name, `${value}${i}`])), id: 1 };
  };

  const order = {
    group: 'a',
    state: 'paid',
    quantity: 2,
    total: '10.25',
    paid: true,
    due: '2024-02-29',
    opens: '08:30:00',
    placedAt: new Date(2024, 1, 29, 8, 30, 0, 123),
    big: 2n ** 60n + 1n,
    scan: Buffer.from([0, 255]),
  };

  /** The TypeScript name, the file's name, a row, a change to it, its key, and its BLOBs. */
  const tables: [string, string, () => any, () => any, string[], string[]][] = [
    ['Order', 'Order', () => order, () => ({ group: 'b', scan: Buffer.from('b') }), ['id'], ['scan']],
    [
      'OrderLine',
      'OrderLine',
      () => ({ orderId: 1, lineNo: 2, note: 'a' }),
      () => ({ note: 'b' }),
      ['orderId', 'lineNo'],
      [],
    ],
    ['TagLink', 'TagLink', () => ({ a: 1, b: 2 }), () => ({ b: 3 }), ['a', 'b'], []],
    ['Counter', 'Counter', () => ({}), () => ({}), ['id'], []],
    ['日志', '日志', () => ({ message: '你好', level: 1 }), () => ({ level: 2 }), [], []],
    [
      'RecordRow',
      'Record',
      () => ({ code: 'a', body: Buffer.from('a') }),
      () => ({ body: Buffer.from('b') }),
      ['code'],
      ['body'],
    ],
    ['ItSOdd', 'ItSOdd', () => odd('a'), () => odd('b'), ['id'], []],
  ];

  test('holds named arguments to the types of their columns', async () => {
    const lines = (await connect()).factory.getMapper<any>(generated.OrderLineMapper);
    await expect(lines.deleteByPrimaryKey('1,2', 2)).rejects.toThrow(/is no (Integer|Long)/);
    const update = lines.updateByExampleSelective({ lineNo: 1.5 }, new generated.OrderLineExample());
    await expect(update).rejects.toThrow(/is no (Integer|Long)/);
  });

  test.each(tables)('every statement of %s runs', async (name, file, makeRow, makeChange, keys, blobs) => {
    const { session } = await connect();
    const real: any = session.getMapper(generated[`${name}Mapper`]);
    const called = new Set<string>();
    const mapper: any = new Proxy(real, { get: (_, id: string) => (called.add(id), real[id]) });
    const all = new generated[`${name}Example`]();
    const keyOf = (row: any) => keys.map((key) => row[key]);
    const stored = () =>
      (real.selectByExampleWithBLOBs ? mapper.selectByExampleWithBLOBs : mapper.selectByExample)(all);
    const withoutBlobs = (row: any) => Object.fromEntries(Object.entries(row).filter(([key]) => !blobs.includes(key)));
    const matching = (row: any) => {
      const example = new generated[`${name}Example`]();
      const criteria = example.createCriteria();
      for (const [key, value] of Object.entries(withoutBlobs(row)))
        criteria[`and${key[0]!.toUpperCase()}${key.slice(1)}EqualTo`](value);
      return example;
    };

    for (const id of idsOf(`${file}Mapper`).filter((each) => each.startsWith('update'))) {
      const row = { ...makeRow() };
      expect(await mapper.insert(row)).toBe(1);
      const byKey = id.includes('PrimaryKey');
      const changed = { ...row, ...makeChange() };
      expect(await (byKey ? mapper[id](changed) : mapper[id](changed, matching(row)))).toBe(1);
      const expected = /Selective|BLOBs/.test(id) ? changed : { ...row, ...withoutBlobs(changed) };
      expect(await stored()).toMatchObject([expected]);
      expect(await mapper.deleteByExample(matching(expected))).toBe(1);
    }

    const row = { ...makeRow() };
    expect(await mapper.insertSelective(row)).toBe(1);
    expect(await mapper.countByExample(matching(row))).toBe(1);
    expect(await mapper.selectByExample(matching(row))).toMatchObject([withoutBlobs(row)]);
    if (keys.length > 0) expect(await mapper.selectByPrimaryKey(...keyOf(row))).toMatchObject(row);
    expect(await (keys.length > 0 ? mapper.deleteByPrimaryKey(...keyOf(row)) : mapper.deleteByExample(all))).toBe(1);
    expect(await mapper.countByExample(all)).toBe(0);
    expect([...called].sort()).toEqual(idsOf(`${file}Mapper`).sort());
  });

  test('a view is only read, and a selective insert leaves the defaults', async () => {
    expect(idsOf('OrderExample2Mapper')).toEqual(['selectByExample', 'countByExample']);
    const { session } = await connect();
    const [orders, view]: any[] = [generated.OrderMapper, generated.OrderExample2Mapper].map((type) =>
      session.getMapper(type),
    );
    const row: any = { group: 'g', quantity: 4 };
    await orders.insertSelective(row);
    expect(await orders.selectByPrimaryKey(row.id)).toMatchObject({ state: 'new', twice: 8, total: null });
    expect(await view.selectByExample(new generated.OrderExample2Example())).toEqual([{ id: row.id, group: 'g' }]);
    expect(await view.countByExample(new generated.OrderExample2Example())).toBe(1);
    await orders.deleteByPrimaryKey(row.id);

    const log: any = session.getMapper(generated['日志Mapper']);
    await log.insertSelective({});
    expect(await log.deleteByExample(new generated['日志Example']())).toBe(1);
  });

  test('a selective update leaves alone the columns named size and values, under strict too', async () => {
    const { session } = await connect('strict');
    const mapper: any = session.getMapper(generated.ItSOddMapper);
    await mapper.insert(odd('a'));
    const example = new generated.ItSOddExample();
    example.createCriteria().andCostYLike('a%').andCostXIsNotNull();
    await mapper.updateByExampleSelective({ firstName: 'Ann' }, example);
    expect(await mapper.selectByPrimaryKey(1)).toEqual({ ...odd('a'), firstName: 'Ann' });
    await mapper.deleteByPrimaryKey(1);
  });

  test('each table has the statements that it can have', () => {
    expect(idsOf('OrderMapper')).toHaveLength(14);
    expect(idsOf('OrderLineMapper')).toHaveLength(11);
    expect(idsOf('日志Mapper').filter((id) => id.includes('PrimaryKey'))).toEqual([]);
    expect(idsOf('TagLinkMapper').filter((id) => id.startsWith('updateByPrimaryKey'))).toEqual([]);
  });

  test('the types know nullability, what an insert needs, and which rows have BLOBs', () => {
    const lines = [
      "import type { NewOrder, Order, OrderExample, OrderMapper } from './data/index.js';",
      'export async function use(mapper: OrderMapper, example: OrderExample, order: Order) {',
      "  const row: NewOrder = { group: 'a' };",
      '  await mapper.insertSelective(row);',
      "  await mapper.insert({ ...row, state: 'new' });",
      '  const facts: [string, number | null, string | null, Date | null, Buffer | null] =',
      '    [order.group, order.quantity, order.total, order.placedAt, order.scan];',
      '  await mapper.insert(row); // wrong',
      '  await mapper.insertSelective({}); // wrong',
      "  await mapper.updateByPrimaryKeySelective({ group: 'a' }); // wrong",
      '  order.quantity.toFixed(); // wrong',
      '  (await mapper.selectByExample(example))[0]?.scan; // wrong',
      "  example.or().andQuantityEqualTo('1'); // wrong",
      '  example.or().andQuantityEqualTo(null); // wrong',
      "  example.or().andQuantityLike('1%'); // wrong",
      '  example.or().andScanIsNull(); // wrong',
      "  example.or().andGroupLike('a%').andIdIn([1]).andDueBetween('2024-01-01', '2025-01-01');",
      '  return facts;',
      '}',
    ];
    writeFileSync(join(root, 'use.ts'), lines.join('\n'));
    const wrong = lines.flatMap((line, i) => (line.endsWith('// wrong') ? `use.ts:${i + 1}` : []));
    expect(compile(root).map((error) => error.split(': ')[0])).toEqual(wrong);
  });

  test('a comment stays a comment', () => {
    const comment =
      "/**\n   * ends *\\/ here <b> & ]]> --> ${x} #{y} it's\n   * @ ts-nocheck 注释\n   */\n  group: string;";
    expect(files['models/Order.ts']).toContain(database.name === 'sqlite' ? 'id: number;\n  group: string;' : comment);
  });

  test('the command writes the same files, and they pass check --database', () => {
    const again = join(folderWith({}), 'data');
    const written = cli(['generate', '--database', database.url, '--tables', '%', '--out', again]);
    expect(written).toMatchObject({ status: 0, stdout: `8 tables: 34 files written, 0 unchanged, in ${again}\n` });
    expect(contents(again)).toEqual(files);
    const checked = cli(['check', again, '--database', database.url]);
    expect(checked).toMatchObject({ status: 0, stdout: expect.stringMatching(/^0 errors, .* database prepared/m) });
  });
});

describeOn(['postgresql'], 'generating', (database) => {
  test('other schemas, identity columns, partitions, and types of its own', async () => {
    await database.run(
      'create schema "Sales"',
      "create type mood as enum ('up', 'down')",
      `create table "Sales".deal (id bigint generated always as identity, "a" int, "A" int, token uuid, doc jsonb, mood mood,
        tags text[], at timestamptz, bits bit(3), primary key (id) include (a))`,
      'create table "Sales".event (n int) partition by range (n)',
      'create table "Sales".event_1 partition of "Sales".event for values from (0) to (9)',
      'create table deal (other int)',
    );
    const out = folderWith({});
    expect(await run({ database: database.url, tables: ['sales.%'], out })).toMatchObject({ tables: 2 });
    expect(contents(out)['models/Deal.ts']).toContain('tags: (string | null)[] | null;');
    const { options, DealMapper, DealExample } = compileAndLoad(out);
    const deals: any = (await load({ ...options, dataSource: database.url })).session.getMapper(DealMapper);
    const token = '123e4567-e89b-12d3-a456-426614174000';
    const row: any = { a: 1, a2: 2, token, doc: '{"a": 1}', mood: 'up', tags: ['x'], at: new Date(5000), bits: '101' };
    await deals.insert(row);
    expect(await deals.selectByPrimaryKey(1)).toEqual({ ...row, id: 1 });
    const example = new DealExample();
    example.createCriteria().andTokenEqualTo(token).andMoodIn(['up']).andTagsEqualTo(['x']);
    expect(await deals.updateByExample(row, example)).toBe(1);
  });
});

describeOn(['mysql'], 'generating', (database) => {
  test('types of its own, a key by LAST_INSERT_ID, and a view that is broken', async () => {
    await database.run(
      `create table thing (id bigint unsigned auto_increment primary key, flag bit(1), bits bit(5), made year, tiny tinytext,
        size enum('s', 'm'), body mediumtext, stamp timestamp not null default current_timestamp) comment 'Things'`,
      'create table gone (a int)',
      'create view broken as select a from gone',
      'drop table gone',
    );
    const table = '<table tableName="%"><generatedKey column="id" sqlStatement="MySql" identity="true"/></table>';
    const root = folderWith({ 'config.xml': configXml(table) });
    const out = join(root, 'data');
    const { notes } = await run({ database: database.url, out }, join(root, 'config.xml'));
    expect(notes).toEqual([expect.stringContaining('"broken" is left out.')]);
    expect(contents(out)['models/Thing.ts']).toContain('/** Things */');
    const { options, ThingMapper, ThingExample } = compileAndLoad(out);
    const things: any = (await load({ ...options, dataSource: database.url })).session.getMapper(ThingMapper);
    const row: any = { flag: true, bits: 21, made: 2024, tiny: 't', size: 'm' };
    await things.insertSelective(Object.assign(row, { body: 'long' }));
    expect(row.id).toBe(1);
    const { body, ...plain } = row;
    expect(await things.selectByExample(new ThingExample())).toMatchObject([plain]);
    expect(await things.selectByPrimaryKey(1)).toMatchObject({ body, stamp: expect.any(Date) });
  });
});

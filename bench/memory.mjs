// What the heap holds after work that could make it grow. Usage: node --expose-gc bench/memory.mjs [URL]
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import {
  createSqlSessionFactory,
  defineMapper,
  Mapper,
  paginate,
  paging,
  ResultType,
  SelectProvider,
} from '../dist/index.js';
import { BaseMapper, LambdaQueryWrapper, tenantLine } from '../dist/plus.js';

const folder = mkdtempSync(join(tmpdir(), 'batisjs-bench-'));
const dataSource = process.argv[2] ?? `sqlite:${join(folder, 'memory.db')}`;
const xml = `<mapper namespace="m"><cache/>
  <update id="sql">\${sql}</update>
  <select id="one" resultType="int" useCache="false">select id from memory_node where id = #{id}</select>
  <select id="among" resultType="int" useCache="false">select id from memory_node where id in
    <foreach collection="ids" item="id" open="(" separator="," close=")">#{id}</foreach></select>
  <resultMap id="node" type="Node"><id property="id" column="id"/>
    <association property="parent" column="parent" select="node"/>
    <collection property="children" column="id" select="children"/></resultMap>
  <select id="node" resultMap="node">select * from memory_node where id = #{id}</select>
  <select id="children" resultMap="node">select * from memory_node where parent = #{id}</select>
</mapper>`;
const TABLE = 'create table memory_node (id int primary key, parent int)';
const settings = { textSubstitution: 'raw' };
const open = () => createSqlSessionFactory({ dataSource, mappers: [{ xml }], settings });
const range = (length) => Array.from({ length }, (_, i) => i + 1);

async function heap() {
  for (let i = 0; i < 3; i++) await new Promise((resolve) => setTimeout(resolve, 10, globalThis.gc()));
  const { heapUsed, external } = process.memoryUsage();
  return heapUsed + external;
}

async function report(name, work, since) {
  const before = since ?? (await heap());
  await work();
  console.log(`${name}: ${(((await heap()) - before) / 2 ** 20).toFixed(1)} MB`);
}

const factory = await open();
const { session } = factory;
const run = (sql) => session.update('sql', { sql });
await run(TABLE);
try {
  await run(`insert into memory_node values ${range(500).map((id) => `(${id}, ${id >> 1 || null})`)}`);
  await session.selectOne('one', { id: 1 });
  const busy = factory.openSession();
  await report('a session after 50,000 calls, with one always waiting', async () => {
    const caller = async () => {
      for (const id of range(25_000)) await busy.selectOne('one', { id });
    };
    await Promise.all([caller(), caller()]);
  });
  await busy.close();
  await report('a cached tree of 500 rows', () => session.selectOne('node', { id: 1 }));
  await report('200 factories, closed', async () => {
    for (let i = 0; i < 200; i++) {
      await useOnce(await open());
    }
  });
  await reportNewTexts();
} finally {
  await run('drop table memory_node');
  await factory.close();
  rmSync(folder, { recursive: true });
}

/** Calls whose SQL never comes again, most through 200 mappers. They fill one bound, so each figure is the total so far. */
async function reportNewTexts() {
  const mappers = range(200).map((at) =>
    defineMapper(
      Mapper(`Nodes${at}`),
      { provided: [SelectProvider((sql) => sql), ResultType('map')] },
      BaseMapper('Row'),
    ),
  );
  const types = { Row: { properties: { id: 'Integer' }, table: { name: 'memory_node' } } };
  const plugins = [tenantLine({ column: 'parent', tenantId: () => 1 }), paging()];
  const other = await createSqlSessionFactory({ dataSource, mappers, types, plugins });
  const each = (count, call) => async () => {
    for (const at of range(count)) await call(other.getMapper(mappers[at % mappers.length]), at);
  };
  const among = (nodes, at) => nodes.selectList(new LambdaQueryWrapper().in('id', range(200 + (at % 301))));
  const provide = (sql, at) => other.session.selectList(`Nodes${(at % 200) + 1}.provided`, sql);
  const columns = (at) => range(20).map((column) => `id as c${at}_${column}`);
  const works = {
    '1,500 lengths of <foreach>': each(1500, (_, at) => session.selectList('among', { ids: range(at) })),
    "400 lists in wrappers' in()": each(400, among),
    '400 such lists, paged': each(400, (nodes, at) => paginate({ pageNum: 1, pageSize: 5 }, () => among(nodes, at))),
    '5,000 texts from providers': each(5000, (_, at) => provide(`select id from memory_node where id = ${at}`, at)),
    '1,500 lists of 20 columns': each(1500, (_, at) => provide(`select ${columns(at)} from memory_node`, at)),
  };
  const start = await heap();
  for (const [name, work] of Object.entries(works)) await report(`in all, after ${name}`, work, start);
  await other.close();
}

async function useOnce(other) {
  await other.transaction(() => other.session.update('sql', { sql: 'select 1' }));
  await other.close();
}

// What the heap holds after work that could make it grow. Usage: node --expose-gc bench/memory.mjs [URL]
import { createSqlSessionFactory } from '../dist/index.js';

const dataSource = process.argv[2] ?? 'sqlite::memory:';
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
const open = () => createSqlSessionFactory({ dataSource, mappers: [{ xml }], settings: { textSubstitution: 'raw' } });
const range = (length) => Array.from({ length }, (_, i) => i + 1);

async function heap() {
  for (let i = 0; i < 3; i++) await new Promise((resolve) => setTimeout(resolve, 10, globalThis.gc()));
  const { heapUsed, external } = process.memoryUsage();
  return heapUsed + external;
}

async function report(name, work) {
  const before = await heap();
  await work();
  console.log(`${name}: ${(((await heap()) - before) / 2 ** 20).toFixed(1)} MB`);
}

const factory = await open();
const { session } = factory;
const run = (sql) => session.update('sql', { sql });
await run('create table memory_node (id int primary key, parent int)');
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
  await report('1,500 lengths of <foreach>', async () => {
    for (const length of range(1500)) await session.selectList('among', { ids: range(length) });
  });
  await report('a cached tree of 500 rows', () => session.selectOne('node', { id: 1 }));
  await report('200 factories, closed', async () => {
    for (let i = 0; i < 200; i++) {
      await useOnce(await open());
    }
  });
} finally {
  await run('drop table memory_node');
  await factory.close();
}

async function useOnce(other) {
  await other.transaction(() => other.session.update('sql', { sql: 'select 1' }));
  await other.close();
}

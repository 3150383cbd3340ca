// Time and memory at a usual size, and at ten times that. Each runs in a process of its own.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { median } from './measure.mjs';

const range = (length) => Array.from({ length }, (_, i) => i + 1);
const XML = `<mapper namespace="g">
  <select id="rows" resultType="map">select i.* from item i cross join owner o where o.id &lt;= #{times}</select>
  <select id="among" resultType="int">select id from item where id in
    <foreach collection="list" item="id" open="(" separator="," close=")">#{id}</foreach></select>
  <select id="pasted" resultType="int">\${sql}</select>
</mapper>`;

/** Each has its usual size, and work whose `run` makes a new SQL text, so that nothing remembered serves it. */
const WORK = {
  rows: [
    10_000,
    async ({ session }, size) => assert.equal((await session.selectList('g.rows', size / 10_000)).length, size),
  ],
  '<foreach> items': [
    1000,
    async ({ session }, size, run) =>
      assert.equal((await session.selectList('g.among', range(size - run))).length, size - run),
  ],
  "a wrapper's conditions": [
    100,
    async ({ items, plus }, size, run) => {
      const wrapper = range(size - run).reduce((all, id) => all.or().eq('id', id), new plus.LambdaQueryWrapper());
      assert.equal(await items.selectCount(wrapper), size - run);
    },
  ],
  'tables under the tenant filter': [
    50,
    async ({ session }, size, run) => {
      const sql = range(size - run)
        .map((id) => `select id from item where id = 1 and ${id} > 0`)
        .join(' union all ');
      assert.equal((await session.selectList('g.pasted', { sql })).length, size - run);
    },
  ],
};

async function measure(title, size, url) {
  const { createSqlSessionFactory, defineMapper, Mapper } = await import('batisjs');
  const plus = await import('batisjs/plus');
  const ItemMapper = defineMapper(Mapper('ItemMapper'), {}, plus.BaseMapper('Item'));
  const factory = await createSqlSessionFactory({
    dataSource: url,
    mappers: [{ xml: XML }, ItemMapper],
    types: { Item: { properties: { id: 'Integer' }, table: {} } },
    settings: { textSubstitution: 'raw' },
    plugins: title.includes('tenant') ? [plus.tenantLine({ column: 'owner_id', tenantId: () => 1 })] : [],
  });
  const parts = { session: factory.session, items: factory.getMapper(ItemMapper), plus };
  const times = [];
  for (const run of range(9)) {
    const start = performance.now();
    await WORK[title][1](parts, size, run);
    times.push(performance.now() - start);
  }
  await factory.close();
  console.log(median(times));
}

/** A project with this many entities, each with a mapper and its XML. */
function writeProject(folder, size) {
  const [java, resources] = ['java/app', 'resources/mapper'].map((path) => join(folder, 'src/main', path));
  for (const path of [java, resources]) mkdirSync(path, { recursive: true });
  for (const name of range(size).map((i) => `Thing${i}`)) {
    const fields = range(15)
      .map((i) => `private String field${i};`)
      .join('\n');
    writeFileSync(
      join(java, `${name}.java`),
      `package app;\nimport com.baomidou.mybatisplus.annotation.TableName;\n@TableName("${name}") public class ${name} { private Long id;\n${fields} }`,
    );
    writeFileSync(
      join(java, `${name}Mapper.java`),
      `package app;\nimport com.baomidou.mybatisplus.core.mapper.BaseMapper;\nimport java.util.List;
      public interface ${name}Mapper extends BaseMapper<${name}> {
        List<${name}> search(${name} example);
        default boolean has(Long id) { return selectById(id) != null; } }`,
    );
    writeFileSync(
      join(resources, `${name}Mapper.xml`),
      `<mapper namespace="app.${name}Mapper"><select id="search" resultType="app.${name}">select * from ${name}
        <where><if test="field1 != null">field1 = #{field1}</if></where></select></mapper>`,
    );
  }
}

const TELL_PEAK = 'data:text/javascript,process.on("exit",()=>console.log(process.resourceUsage().maxRSS))';

/** Gives the lines that it printed, of which the last is its peak memory in kB. */
const runNode = (...args) =>
  execFileSync(process.execPath, ['--import', TELL_PEAK, ...args], { encoding: 'utf8' })
    .trim()
    .split('\n');

function reportGrowth(title, usual, run) {
  const figures = [usual, usual * 10].map((size) => {
    const [ms, kb] = run(size);
    return `${size}: ${Number(ms).toFixed(1)} ms, ${Math.round(kb / 1024)} MB`;
  });
  console.log(`${title.padEnd(42)}${figures.join('; ')}`);
}

export function benchGrowth(url) {
  for (const [title, [usual]] of Object.entries(WORK))
    reportGrowth(title, usual, (size) => runNode(fileURLToPath(import.meta.url), title, size, url));
}

export function benchMigrating() {
  const command = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));
  reportGrowth('migrate, mappers', 100, (size) => {
    const folder = mkdtempSync(join(tmpdir(), 'batisjs-bench-'));
    writeProject(join(folder, 'java'), size);
    const start = performance.now();
    const lines = runNode(command, 'migrate', join(folder, 'java'), '--out', join(folder, 'db'));
    const ms = performance.now() - start;
    rmSync(folder, { recursive: true });
    return [ms, lines.at(-1)];
  });
}

if (process.argv[1] === fileURLToPath(import.meta.url))
  await measure(process.argv[2], Number(process.argv[3]), process.argv[4]);

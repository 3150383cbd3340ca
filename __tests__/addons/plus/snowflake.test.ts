import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { Claims } from '../../../lib/addons/plus/ids/claims';
import { Snowflake } from '../../../lib/addons/plus/ids/snowflake';
import { folderWith } from '../../support/factories';

const NODE = { datacenterId: 3, workerId: 5 };
const NOW = Date.UTC(2025, 0, 1);
const take = (snowflake: Snowflake, count: number) => Array.from({ length: count }, () => snowflake.next());
const unwarned = (message: string) => {
  throw new Error(message);
};
afterEach(() => jest.restoreAllMocks());

test("an id has Java's epoch and layout", () => {
  jest.spyOn(Date, 'now').mockReturnValue(NOW);
  const id = new Snowflake(NODE, unwarned, new Claims(folderWith({}))).next();
  expect([id >> 22n, (id >> 17n) & 31n, (id >> 12n) & 31n]).toEqual([BigInt(NOW - 1288834974657), 3n, 5n]);
});

test('ids rise while the clock stands still or steps back', () => {
  const clock = jest.spyOn(Date, 'now');
  const snowflake = new Snowflake(NODE, unwarned, new Claims(folderWith({})));
  const ids = [0, 0, -3_600_000, 1].flatMap((step) => (clock.mockReturnValue(NOW + step), take(snowflake, 2000)));
  expect(ids.filter((id, at) => at > 0 && id <= ids[at - 1]!)).toEqual([]);
});

test('more generators than a node has lanes share no id, as after restarts with the clock set back', () => {
  jest.spyOn(Date, 'now').mockReturnValue(NOW);
  const folder = folderWith({});
  const ids = Array.from({ length: 40 }, () => take(new Snowflake(NODE, unwarned, new Claims(folder)), 300)).flat();
  expect(new Set(ids).size).toBe(ids.length);
});

test('processes with one node and one clock share no id', async () => {
  const program = `Date.now = () => ${NOW};
    const ids = require(${JSON.stringify(join(__dirname, '../../../lib/addons/plus/ids/snowflake.ts'))}).snowflakeFor(${JSON.stringify(NODE)}, console.log);
    console.log(Array.from({ length: 2000 }, () => ids.next()).join())`;
  const folder = folderWith({});
  const run = () =>
    promisify(execFile)(process.execPath, ['--import', 'tsx', '-e', program], {
      env: { TMPDIR: folder, TEMP: folder },
    });
  const outputs = await Promise.all(Array.from({ length: 6 }, run));
  expect(new Set(outputs.flatMap(({ stdout }) => stdout.trim().split(','))).size).toBe(12_000);
});

test('where nothing can be claimed, ids still come, with one warning', () => {
  const warnings: string[] = [];
  const claims = new Claims(join(folderWith({ file: '' }), 'file'));
  expect(new Set(take(new Snowflake({}, (message) => warnings.push(message), claims), 1000)).size).toBe(1000);
  expect(warnings).toEqual([expect.stringContaining('plus.sequence')]);
});

import { readdirSync } from 'node:fs';
import os from 'node:os';
import { join } from 'node:path';
import { Spool } from '../../lib/drivers/spool';
import { folderWith } from '../support/factories';

afterEach(() => jest.restoreAllMocks());

test.each(['.', 'missing'])('a spool gives its blocks back in order, with the temporary folder "%s"', (name) => {
  const folder = folderWith({});
  const tmpdir = jest.spyOn(os, 'tmpdir').mockReturnValue(join(folder, name));
  const blocks = [3_000_000, 0, 2_000_000, 1, 0, 70_000].map((size, at) => Buffer.alloc(size, at));
  const spool = new Spool();
  for (const block of blocks) spool.add(block);
  expect(tmpdir).toHaveBeenCalledTimes(1);
  expect(readdirSync(folder)).toEqual([]);
  for (const block of blocks) expect(spool.take()!.equals(block)).toBe(true);
  expect(spool.take()).toBeUndefined();
  spool.close();
});

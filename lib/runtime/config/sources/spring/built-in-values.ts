import { randomBytes, randomUUID } from 'node:crypto';
import { homedir, tmpdir } from 'node:os';
import { sep } from 'node:path';

/** The properties that every JVM has, and that the path of a database file may start from. */
const SYSTEM = new Map<string, () => string>([
  ['user.home', homedir],
  ['user.dir', () => process.cwd()],
  ['java.io.tmpdir', tmpdir],
  ['file.separator', () => sep],
]);

/** What a placeholder finds though nobody has set it. */
export function builtInValue(name: string): string | undefined {
  return SYSTEM.get(name)?.() ?? randomValue(name);
}

/** Spring Boot's `random.uuid`, `random.int(1,31)` and so on. A range leaves out its end. Undefined if it is malformed. */
function randomValue(name: string): string | undefined {
  if (!name.startsWith('random.')) return undefined;
  const kind = name.slice('random.'.length);
  if (kind === 'uuid') return randomUUID();
  if (kind === 'int') return String(randomBytes(4).readInt32BE());
  if (kind === 'long') return String(randomBytes(8).readBigInt64BE());
  if (!/^(?:int|long)../.test(kind)) return randomBytes(16).toString('hex');
  const [, start = '0', end = '0'] = /^(?:int|long)\D(?:(-?\d{1,19}),\s*)?(-?\d{1,19})\D$/.exec(kind) ?? [];
  const size = BigInt(end) - BigInt(start);
  return size > 0n ? String(BigInt(start) + (BigInt(`0x${randomBytes(16).toString('hex')}`) % size)) : undefined;
}

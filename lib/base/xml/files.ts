import { closeSync, openSync, readFileSync, readSync, statSync } from 'node:fs';
import { ConfigurationError, messageOf } from '../errors';
import { embedded } from '../support/embedded-files';
import { LIMITS } from '../support/limits';

export function tooLarge(file: string, limit: number = LIMITS.fileBytes): ConfigurationError {
  const size = limit < 2 ** 20 ? `${limit / 2 ** 10} KB` : `${limit / 2 ** 20} MB`;
  const message = `The file is larger than the limit of ${size}. Split it.`;
  return new ConfigurationError([{ rule: 'limit', message, location: { file, line: 1, column: 1 } }]);
}

/** A whole file, within the size limit. */
export function readBytes(path: string, limit: number = LIMITS.fileBytes): Buffer {
  const given = embedded().read(path);
  if (given && given.length > limit) throw tooLarge(path, limit);
  if (given) return given;
  return reading(path, (size) => {
    if (size > limit) throw tooLarge(path, limit);
    return readFileSync(path);
  });
}

/** The start of a file of any size. */
export function readFirstBytes(path: string, length: number): Buffer {
  const given = embedded().read(path);
  if (given) return given.subarray(0, length);
  return reading(path, () => {
    const descriptor = openSync(path, 'r');
    try {
      const bytes = Buffer.alloc(length);
      return bytes.subarray(0, readSync(descriptor, bytes));
    } finally {
      closeSync(descriptor);
    }
  });
}

function reading(path: string, read: (size: number) => Buffer): Buffer {
  try {
    const stats = statSync(path);
    // A pipe or a device has no size, and reading it may never end.
    if (!stats.isFile()) throw new Error('it is not a file');
    return read(stats.size);
  } catch (error) {
    if (error instanceof ConfigurationError) throw error;
    const reason = (error as NodeJS.ErrnoException).code === 'ENOENT' ? 'there is no such file' : messageOf(error);
    throw new ConfigurationError([{ rule: 'unreadable-file', message: `Can't read ${path}: ${reason}.` }], error);
  }
}

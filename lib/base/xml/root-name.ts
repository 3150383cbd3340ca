import { iconv } from '../support/packages';
import { evidentEncoding } from './encoding';
import { readFirstBytes } from './files';

/** The name that a file's DOCTYPE or first tag gives, however broken or large the rest is. */
export function peekRootName(path: string): string | undefined {
  const bytes = readFirstBytes(path, 64 * 1024);
  const text = iconv()
    .decode(bytes, evidentEncoding(bytes) ?? 'latin1')
    .replace(/<!--[^]*?(?:-->|$)/g, '');
  return /<(?:!DOCTYPE\s+)?([A-Za-z_][\w:.-]*)/.exec(text)?.[1];
}

import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { evidentEncoding } from '../../base/xml/encoding';
import { outline, type Outline } from './outline';

/** One `.java` file, parsed. */
export class JavaFile {
  readonly outline: Outline;
  /** The encoding that was guessed, for a file that is not Unicode and whose build names none. */
  readonly guessedEncoding: string | undefined;

  /** `path` is from the project's root. `encoding` is the one that the build declares. */
  constructor(
    readonly path: string,
    bytes: Buffer,
    encoding: string | undefined,
  ) {
    const known = evidentEncoding(bytes) ?? (isUtf8(bytes) ? 'UTF-8' : encoding);
    this.guessedEncoding = known ? undefined : iconv.decode(bytes, 'gbk').includes('\ufffd') ? 'windows-1252' : 'GBK';
    const source = iconv.decode(bytes, (known ?? this.guessedEncoding) as iconv.Encoding).replace(/\r\n?/g, '\n');
    this.outline = outline(source);
  }
}

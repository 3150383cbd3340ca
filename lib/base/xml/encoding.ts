import { isAscii, isUtf8 } from 'node:buffer';
import type { Encoding } from 'iconv-lite';
import { iconv } from '../support/packages';
import { SourceText } from './source-text';

const BYTE_ORDER_MARKS = Object.entries({
  fffe0000: 'UTF-32LE',
  '0000feff': 'UTF-32BE',
  efbbbf: 'UTF-8',
  fffe: 'UTF-16LE',
  feff: 'UTF-16BE',
});

/** Java's names that iconv-lite lacks. Windows editors put their quotes and euro sign in "Latin-1" files. */
const ALIASES = new Map(
  Object.entries({ ms949: 'cp949', xwindows949: 'cp949', ms950: 'cp950', iso88591: 'cp1252', latin1: 'cp1252' }),
);

const DECLARED_ENCODING = /^\s*<\?xml\s[^>]*?encoding\s*=\s*["']([^"']*)["']/;
const XML_ADVICE = 'Save the file as UTF-8 and declare that, or name its real encoding in <?xml … encoding="…"?>.';

/** The encoding that the bytes themselves show: by a byte-order mark, or by UTF-16's zero bytes. */
export function evidentEncoding(bytes: Buffer): string | undefined {
  const start = bytes.toString('hex', 0, 4);
  const marked = BYTE_ORDER_MARKS.find(([mark]) => start.startsWith(mark));
  if (marked) return marked[1];
  if (bytes[0] === 0 && bytes[1]) return 'UTF-16BE';
  return bytes[0] && bytes[1] === 0 ? 'UTF-16LE' : undefined;
}

/** Decodes XML by its byte-order mark, else by its declaration, else as UTF-8. */
export function decodeXml(bytes: Buffer, file: string): string {
  const evident = evidentEncoding(bytes);
  if (evident) return decodeStrictly(bytes, evident, file, XML_ADVICE);
  const declared = DECLARED_ENCODING.exec(bytes.toString('latin1', 0, 1024))?.[1] ?? 'UTF-8';
  // A declaration that could be read byte by byte is not in UTF-16, whatever it says.
  if (/^(utf-?(8|16|32)|unicode|ucs)/i.test(declared)) return decodeStrictly(bytes, 'UTF-8', file, XML_ADVICE);

  if (!iconv().encodingExists(iconvName(declared)) || /^(base64|hex|binary)$/i.test(declared)) {
    new SourceText('', file).fail(0, `The encoding "${declared}" is not known. ${XML_ADVICE}`, 'encoding');
  }
  if (isAscii(bytes) || !isUtf8(bytes) || !looksLikeUtf8(bytes, declared)) {
    return decodeStrictly(bytes, declared, file, XML_ADVICE);
  }
  const source = new SourceText(bytes.toString('utf8'), file);
  const garbled = source.text.replace(/<!--[^]*?(?:-->|$)/g, (text) => ' '.repeat(text.length)).search(/\P{ASCII}/u);
  if (garbled < 0) return source.text;
  const message = `The file declares ${declared} but is saved as UTF-8, which would garble this text. Declare UTF-8.`;
  return source.fail(garbled, message, 'encoding');
}

/** Decodes a file that can't declare its encoding. With `orLatin1`, what is not UTF-8 is read as Java does. */
export function decodeText(bytes: Buffer, file: string, { orLatin1 = false } = {}): string {
  const encoding = evidentEncoding(bytes) ?? (orLatin1 && !isUtf8(bytes) ? 'ISO-8859-1' : 'UTF-8');
  if (encoding === 'ISO-8859-1') return bytes.toString('latin1');
  return decodeStrictly(bytes, encoding, file, 'Save the file as UTF-8.');
}

/** A few two-byte characters are valid UTF-8 by chance. Western text, and runs of three-byte ones, are not. */
function looksLikeUtf8(bytes: Buffer, declared: string): boolean {
  const isSingleByte = iconv().decode(Buffer.from([0xb0, 0xa1, 0x88, 0xa1]), iconvName(declared)).length === 4;
  return isSingleByte || /[\u0800-\uffff]{2}/.test(bytes.toString('utf8'));
}

function iconvName(encoding: string): Encoding {
  const name = encoding.toLowerCase().replace(/[^a-z0-9]/g, '');
  return ALIASES.get(name) ?? name;
}

function decodeStrictly(bytes: Buffer, encoding: string, file: string, advice: string): string {
  const name = iconvName(encoding);
  const text = name === 'utf8' ? bytes.toString('utf8') : iconv().decode(bytes, name, { stripBOM: false });
  const offset = firstMisfit(bytes, text, name);
  const withoutMark = (part: string): string => (part.startsWith('\ufeff') ? part.slice(1) : part);
  if (offset < 0) return withoutMark(text);
  const before = new SourceText(withoutMark(text.slice(0, offset)), file);
  return before.fail(before.text.length, `The bytes here are not valid ${encoding}. ${advice}`, 'encoding');
}

/** Decoders put U+FFFD for bytes that don't fit, but a file may also hold that very character. */
function firstMisfit(bytes: Buffer, text: string, encoding: Encoding): number {
  if (encoding.startsWith('utf16')) return bytes.length % 2 === 1 ? text.length : text.search(/\p{Surrogate}/u);
  if (encoding === 'utf8' && isUtf8(bytes)) return -1;
  if (!/^(utf|gb18030)/.test(encoding)) return text.indexOf('\ufffd');
  if (!text.includes('\ufffd')) return -1;
  const again = iconv().encode(text, encoding, { addBOM: false });
  const differs = again.findIndex((byte, i) => byte !== bytes[i]);
  if (differs < 0) return -1;
  const near = iconv().decode(again.subarray(0, differs), encoding, { stripBOM: false }).length;
  return Math.max(text.indexOf('\ufffd', near - 1), text.indexOf('\ufffd'));
}

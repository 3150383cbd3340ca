import { ConversionError } from '../../../base/errors';
import { narrow, type Bytes } from './bytes';
import { hasFixedScale, TYPE, type Field, type ZeroDates } from './columns';

const NULL_CELL = 0xfb;

/** A row of a prepared statement, with the cells that it would have as text. */
export function readBinaryRow(bytes: Bytes, fields: readonly Field[], zeroDates: ZeroDates): unknown[] {
  const { buffer } = bytes;
  const nulls = bytes.at + 1;
  const row = new Array<unknown>(fields.length);
  bytes.at = nulls + ((fields.length + 9) >> 3);
  for (let at = 0; at < fields.length; at++) {
    const isNull = buffer[nulls + ((at + 2) >> 3)]! & (1 << ((at + 2) & 7));
    row[at] = isNull ? null : readBinaryCell(bytes, fields[at]!, zeroDates);
  }
  return row;
}

function readBinaryCell(bytes: Bytes, field: Field, zeroDates: ZeroDates): unknown {
  const { buffer, at } = bytes;
  switch (field.type) {
    case TYPE.string:
    case TYPE.decimal:
      return bytes.text();
    case TYPE.long:
      bytes.at += 4;
      return field.unsigned ? buffer.readUInt32LE(at) : buffer.readInt32LE(at);
    case TYPE.longLong: {
      bytes.at += 8;
      const high = field.unsigned ? buffer.readUInt32LE(at + 4) : buffer.readInt32LE(at + 4);
      const value = high * 2 ** 32 + buffer.readUInt32LE(at);
      if (Number.isSafeInteger(value)) return value;
      return field.unsigned ? buffer.readBigUInt64LE(at) : buffer.readBigInt64LE(at);
    }
    case TYPE.double:
      bytes.at += 8;
      return asPrinted(buffer.readDoubleLE(at), field);
    case TYPE.dateTime:
    case TYPE.date: {
      const size = buffer[at]!;
      bytes.at += size + 1;
      const text = dateTimeText(buffer, at + 1, size, field);
      return size === 0 ? zeroDate(text, field, zeroDates) : text;
    }
    case TYPE.tiny:
      bytes.at += 1;
      return field.unsigned ? buffer[at] : buffer.readInt8(at);
    case TYPE.short:
      bytes.at += 2;
      return field.unsigned ? buffer.readUInt16LE(at) : buffer.readInt16LE(at);
    case TYPE.float:
      bytes.at += 4;
      return asPrinted(buffer.readFloatLE(at), field);
    case TYPE.time:
      return timeText(bytes.bytes(), field);
    case TYPE.bit:
      return bitsOf(bytes.bytes(), field);
    default:
      return bytes.bytes();
  }
}

/** A row of a statement that was sent as text. */
export function readTextRow(bytes: Bytes, fields: readonly Field[], zeroDates: ZeroDates): unknown[] {
  const { buffer } = bytes;
  const row = new Array<unknown>(fields.length);
  for (let at = 0; at < fields.length; at++) {
    const field = fields[at]!;
    if (buffer[bytes.at] !== NULL_CELL) row[at] = readTextCell(bytes, field, zeroDates);
    else {
      row[at] = null;
      bytes.at++;
    }
  }
  return row;
}

function readTextCell(bytes: Bytes, field: Field, zeroDates: ZeroDates): unknown {
  switch (field.type) {
    case TYPE.tiny:
    case TYPE.short:
    case TYPE.long:
    case TYPE.longLong:
      return bytes.numeral(true);
    case TYPE.float:
    case TYPE.double:
      return bytes.numeral(false);
    case TYPE.date:
    case TYPE.dateTime: {
      const text = bytes.text();
      return text.charCodeAt(0) === 48 && !/[1-9]/.test(text) ? zeroDate(text, field, zeroDates) : text;
    }
    case TYPE.blob:
      return bytes.bytes();
    case TYPE.bit:
      return bitsOf(bytes.bytes(), field);
    default:
      return bytes.text();
  }
}

const tens = (value: number): number => 48 + ((value / 10) | 0);
const ones = (value: number): number => 48 + (value % 10);

/** Spelt in one call, which is several times as fast as joining its parts. */
function dateTimeText(buffer: Buffer, at: number, size: number, field: Field): string {
  const fullYear = size > 0 ? buffer.readUInt16LE(at) : 0;
  const century = (fullYear / 100) | 0;
  const year = fullYear % 100;
  const month = size > 0 ? buffer[at + 2]! : 0;
  const day = size > 0 ? buffer[at + 3]! : 0;
  const hour = size > 4 ? buffer[at + 4]! : 0;
  const minute = size > 4 ? buffer[at + 5]! : 0;
  const second = size > 4 ? buffer[at + 6]! : 0;
  // prettier-ignore
  const text = String.fromCharCode(
    tens(century), ones(century), tens(year), ones(year), 45, tens(month), ones(month), 45, tens(day), ones(day),
    32, tens(hour), ones(hour), 58, tens(minute), ones(minute), 58, tens(second), ones(second),
  );
  return field.type === TYPE.date
    ? text.slice(0, 10)
    : text + fraction(size > 7 ? buffer.readUInt32LE(at + 7) : 0, field);
}

function timeText(sent: Buffer, field: Field): string {
  const time = Buffer.concat([sent], 12);
  const parts = [time.readUInt32LE(1) * 24 + time[5]!, time[6], time[7]].map((part) => String(part).padStart(2, '0'));
  return (time[0] ? '-' : '') + parts.join(':') + fraction(time.readUInt32LE(8), field);
}

function fraction(microseconds: number, { decimals }: Field): string {
  const digits = decimals > 0 && decimals <= 6 ? decimals : microseconds && 6;
  return digits === 0 ? '' : `.${String(microseconds).padStart(6, '0').slice(0, digits)}`;
}

function zeroDate(text: string, { column }: Field, zeroDates: ZeroDates): string | null {
  if (zeroDates === 'CONVERT_TO_NULL') return null;
  if (zeroDates !== 'EXCEPTION') return zeroDates === 'ROUND' ? `0001-01-01${text.slice(10)}` : text;
  throw new ConversionError(`Column "${column.label}" holds a zero date, and zeroDateTimeBehavior is EXCEPTION.`);
}

/** Rounded as the server prints it: to the column's scale if it has one, and a FLOAT otherwise to six digits. */
function asPrinted(value: number, field: Field): number {
  const isFixed = hasFixedScale(field);
  if (!isFixed && field.type === TYPE.double) return value + 0;
  const spell = (more: number): string =>
    isFixed ? value.toFixed(field.decimals + more) : value.toExponential(5 + more);
  // JavaScript rounds an exact half away from zero, and the server to the even digit.
  const [, kept, exponent = ''] = /^(.*[02468]\.?)50{29}(e.*)?$/.exec(spell(30)) ?? [];
  return Number(kept === undefined ? spell(0) : kept + exponent) + 0;
}

/** Some expressions of a BIT are sent as digits. Only MariaDB says which, but most digits can't be the column's bits. */
function bitsOf(sent: Buffer, { binaryFlag, mayBeDigits, width, column }: Field): number | bigint {
  const bits = BigInt(`0x0${sent.toString('hex')}`);
  const mayBeBits = sent.length === Math.ceil(width / 8) && bits >> BigInt(width) === 0n;
  const digits = mayBeDigits || binaryFlag || !mayBeBits ? /^\d+$/.exec(sent.toString('latin1'))?.[0] : undefined;
  // MySQL 9 may also take the bits for text, and recode them as UTF-8.
  if (mayBeDigits && (digits === undefined ? sent.length > Math.ceil(width / 8) : mayBeBits)) {
    throw new ConversionError(
      `Column "${column.label}" is computed from a BIT, and MySQL does not say in which form it sent the value. ` +
        'Add 0 to the BIT in the SQL, as in max(flags + 0).',
    );
  }
  return narrow(BigInt(digits ?? bits));
}

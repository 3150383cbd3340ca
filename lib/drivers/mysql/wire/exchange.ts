import { UnsupportedError } from '../../../base/errors';
import type { Cells } from '../../../mapping/types/columns';
import type { EarlyRows } from '../../early-rows';
import { Bytes } from './bytes';
import { STATUS, unspoken, type Packet } from './client';
import { readShape, type ReadOptions, type ResultColumns } from './columns';
import type { RowSpool } from './row-spool';
import { readBinaryRow, readTextRow } from './rows';

export interface Rows {
  readonly shape: ResultColumns;
  readonly rows: Cells[];
}

export interface Count {
  readonly shape?: undefined;
  readonly affected: number;
  readonly insertId: number | bigint;
  /** Such as `Records: 3  Duplicates: 0  Warnings: 0`. */
  readonly info: string;
}

/** What answers a command. `binary` and `text` are results. */
export type Answer = 'binary' | 'text' | 'prepared' | 'nothing';

/** One command, and the reader of its answer. */
export class Exchange {
  readonly results: (Rows | Count)[] = [];
  /** The server's flags, from the end of the answer. */
  status: number | undefined;
  error: Error | undefined;
  statementId = 0;
  /** Takes the rows in place of `results`. */
  spool: RowSpool | undefined;
  early: EarlyRows | undefined;
  readonly #reading: ReadOptions;
  /** The shapes that the same statement last gave, by result. Kept up to date here. */
  readonly #shapes: ResultColumns[];
  #state: 'start' | 'parameters' | 'columns' | 'rows' = 'start';
  #columnCount = 0;
  #definitions: Buffer[] = [];
  #current: Rows | undefined;

  constructor(
    readonly packet: Buffer,
    readonly answer: Answer,
    reading: ReadOptions,
    private readonly isMariadb: boolean,
    shapes: ResultColumns[] = [],
  ) {
    this.#reading = reading;
    this.#shapes = shapes;
  }

  decode(row: Bytes, { fields }: ResultColumns): Cells {
    return (this.answer === 'text' ? readTextRow : readBinaryRow)(row, fields, this.#reading.zeroDates);
  }

  /** True after the last packet. */
  read(packet: Packet): boolean {
    const { buffer, offset, end } = packet;
    const marker = buffer[offset];
    if (marker === 0xff) {
      this.error = packet.asError('utf8');
      this.status = undefined;
      return true;
    }
    if (this.#state === 'start') return this.#readStart(new Bytes(buffer, offset, end));
    if (marker === 0xfe && end - offset < 9) return this.#readEnd(buffer.readUInt16LE(offset + 3));
    if (this.#state === 'rows') this.#readRow(new Bytes(buffer, offset, end));
    else if (this.#state === 'columns') this.#readDefinition(buffer, offset, end);
    return false;
  }

  #readStart(bytes: Bytes): boolean {
    const { buffer, at, end } = bytes;
    if (this.answer === 'prepared') {
      this.statementId = buffer.readUInt32LE(at + 1);
      this.#columnCount = buffer.readUInt16LE(at + 5);
      this.#state = buffer.readUInt16LE(at + 7) > 0 ? 'parameters' : 'columns';
      return this.#state === 'columns' && this.#columnCount === 0;
    }
    if (buffer[at] === 0xfb) throw new UnsupportedError('LOAD DATA LOCAL is not supported.');
    if (buffer[at] !== 0) {
      this.#columnCount = bytes.length();
      if (bytes.at !== end) throw unspoken('gets results whose columns may be left out');
      this.#state = 'columns';
      return false;
    }
    bytes.at++;
    const affected = bytes.length();
    const insertId = bytes.integer();
    this.status = buffer.readUInt16LE(bytes.at);
    bytes.at += 4;
    this.results.push({ affected, insertId, info: bytes.at < end ? bytes.text() : '' });
    return !(this.status & STATUS.moreResults);
  }

  #readDefinition(buffer: Buffer, start: number, end: number): void {
    // Reading on would wait for a packet that never comes.
    if (this.#definitions.length === this.#columnCount) throw unspoken('has negotiated DEPRECATE_EOF');
    const known = this.#shapes[this.results.length]?.definitions[this.#definitions.length];
    let same = known?.length === end - start;
    for (let at = start; same && at < end; at++) same = buffer[at] === known![at - start];
    this.#definitions.push(same ? known! : Buffer.from(buffer.subarray(start, end)));
  }

  #readEnd(status: number): boolean {
    if (this.#state === 'parameters') {
      this.#state = 'columns';
      return this.#columnCount === 0;
    }
    if (this.#state === 'rows') {
      this.#state = 'start';
      this.status = status;
      if (status & STATUS.outParameters) this.results.pop();
      return !(status & STATUS.moreResults);
    }
    this.#startRows(this.#settleShape());
    if (this.answer === 'prepared') return true;
    this.status = status;
    return false;
  }

  #settleShape(): ResultColumns {
    const definitions = this.#definitions;
    const known = this.#shapes[this.results.length];
    this.#definitions = [];
    if (known?.definitions.length === definitions.length) {
      if (definitions.every((definition, at) => definition === known.definitions[at])) return known;
    }
    const shape = readShape(definitions, this.#reading, this.isMariadb);
    // A width that follows a parameter's value changes the definitions, but not the columns.
    const alike = known && JSON.stringify(known.columns) === JSON.stringify(shape.columns);
    return (this.#shapes[this.results.length] = alike ? { ...shape, columns: known.columns } : shape);
  }

  #startRows(shape: ResultColumns): void {
    this.#state = 'rows';
    this.results.push((this.#current = { shape, rows: [] }));
  }

  #readRow(bytes: Bytes): void {
    const { shape, rows } = this.#current!;
    try {
      if (!this.spool) rows.push(this.decode(bytes, shape));
      else if (!this.error) this.spool.add(bytes);
      this.early?.offer(shape.columns, rows);
    } catch (error) {
      // The rest of the answer must still be read.
      this.error ??= error as Error;
    }
  }
}

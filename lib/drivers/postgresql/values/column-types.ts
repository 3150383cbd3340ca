import { LRUCache } from 'lru-cache';
import { Memo } from '../../../base/support/memo';
import type { Cells, Column, ColumnKind, ColumnReading } from '../../../mapping/types/columns';
import { asBigInteger, asBoolean, asBytes, asNumber, asText, type CellParser } from './cells';
import { ELEMENT_OF, OID } from './oids';
import * as readings from './readings';

/** One column of a RowDescription, as pg gives it. */
export interface Field {
  readonly name: string;
  readonly dataTypeID: number;
  readonly dataTypeModifier: number;
}

/** How to read the rows of one result. */
export interface RowShape {
  readonly fields: readonly Field[];
  readonly columns: readonly Column[];
  readonly parsers: readonly CellParser[];
  /** Types that have yet to be looked up. Their cells are left as text. */
  readonly unknownTypes: readonly number[];
}

interface ColumnType {
  readonly kind: ColumnKind;
  readonly jdbcType: string;
  readonly parse: CellParser;
  readonly element?: ColumnKind;
  readonly reading?: ColumnReading | undefined;
}

const type = (kind: ColumnKind, jdbcType: string, parse = asText, reading?: ColumnReading): ColumnType => ({
  kind,
  jdbcType,
  parse,
  reading,
});
const OTHER = type('text', 'OTHER');
const VARCHAR = type('text', 'VARCHAR');
const ONE_BIT = type('boolean', 'BIT', asBoolean, readings.ONE_BIT);

const BUILT_IN = new Map<number, ColumnType>([
  [OID.bool, type('boolean', 'BIT', asBoolean)],
  [OID.bit, type('text', 'BIT', asText, readings.BITS)],
  [OID.bytea, type('binary', 'BINARY', asBytes, readings.BYTES)],
  [OID.int2, type('integer', 'SMALLINT', asNumber)],
  [OID.int4, type('integer', 'INTEGER', asNumber)],
  [OID.int8, type('bigint', 'BIGINT', asBigInteger)],
  [OID.oid, type('bigint', 'BIGINT', asNumber, readings.OBJECT_ID)],
  [OID.float4, type('float', 'REAL', asNumber, readings.floatReading(6))],
  [OID.float8, type('float', 'DOUBLE', asNumber, readings.floatReading(15))],
  [OID.numeric, type('decimal', 'NUMERIC')],
  [OID.money, type('decimal', 'DOUBLE', asText, readings.MONEY)],
  [OID.char, type('text', 'CHAR')],
  [OID.bpchar, type('text', 'CHAR')],
  [OID.varchar, VARCHAR],
  [OID.text, VARCHAR],
  [OID.name, VARCHAR],
  [OID.date, type('date', 'DATE', asText, readings.DATE)],
  [OID.time, type('time', 'TIME')],
  [OID.timetz, type('text', 'TIME', asText, readings.OFFSET_TIME)],
  [OID.timestamp, type('timestamp', 'TIMESTAMP', asText, readings.TIMESTAMP)],
  [OID.timestamptz, type('timestamp', 'TIMESTAMP', asText, readings.TIMESTAMP)],
  [OID.xml, type('text', 'SQLXML')],
  ...[OID.json, OID.jsonb, OID.uuid, OID.interval, OID.refcursor, OID.void].map((oid) => [oid, OTHER] as const),
]);
for (const [array, element] of ELEMENT_OF) BUILT_IN.set(array, arrayOf(BUILT_IN.get(element) ?? OTHER, ','));

function arrayOf(element: ColumnType, delimiter: string): ColumnType {
  const key = `${element.kind} ${element.reading?.key} ${delimiter}`;
  const reading = readings.arrayReading(key, element.parse, element.reading, delimiter);
  return { kind: 'array', jdbcType: 'ARRAY', element: element.element ?? element.kind, parse: asText, reading };
}

/** The types in `$1`, and those that they are domains over or arrays of. */
export const TYPE_LOOKUP = `with recursive wanted(oid) as (
  select pg_catalog.unnest($1::pg_catalog.oid[])
  union select case t.typtype when 'd' then t.typbasetype else t.typelem end from pg_catalog.pg_type t join wanted using (oid)
) select oid, typtype, case typtype when 'd' then typbasetype else typelem end, typdelim,
  typinput = 'pg_catalog.array_in'::pg_catalog.regproc from pg_catalog.pg_type join wanted using (oid)`;

type TypeRow = readonly [oid: number, form: string, inner: number, delimiter: string, isArray: boolean];

/** The column types of one database. */
export class ColumnTypes {
  // With `max`, room for every entry would be made at once.
  readonly #lookedUp = new LRUCache<number, ColumnType>({ maxSize: 5000, sizeCalculation: () => 1 });
  readonly #shapes = new Memo<RowShape>();

  /** Equal descriptions give the same shape, so that mapping plans are found by identity. */
  shapeOf(fields: readonly Field[]): RowShape {
    let key = '';
    for (const field of fields) key += `${field.name}\0${field.dataTypeID} ${field.dataTypeModifier} `;
    let shape = this.#shapes.get(key);
    if (!shape) {
      shape = this.#build(fields);
      if (shape.unknownTypes.length === 0) this.#shapes.set(key, shape, 2 * key.length + 300 * fields.length);
    }
    return shape;
  }

  /** Takes the rows of TYPE_LOOKUP. */
  learn(asked: readonly number[], rows: readonly Cells[]): void {
    const byOid = new Map((rows as readonly TypeRow[]).map((row) => [row[0], row]));
    const resolve = (oid: number): ColumnType => {
      const [, form, inner = 0, delimiter = ',', isArray] = byOid.get(oid) ?? [];
      const builtIn = BUILT_IN.get(oid);
      if (builtIn) return builtIn;
      if (isArray) return arrayOf(resolve(inner), delimiter);
      if (form === 'd') return resolve(inner);
      return form === 'e' ? VARCHAR : form === 'c' ? type('text', 'STRUCT') : OTHER;
    };
    for (const oid of asked) this.#lookedUp.set(oid, resolve(oid));
  }

  #build(fields: readonly Field[]): RowShape {
    const unknownTypes: number[] = [];
    const parsers: CellParser[] = [];
    const columns = fields.map(({ name, dataTypeID: oid, dataTypeModifier }): Column => {
      const known =
        oid === OID.bit && dataTypeModifier === 1 ? ONE_BIT : (BUILT_IN.get(oid) ?? this.#lookedUp.get(oid));
      if (!known) unknownTypes.push(oid);
      const { kind, jdbcType, element, parse, reading } = known ?? OTHER;
      parsers.push(parse);
      return { label: name, kind, jdbcType, ...(element && { element }), ...(reading && { reading }) };
    });
    return { fields, columns, parsers, unknownTypes };
  }
}

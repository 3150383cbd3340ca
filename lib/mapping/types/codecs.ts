import { BatisError, ConversionError } from '../../base/errors';
import { describeValue } from '../../base/support/values';
import { builtInType } from '../../jvm/types/built-in-types';
import type { JavaType, ScalarType, TypeReference } from '../../jvm/types/java-type';
import type { Column } from './columns';
import { inputAs } from './input';
import { Json } from './json';
import { naturalParameter, type Parameter } from './parameter';
import { cellText, naturalReader, scalarReader, type CellReader, type ConversionContext } from './read-cells';
import { toParameter } from './to-parameter';
import type { TypeRegistry } from './type-registry';

/** What a type handler is told about the value that it converts. */
export interface TypeHandlerContext {
  /** The Java type of the property, where it is known. */
  readonly javaType: string | undefined;
  readonly jdbcType: string | undefined;
}

/** Stands in for a Java TypeHandler. Null passes it by, unless it says otherwise. */
export interface TypeHandler<T = unknown> {
  /** Makes it the handler for these types, as `@MappedTypes` does. */
  readonly javaType?: TypeReference | readonly TypeReference[];
  /** Narrows it to these JDBC types, as `@MappedJdbcTypes` does. Alone, it serves values of no known type. */
  readonly jdbcType?: string | readonly string[];
  /** `fromDatabase` is given a NULL too, so that it can make an empty list of it. */
  readonly readsNull?: boolean;
  /** `toDatabase` is given null too. */
  readonly writesNull?: boolean;
  toDatabase?(value: T, context: TypeHandlerContext): unknown;
  fromDatabase?(value: unknown, context: TypeHandlerContext): T | null;
}

/** A type handler, built in or the user's, as the rest of the library uses it. */
export interface Codec {
  reader(column: Column, context: ConversionContext): CellReader | undefined;
  readonly writesNull?: boolean | undefined;
  /** What each of an enum's constants is stored as, in their order. */
  readonly codes?: readonly (string | number | boolean)[] | undefined;
  /** It stores JSON text. */
  readonly holdsJson?: true;
  /** The application's own code decides what is stored. */
  readonly isCustom?: true;
  /** Takes a value that is not null, unless it `writesNull`. */
  write(value: unknown, jdbcType: string | undefined, context: ConversionContext): Parameter;
}

/** Reads a column as what it is, and writes a value as `type`, or else as what it is. */
export function plainCodec(type: JavaType | undefined): Codec {
  return {
    reader: naturalReader,
    write: (value, jdbcType, { timeZone }) => toParameter(value, type, jdbcType, timeZone),
  };
}

export const naturalCodec = plainCodec(undefined);

export function scalarCodec(type: ScalarType, writeAs?: string): Codec {
  return {
    reader: (column, context) => scalarReader(type, column, context),
    write: (value, jdbcType, { timeZone }) => toParameter(value, type, writeAs ?? jdbcType, timeZone),
  };
}

/** What a handler is told, and what `jsonOf` in `batisjs/java` needs beyond that. */
export class HandlerContext implements TypeHandlerContext {
  readonly javaType: string | undefined;
  readonly #parts: readonly [JavaType | undefined, TypeRegistry, ConversionContext];

  constructor(
    type: JavaType | undefined,
    readonly jdbcType: string | undefined,
    registry: TypeRegistry,
    context: ConversionContext,
  ) {
    this.javaType = type?.name;
    this.#parts = [type, registry, context];
  }

  parse(text: string): unknown {
    const [type, registry, context] = this.#parts;
    return new Json(registry, context, true).parse(text, type);
  }

  stringify(value: unknown, writesNulls: boolean): string {
    const [type, registry, context] = this.#parts;
    return new Json(registry, context, writesNulls).write(value, type);
  }
}

export function userCodec(
  name: string,
  handler: TypeHandler,
  type: JavaType | undefined,
  registry: TypeRegistry,
): Codec {
  const guarded = (work: () => unknown, what: string): unknown => {
    try {
      return work() ?? null;
    } catch (cause) {
      if (cause instanceof BatisError) throw cause;
      // The handler's own message may quote the value.
      throw new ConversionError(`The type handler ${name} failed${what}; see this error's cause`, { cause });
    }
  };
  return {
    reader(column, context) {
      const natural = naturalReader(column, context);
      if (!handler.fromDatabase) return natural;
      const about = new HandlerContext(type, column.jdbcType, registry, context);
      const what = ` on column "${column.label}"`;
      // A TINYINT(1) passes for a boolean, but may hold an enum's other codes.
      const mayHoldCodes = column.kind === 'boolean' && type?.kind === 'enum';
      const isCode = (cell: unknown): boolean => mayHoldCodes && typeof cell === 'number' && cell !== 0 && cell !== 1;
      const given = (cell: unknown): unknown => (natural && cell !== null && !isCode(cell) ? natural(cell) : cell);
      const read = (cell: unknown): unknown => guarded(() => handler.fromDatabase?.(given(cell), about), what);
      return Object.assign(read, { readsNull: handler.readsNull });
    },
    isCustom: true,
    writesNull: handler.writesNull && handler.toDatabase !== undefined,
    write(value, jdbcType, context) {
      if (!handler.toDatabase) return toParameter(value, type, jdbcType, context.timeZone);
      const input = handlerInput(value, type, context);
      const stored = guarded(
        () => handler.toDatabase?.(input, new HandlerContext(type, jdbcType, registry, context)),
        '',
      );
      return toParameter(stored, undefined, jdbcType, context.timeZone);
    },
  };
}

/** A handler may take any form of its own, such as a number of seconds for a date, so nothing is refused here. */
function handlerInput(value: unknown, type: JavaType | undefined, { timeZone }: ConversionContext): unknown {
  if (value === null || type?.kind !== 'scalar' || type.presumed) return value;
  if (typeof value !== 'string' && type.scalar !== 'string') return value;
  const converted = inputAs(value, type, timeZone);
  if (converted === undefined) return value;
  return type.scalar === 'integer' || type.scalar === 'float' ? Number(converted) : converted;
}

/** Fails only when a value has to pass through it. */
export function failingCodec(message: string): Codec {
  const fail = (): never => {
    throw new ConversionError(message);
  };
  return { reader: () => fail, write: fail };
}

function enumNameCodec(type: JavaType | undefined): Codec {
  const constants = type?.kind === 'enum' ? new Set(type.constants) : undefined;
  return {
    reader: (column) => (cell) => {
      const name = cellText(cell);
      if (constants?.has(name) !== false) return name;
      throw new ConversionError(`Column "${column.label}" holds a name that is no constant of ${type?.name}.`);
    },
    codes: type?.kind === 'enum' ? type.constants : undefined,
    write(value, jdbcType, context) {
      if (constants?.has(value as string) === false)
        throw new ConversionError(`it is no constant of ${type?.name}. Give the constant's name`);
      if (typeof value !== 'string') return naturalCodec.write(value, jdbcType, context);
      return { type: jdbcType === 'OTHER' ? 'other' : 'string', value };
    },
  };
}

function enumOrdinalCodec(type: JavaType | undefined): Codec {
  const constantsOf = (): readonly string[] => {
    if (type?.kind === 'enum') return type.constants;
    throw new ConversionError(
      `EnumOrdinalTypeHandler needs the enum's constants: list them in the "types" option, as ` +
        `{ '${type?.name ?? 'shop.Status'}': { enum: ['A', 'B'] } }, and name that type in a shape or as javaType`,
    );
  };
  return {
    reader: (column) => (cell) => {
      const name = constantsOf()[Number(cell)];
      if (name !== undefined) return name;
      throw new ConversionError(`Column "${column.label}" holds a number that is no ordinal of ${type?.name}.`);
    },
    codes: type?.kind === 'enum' ? [...type.constants.keys()] : undefined,
    write(value) {
      if (typeof value === 'number' && type?.kind !== 'enum') return naturalParameter(value);
      const ordinal = constantsOf().findIndex((name, at) => name === value || at === value);
      if (ordinal < 0) throw new ConversionError(`it is no constant of ${type?.name}`);
      return { type: 'int', value: ordinal };
    },
  };
}

function arrayCodec(type: JavaType | undefined): Codec {
  return {
    reader: naturalReader,
    write(value, jdbcType, { timeZone }) {
      const stored = toParameter(value, type, jdbcType, timeZone);
      if (stored.type === 'array') return stored;
      throw new ConversionError(`ArrayTypeHandler takes an array, not ${describeValue(value)}`);
    },
  };
}

/** The Java type that each of MyBatis's own handlers serves, by the start of the handler's name. */
const BUILT_IN_HANDLERS: [RegExp, string][] = [
  [/^(N?String|N?Clob(Reader)?|Sqlxml|YearMonth)$/, 'string'],
  [/^(Byte(Object)?Array|Blob(ByteObjectArray|InputStream)?)$/, 'byte[]'],
  [/^(Date|DateOnly|TimeOnly)$/, 'date'],
  [/^Sql(Date|Time|Timestamp)$/, 'java.sql.$1'],
  [/^(Instant|(Local|Offset|Zoned)(Date)?(Time)?)$/, 'java.time.$1'],
  [/^JapaneseDate$/, 'java.time.chrono.JapaneseDate'],
  [/^(Year|Month)$/, 'int'],
  [/^Unknown$/, 'object'],
];

/** One of MyBatis's own handlers, by its class name. */
export function builtInCodec(className: string, type: JavaType | undefined): Codec | undefined {
  const name = /^(?:org\.apache\.ibatis\.type\.)?(\w+)TypeHandler$/.exec(className)?.[1];
  if (name === undefined) return undefined;
  if (name === 'Enum') return enumNameCodec(type);
  if (name === 'EnumOrdinal') return enumOrdinalCodec(type);
  if (name === 'Array') return arrayCodec(type);
  const entry = BUILT_IN_HANDLERS.find(([pattern]) => pattern.test(name));
  const served = builtInType(entry ? name.replace(...entry) : name);
  const writeAs =
    name === 'DateOnly' ? 'DATE' : name === 'TimeOnly' ? 'TIME' : name === 'Date' ? 'TIMESTAMP' : undefined;
  return served?.kind === 'scalar' ? scalarCodec(served, writeAs) : undefined;
}

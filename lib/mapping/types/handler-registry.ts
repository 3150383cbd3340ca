import { types as nodeTypes } from 'node:util';
import type { Problems, SourceLocation } from '../../base/errors';
import { isArray, isObject } from '../../base/support/values';
import type { JavaType, TypeReference } from '../../jvm/types/java-type';
import type { Aliases } from './aliases';
import {
  builtInCodec,
  failingCodec,
  naturalCodec,
  plainCodec,
  scalarCodec,
  userCodec,
  type Codec,
  type TypeHandler,
} from './codecs';
import type { Column, ColumnKind } from './columns';
import type { TypeRegistry } from './type-registry';

/** A handler's Java name or alias, or the handler itself. */
export type HandlerReference = string | TypeHandler;

export interface HandlerDeclaration {
  readonly handler: string;
  readonly javaType?: string | undefined;
  readonly jdbcType?: string | undefined;
  readonly location: SourceLocation;
}

/** An add-on's own handlers: by their Java name, or with no name, the one that a type has by default. */
export type MoreCodecs = (
  handler: string | undefined,
  type: JavaType | undefined,
  types: TypeRegistry,
) => Codec | undefined;

const ANY = '';

/** The Java type that a column or value of no declared type would have had. */
const COLUMN_TYPES: Partial<Record<ColumnKind, string>> = {
  integer: 'java.lang.Integer',
  bigint: 'java.lang.Long',
  float: 'java.lang.Double',
  decimal: 'java.math.BigDecimal',
  boolean: 'java.lang.Boolean',
  text: 'java.lang.String',
  binary: 'byte[]',
  date: 'java.time.LocalDate',
  time: 'java.time.LocalTime',
  timestamp: 'java.util.Date',
};

/** Chooses the type handler for a column or a parameter: by name, by Java type, then by JDBC type. */
export class HandlerRegistry {
  /** Java type name, then JDBC type. */
  readonly #registered = new Map<string, Map<string, HandlerReference>>();

  constructor(
    private readonly standIns: Readonly<Record<string, TypeHandler>>,
    private readonly types: TypeRegistry,
    private readonly aliases: Aliases,
    private readonly defaultEnumHandler: string | undefined,
    private readonly moreCodecs?: MoreCodecs,
  ) {
    for (const [name, handler] of Object.entries(standIns)) {
      const javaTypes = handler.javaType ?? (handler.jdbcType || /handler$/i.test(name) ? [] : name);
      this.#register(name, listOf<TypeReference>(javaTypes), listOf<string>(handler.jdbcType ?? []));
    }
  }

  /** A `<typeHandler>` of the configuration file. */
  declare({ handler, javaType, jdbcType, location }: HandlerDeclaration, problems: Problems): void {
    this.warnIfMissing(handler, problems, location);
    const own = this.aliases.standIn(this.standIns, handler);
    this.#register(
      handler,
      listOf<TypeReference>(javaType ?? own?.javaType ?? []),
      listOf<string>(jdbcType ?? own?.jdbcType ?? []),
    );
  }

  warnIfMissing(reference: HandlerReference, problems: Problems, location?: SourceLocation): void {
    if (typeof reference !== 'string' || this.#find(reference, undefined)) return;
    problems.warn('missing-type-handler', `${missingMessage(reference)}.`, location, reference);
  }

  named(reference: HandlerReference, type: JavaType | undefined): Codec {
    if (typeof reference !== 'string')
      return userCodec(`of ${type?.name ?? 'this mapping'}`, reference, type, this.types);
    return this.#find(reference, type) ?? failingCodec(missingMessage(reference));
  }

  /** Undefined when a value of this type is not one column. */
  forType(type: JavaType, jdbcType: string | undefined): Codec | undefined {
    // A handler is given only values that are known to be of its type.
    if (type.kind === 'scalar' && type.presumed && type.scalar !== 'long' && type.scalar !== 'integer') {
      return this.#registered.size === 0 ? scalarCodec(type) : undefined;
    }
    const choices = this.#registered.get(type.name);
    // Where no built-in handler competes, a type's only handler serves every JDBC type.
    const sole =
      type.kind !== 'scalar' && choices && new Set(choices.values()).size === 1 ? [...choices.values()][0] : undefined;
    const chosen = choices?.get(jdbcType ?? ANY) ?? choices?.get(ANY) ?? sole;
    if (chosen !== undefined) return this.named(chosen, type);
    if (type.kind === 'enum')
      return (
        this.moreCodecs?.(undefined, type, this.types) ?? this.named(this.defaultEnumHandler ?? 'EnumTypeHandler', type)
      );
    return type.kind === 'scalar' && type.scalar !== 'any' ? scalarCodec(type) : undefined;
  }

  /** For a column whose target may be of no known type. */
  forColumn(type: JavaType | undefined, column: Column, jdbcType: string | undefined): Codec {
    const refusal = jdbcType && column.reading?.refusal?.(jdbcType);
    if (refusal) return failingCodec(`Column "${column.label}": ${refusal}`);
    return (type && this.forType(type, jdbcType)) ?? this.#forUndeclared(COLUMN_TYPES[column.kind], jdbcType);
  }

  /** For a parameter whose declared type, if it has one, has no handler. */
  forValue(value: unknown, declared: JavaType | undefined, jdbcType: string | undefined): Codec {
    const type = this.#registered.size > 0 ? this.#handledTypeOf(value) : undefined;
    const codec = (type && this.forType(type, jdbcType)) ?? this.#forUndeclared(javaTypeOf(value), jdbcType);
    return codec === naturalCodec && declared ? plainCodec(declared) : codec;
  }

  /** Whether this is an instance of a class with a handler, and so one value rather than a holder of properties. */
  handles(value: object): boolean {
    return this.#registered.size > 0 && this.#handledTypeOf(value) !== undefined;
  }

  /** Whether any class of the application's has a handler, so that an object may be one value. */
  get handlesClasses(): boolean {
    return [...this.types.classes.keys()].some((name) => this.#registered.has(this.types.resolve(name).name));
  }

  /** Whether a registered handler may be chosen for this type, or with none, for a column of this kind. */
  mayHandle(type: JavaType | undefined, kind: ColumnKind): boolean {
    return [ANY, type?.name, COLUMN_TYPES[kind]].some((name) => name !== undefined && this.#registered.has(name));
  }

  #handledTypeOf(value: unknown): JavaType | undefined {
    if (!isObject(value)) return undefined;
    for (const [name, type] of this.types.classes) {
      if (value instanceof type && this.#registered.has(this.types.resolve(name).name)) return this.types.resolve(name);
    }
    return undefined;
  }

  #forUndeclared(javaName: string | undefined, jdbcType: string | undefined): Codec {
    if (this.#registered.size === 0) return naturalCodec;
    const choices = javaName === undefined ? undefined : this.#registered.get(javaName);
    const chosen =
      choices?.get(jdbcType ?? ANY) ?? this.#registered.get(ANY)?.get(jdbcType ?? ANY) ?? choices?.get(ANY);
    return chosen === undefined ? naturalCodec : this.named(chosen, undefined);
  }

  #find(name: string, type: JavaType | undefined): Codec | undefined {
    const handler = this.aliases.standIn(this.standIns, name);
    if (handler) return userCodec(name, handler, type, this.types);
    const className = this.aliases.resolve(name);
    return builtInCodec(className, type) ?? this.moreCodecs?.(className, type, this.types);
  }

  #register(handler: string, javaTypes: readonly TypeReference[], jdbcTypes: readonly string[]): void {
    if (javaTypes.length + jdbcTypes.length === 0) return;
    for (const javaName of javaTypes.length > 0 ? javaTypes.map((type) => this.types.resolve(type).name) : [ANY]) {
      const choices = this.#registered.get(javaName) ?? new Map<string, HandlerReference>();
      for (const jdbcType of jdbcTypes.length > 0 ? jdbcTypes : [ANY]) choices.set(jdbcType, handler);
      this.#registered.set(javaName, choices);
    }
  }
}

function missingMessage(name: string): string {
  return `The type handler ${name} has no stand-in. Add one under that name to the "typeHandlers" option`;
}

function listOf<T>(value: T | readonly T[]): readonly T[] {
  return isArray(value) ? value : [value];
}

function javaTypeOf(value: unknown): string | undefined {
  if (typeof value === 'number') return Number.isInteger(value) ? COLUMN_TYPES.integer : COLUMN_TYPES.float;
  if (typeof value === 'string') return COLUMN_TYPES.text;
  if (typeof value === 'boolean') return COLUMN_TYPES.boolean;
  if (typeof value === 'bigint') return COLUMN_TYPES.bigint;
  if (nodeTypes.isDate(value)) return COLUMN_TYPES.timestamp;
  if (nodeTypes.isUint8Array(value)) return COLUMN_TYPES.binary;
  return isArray(value) ? 'java.util.List' : nodeTypes.isSet(value) ? 'java.util.Set' : 'java.util.Map';
}

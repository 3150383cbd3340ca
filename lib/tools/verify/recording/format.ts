// The lines of a recording, as docs/recordings.md describes them.

export const FORMAT_VERSION = 1;

export type JavaValue = null | boolean | number | string | JavaObject;

/** Which keys it has tells what it is. */
export interface JavaObject {
  readonly type?: string;
  readonly id?: number;
  readonly ref?: number;
  readonly value?: string;
  readonly local?: string;
  /** A cell's, as `getString` gives it. */
  readonly text?: string;
  readonly enum?: string;
  readonly ordinal?: number;
  readonly items?: readonly JavaValue[];
  readonly set?: boolean;
  readonly entries?: readonly (readonly [JavaValue, JavaValue] | { readonly cut: true })[];
  readonly optional?: JavaValue;
  readonly fields?: JavaFields;
  readonly wrapper?: JavaFields;
  readonly unloaded?: boolean;
  readonly opaque?: boolean;
  readonly cut?: boolean;
  readonly masked?: boolean;
}

export type JavaFields = Readonly<Record<string, JavaValue>>;

export interface RecordedParameter {
  readonly type: string;
  readonly name?: string;
  readonly param?: string;
}

export interface RecordedError {
  readonly type: string;
  readonly message?: string | null;
  readonly causes?: readonly RecordedError[];
  readonly sqlState?: string | null;
  readonly code?: number;
}

export interface BoundValue {
  readonly setter?: string;
  readonly value?: JavaValue;
  readonly jdbcType?: string;
  readonly out?: string;
}

export interface RecordedColumn {
  readonly label: string;
  readonly type: string;
  readonly typeName?: string | null;
}

export interface RecordedRows {
  readonly columns: readonly RecordedColumn[];
  readonly rows: readonly (readonly JavaValue[])[];
  readonly cut?: boolean;
}

export type RecordedResult = RecordedRows | { readonly count: number };

export interface RecordedStatement {
  readonly id?: string;
  readonly sql: string;
  readonly values?: readonly BoundValue[];
  readonly batch?: readonly (readonly BoundValue[])[];
  readonly queued?: boolean;
  readonly carried?: number;
  readonly unprepared?: boolean;
  readonly results?: readonly RecordedResult[];
  readonly keys?: RecordedRows;
  readonly out?: readonly ({ readonly index: number; readonly value?: JavaValue } & Partial<RecordedRows>)[];
  readonly error?: RecordedError;
}

export interface RecordedCall {
  readonly version: number;
  readonly mapper?: string;
  readonly method?: string;
  readonly declaredBy?: string;
  readonly default?: boolean;
  readonly session?: string;
  readonly statement?: string;
  readonly parameters?: readonly RecordedParameter[];
  readonly returns?: string;
  readonly start: string;
  readonly end: string;
  readonly zone: string;
  readonly database?: { readonly product: string };
  readonly executor?: string;
  readonly context?: JavaFields;
  readonly page?: {
    readonly pageNum: number;
    readonly pageSize: number;
    readonly count?: boolean;
    readonly orderBy?: string | null;
  };
  readonly arguments: readonly JavaValue[];
  readonly statements: readonly RecordedStatement[];
  readonly result?: JavaValue;
  readonly handled?: readonly JavaValue[];
  readonly error?: RecordedError;
  readonly argumentsAfter?: readonly JavaValue[];
  readonly cached?: readonly string[];
  readonly cut?: readonly string[];
  readonly masked?: boolean;
}

export const isJavaObject = (value: JavaValue | undefined): value is JavaObject =>
  typeof value === 'object' && value !== null;

/** `shop.UserMapper.findById`, for a call by id too. */
export const methodOf = ({ mapper, method, statement, session }: RecordedCall): string =>
  mapper === undefined ? (statement ?? `SqlSession.${session}`) : `${mapper}.${method}`;

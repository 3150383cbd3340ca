import type { Operator } from './operators';

/** A column's text in SQL, quoted where it has to be. The longer form says more about it. */
export type ExampleColumn =
  | string
  | {
      readonly column: string;
      /** The property's Java type, such as `BigDecimal`. By default it is the one in the mapper's `BaseResultMap`. */
      readonly javaType?: string;
      /** A `Date` is compared by its day, or by its time of day, alone. */
      readonly jdbcType?: 'DATE' | 'TIME';
      /** The XML reads this property's conditions from `criteria.<property>Criteria`, and names the handler there. */
      readonly typeHandler?: string;
    };

/** One condition, as the XML reads it. */
export interface Criterion {
  readonly condition: string;
  readonly value: unknown;
  readonly secondValue: unknown;
  readonly noValue: boolean;
  readonly singleValue: boolean;
  readonly betweenValue: boolean;
  readonly listValue: boolean;
  readonly typeHandler: string | null;
}

export interface CriteriaBase {
  /** Whether it has a condition. The XML passes over one that has none. */
  readonly valid: boolean;
  /** The conditions on properties that have no type handler. */
  readonly criteria: readonly Criterion[];
  readonly allCriteria: readonly Criterion[];
  isValid(): boolean;
  getCriteria(): readonly Criterion[];
  getAllCriteria(): readonly Criterion[];
  /** Adds a condition of your own. `condition` is SQL, so never build it from input. `property` is for errors. */
  addCriterion(condition: string): this;
  addCriterion(condition: string, value: NonNullable<unknown>, property: string): this;
  addCriterion(condition: string, from: NonNullable<unknown>, to: NonNullable<unknown>, property: string): this;
}

type Value<T> = NonNullable<T> | (number extends T ? bigint : never);

type ArgumentsOf<Name, T> = Name extends 'IsNull' | 'IsNotNull'
  ? []
  : Name extends 'In' | 'NotIn'
    ? [values: readonly Value<T>[] | ReadonlySet<Value<T>>]
    : Name extends 'Between' | 'NotBetween'
      ? [from: Value<T>, to: Value<T>]
      : Name extends 'Like' | 'NotLike'
        ? [pattern: string]
        : [value: Value<T>];

type OperatorsOf<T> = unknown extends T
  ? Operator
  : NonNullable<T> extends string
    ? Operator
    : Exclude<Operator, 'Like' | 'NotLike'>;

/** A method's name and arguments, for each property and operator. */
type Signatures<Row, Property extends keyof Row> = Property extends string
  ? {
      [Name in OperatorsOf<Row[Property]>]: [`and${Capitalize<Property>}${Name}`, ArgumentsOf<Name, Row[Property]>];
    }[OperatorsOf<Row[Property]>]
  : never;

/** Further methods for an example's criteria. Each adds conditions to `this`, and its result is not used. */
export type MoreCriteria = Readonly<Record<string, (...values: never[]) => unknown>>;

/** Conditions that must all hold. */
export type Criteria<Row, Property extends keyof Row = keyof Row, More = unknown> = CriteriaBase & {
  [Each in Signatures<Row, Property> as Each[0]]: (...values: Each[1]) => Criteria<Row, Property, More>;
} & {
  [Name in keyof More]: More[Name] extends (...values: infer Values) => unknown
    ? (...values: Values) => Criteria<Row, Property, More>
    : never;
};

/** The parameter of `selectByExample` and its like: a row matches when it meets any of `oredCriteria`. */
export interface Example<Row, Property extends keyof Row = keyof Row, More = unknown> {
  readonly oredCriteria: Criteria<Row, Property, More>[];
  /** SQL, so never build it from input. */
  orderByClause: string | null;
  distinct: boolean;
  /** As in Java, only the first that is made joins the example. Pass a later one to `or`. */
  createCriteria(): Criteria<Row, Property, More>;
  /** Adds an alternative, and gives it. */
  or(criteria?: Criteria<Row, Property, More>): Criteria<Row, Property, More>;
  clear(): void;
  getOredCriteria(): Criteria<Row, Property, More>[];
  getOrderByClause(): string | null;
  setOrderByClause(orderByClause: string | null): void;
  isDistinct(): boolean;
  setDistinct(distinct: boolean): void;
}

/** The class of one table's Example criteria. */
export interface ExampleClass<Row, Property extends keyof Row = keyof Row, More = unknown> {
  new (): Example<Row, Property, More>;
  /** Every text that its methods put into `${criterion.condition}`, for the `allowedSubstitutions` option. */
  readonly conditions: readonly string[];
}

import { declareComplete } from '../../../mapping/types/complete-classes';
import { clauseOf, type Clauses, type ListClause } from './clauses';
import type { SqlContext } from './sql-context';

/** One clause of a wrapper, as XML reads it in `ew.expression.orderBy`. */
export class SegmentList {
  constructor(
    /** XML may also write `size()`. */
    readonly size: number,
    readonly getSqlSegment: () => string,
  ) {}

  /** XML writes `isEmpty`, `isEmpty()` or `empty`. */
  get isEmpty(): boolean {
    return this.empty;
  }

  get empty(): boolean {
    return this.size === 0;
  }
}

/** Java's `MergeSegments`: a wrapper's clauses, one by one. */
export class Segments {
  readonly normal: SegmentList;
  readonly groupBy: SegmentList;
  readonly having: SegmentList;
  readonly orderBy: SegmentList;
  readonly getSqlSegment: () => string;

  /** `build` runs a function that writes SQL for the statement that is being rendered. */
  constructor(clauses: Clauses, build: (write: (context: SqlContext) => string) => string) {
    const sqlOf = (...names: ListClause[]): string =>
      build((context) => names.map((name) => clauseOf(name, clauses, context)).join(''));
    const list = (name: ListClause): SegmentList => new SegmentList(clauses[name].length, () => sqlOf(name));
    this.normal = list('where');
    this.groupBy = list('groupBy');
    this.having = list('having');
    this.orderBy = list('orderBy');
    this.getSqlSegment = () => sqlOf('where', 'groupBy', 'having', 'orderBy');
  }
}

declareComplete([Segments, SegmentList], { label: "A wrapper's expression" });

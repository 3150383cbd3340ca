import { declareComplete } from '../../mapping/types/complete-classes';
import { TAKE_ROWS } from '../../runtime/session/mappers/mapper-context';

/** A column to order a page by. It must be a plain name, such as `age` or `u.age`. */
export interface OrderItem {
  readonly column: string;
  readonly asc: boolean;
}

/** Makes the items of `Page.orders`. */
export const OrderItem = {
  asc: (column: string): OrderItem => ({ column, asc: true }),
  desc: (column: string): OrderItem => ({ column, asc: false }),
  ascs: (...columns: string[]): OrderItem[] => columns.map((column) => ({ column, asc: true })),
  descs: (...columns: string[]): OrderItem[] => columns.map((column) => ({ column, asc: false })),
} as const;

/** The properties that only steer the select. */
const REQUEST = ['orders', 'searchCount', 'maxLimit', 'countId', 'optimizeCountSql', 'optimizeJoinOfCountSql'];

/**
 * Asks a select for one page of its rows, and then holds them. It needs the `pagination` plugin.
 *
 * @example
 * const { records, total } = await users.selectPage(new Page(1, 20));
 */
export class Page<T = unknown> {
  records: T[] = [];
  /** The number of rows on all pages. */
  total: number;
  /** Rows on a page. Below 0, there is no limit and no count. */
  size: number;
  /** The page's number, from 1. */
  current: number;
  /** They go before the select's own order. */
  orders: OrderItem[] = [];
  /** With false, `total` is not counted. */
  searchCount: boolean;
  /** The largest `size` allowed, in place of the plugin's. */
  maxLimit: number | null = null;
  /** The id of a select that gives the total. */
  countId: string | null = null;
  /** These two are accepted as Java has them. A count is always as simple as is sure to be right. */
  optimizeCountSql = true;
  optimizeJoinOfCountSql = true;

  constructor(current?: number, size?: number, searchCount?: boolean);
  constructor(current: number, size: number, total: number, searchCount?: boolean);
  constructor(current = 1, size = 10, total: number | boolean = 0, searchCount = true) {
    // A request's array is left for the plugin to refuse, since a comparison would spell out all of its levels.
    this.current = !Array.isArray(current) && current < 1 ? 1 : current;
    this.size = size;
    this.total = typeof total === 'boolean' ? 0 : total;
    this.searchCount = typeof total === 'boolean' ? total : searchCount;
  }

  static of<T = unknown>(current: number, size: number, total: number | boolean = 0, searchCount = true): Page<T> {
    return typeof total === 'boolean'
      ? new Page<T>(current, size, total)
      : new Page<T>(current, size, total, searchCount);
  }

  /** How many pages there are. */
  get pages(): number {
    return this.size > 0 && this.total > 0 ? Math.ceil(this.total / this.size) : 0;
  }

  /** As in Java, it does nothing. So a page can be given the properties of one that was sent as JSON. */
  set pages(_pages: number) {}

  /** How many rows come before this page. */
  offset(): number {
    return Math.max(0, (Math.max(1, this.current) - 1) * this.size);
  }

  hasPrevious(): boolean {
    return this.current > 1;
  }

  hasNext(): boolean {
    return this.current < this.pages;
  }

  addOrder(...items: (OrderItem | readonly OrderItem[])[]): this {
    this.orders.push(...items.flat());
    return this;
  }

  /** Replaces each record with what `change` makes of it, and gives this very page. */
  convert<R>(change: (record: T) => R): Page<R> {
    return this[TAKE_ROWS](this.records.map((record) => change(record))) as unknown as Page<R>;
  }

  // Java's accessors, for code that is carried over.

  getPages(): number {
    return this.pages;
  }

  getRecords(): T[] {
    return this.records;
  }

  setRecords(records: T[]): this {
    this.records = records;
    return this;
  }

  getTotal(): number {
    return this.total;
  }

  setTotal(total: number): this {
    this.total = total;
    return this;
  }

  getSize(): number {
    return this.size;
  }

  setSize(size: number): this {
    this.size = size;
    return this;
  }

  getCurrent(): number {
    return this.current;
  }

  setCurrent(current: number): this {
    this.current = current;
    return this;
  }

  setOrders(orders: OrderItem[]): this {
    this.orders = orders;
    return this;
  }

  setSearchCount(searchCount: boolean): this {
    this.searchCount = searchCount;
    return this;
  }

  setMaxLimit(maxLimit: number | null): this {
    this.maxLimit = maxLimit;
    return this;
  }

  setCountId(countId: string | null): this {
    this.countId = countId;
    return this;
  }

  setOptimizeCountSql(optimizeCountSql: boolean): this {
    this.optimizeCountSql = optimizeCountSql;
    return this;
  }

  setOptimizeJoinOfCountSql(optimizeJoinOfCountSql: boolean): this {
    this.optimizeJoinOfCountSql = optimizeJoinOfCountSql;
    return this;
  }

  /** What Jackson writes for Java's Page, so that a front end sees no change. */
  toJSON(): Pick<Page<T>, 'records' | 'total' | 'size' | 'current' | 'pages'> {
    const { records, total, size, current, pages } = this;
    const ofSubclass = Object.entries(this).filter(([name]) => !REQUEST.includes(name));
    return { ...Object.fromEntries(ofSubclass), records, total, size, current, pages };
  }

  /** Not for applications. */
  [TAKE_ROWS](rows: unknown[]): this {
    this.records = rows as T[];
    return this;
  }
}

declareComplete([Page], { label: 'A Page', readableMethods: ['offset'] });

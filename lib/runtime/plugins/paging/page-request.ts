import { AsyncLocalStorage } from 'node:async_hooks';
import { BindingError } from '../../../base/errors';

/** Which page to read, and how. `paginate` also takes the two numbers as the strings from a URL's query. */
export interface PageRequest<Numeral = number> {
  /** Counts from 1. */
  readonly pageNum: Numeral;
  readonly pageSize: Numeral;
  /** Replaces the statement's ORDER BY. Only names, each with ASC or DESC, are allowed. */
  readonly orderBy?: string | undefined;
  /** With false, no count query runs, and `total` and `pages` are -1. */
  readonly count?: boolean | undefined;
  /** These two win over the plugin's options. */
  readonly reasonable?: boolean | undefined;
  readonly pageSizeZero?: boolean | undefined;
}

/** One page of a select's rows, and how many there are in all. */
export interface Page<T> {
  readonly list: T[];
  readonly total: number;
  readonly pages: number;
  /** Under `reasonable`, the page that was really read. */
  readonly pageNum: number;
  readonly pageSize: number;
}

/** Refuses an order that is not text, and a page or a size that is not a whole number, or the digits of one. */
export function checkRequest(
  request: Omit<PageRequest, 'pageNum' | 'pageSize'>,
  pageNum: unknown,
  pageSize: unknown,
): PageRequest {
  const { orderBy, count, reasonable, pageSizeZero } = request;
  if (typeof (orderBy ?? '') !== 'string') throw new BindingError('orderBy must be text.');
  return {
    orderBy,
    count,
    reasonable,
    pageSizeZero,
    pageNum: wholeNumber('pageNum', pageNum),
    pageSize: wholeNumber('pageSize', pageSize),
  };
}

function wholeNumber(name: string, given: unknown): number {
  const isDigits = typeof given === 'bigint' || (typeof given === 'string' && /^[+-]?\d+$/.test(given.trim()));
  const value = isDigits ? Number(given) : given;
  if (typeof value === 'number' && Number.isSafeInteger(value)) return value;
  throw new BindingError(`${name} must be a whole number.`);
}

/** One call of `paginate`. */
interface Pagination {
  readonly request: PageRequest;
  /** The select that is paged: the first one inside `paginate`. */
  firstSelect: FirstSelect | undefined;
  isOver: boolean;
}

interface FirstSelect {
  readonly attempt: Attempt;
  /** The statement's id and SQL. */
  readonly select: string;
  page?: Page<unknown>;
  /** The same select ran again afterwards, unpaged. */
  isRepeated?: boolean;
}

/** The function that `paginate` was given, or one try at a part of it. */
interface Attempt {
  readonly pagination: Pagination;
  readonly outer: Attempt | undefined;
  hasFailed: boolean;
}

const attempts = new AsyncLocalStorage<Attempt | undefined>();

/** An object that identifies the `paginate` around the running code, if there is one. */
export function currentPagination(): object | undefined {
  return attempts.getStore()?.pagination;
}

/** Runs work whose selects are not the one that the surrounding `paginate` is for. */
export function unpaged<T>(work: () => T): T {
  return attempts.getStore() ? attempts.run(undefined, work) : work();
}

function lineOf(attempt: Attempt | undefined): Attempt[] {
  return attempt ? [attempt, ...lineOf(attempt.outer)] : [];
}

const hasFailed = (attempt: Attempt): boolean => lineOf(attempt).some((each) => each.hasFailed);

/**
 * Runs one try at work that may be tried again, such as a transaction. If it fails, a page that was read within it
 * does not count, and the next select is paged in its place.
 */
export function asPagingAttempt<T>(work: () => Promise<T>): Promise<T> {
  const outer = attempts.getStore();
  if (!outer || outer.pagination.isOver) return work();
  const attempt = { pagination: outer.pagination, outer, hasFailed: false };
  return attempts.run(attempt, work).catch((error: unknown) => {
    attempt.hasFailed = true;
    throw error;
  });
}

/** Reads the page that the surrounding `paginate` asks for. Undefined if there is none, or another select has it. */
export function claimPage(
  select: string,
  read: (request: PageRequest) => Promise<Page<unknown>>,
): Promise<unknown[]> | undefined {
  const current = attempts.getStore();
  if (!current || current.pagination.isOver || hasFailed(current)) return undefined;
  const { pagination } = current;
  if (pagination.firstSelect && !hasFailed(pagination.firstSelect.attempt)) {
    pagination.firstSelect.isRepeated ||= pagination.firstSelect.select === select;
    return undefined;
  }
  return asPagingAttempt(async () => {
    const firstSelect: FirstSelect = (pagination.firstSelect = { attempt: attempts.getStore()!, select });
    firstSelect.page = await read(pagination.request);
    return firstSelect.page.list;
  });
}

/**
 * Pages the first select that `select` makes, as `PageHelper.startPage` does. It needs the `paging` plugin.
 *
 * @example
 * const { list, total } = await paginate({ pageNum: 2, pageSize: 20 }, () => users.search('a'));
 */
export async function paginate<T>(request: PageRequest<number | string>, select: () => Promise<T[]>): Promise<Page<T>> {
  const checked = checkRequest(request, request.pageNum, request.pageSize);
  const pagination: Pagination = { request: checked, firstSelect: undefined, isOver: false };
  try {
    const list = await attempts.run({ pagination, outer: undefined, hasFailed: false }, select);
    const { page, isRepeated } = pagination.firstSelect ?? {};
    if (!page) {
      throw new BindingError(
        'Nothing was paged. Add paging() to the "plugins" option, and await a select (not a cursor) inside paginate().',
      );
    }
    if (isRepeated && list.length > page.list.length) {
      throw new BindingError(
        'The paged select ran again, unpaged, and more rows than the page has came back. Call paginate() inside what is retried.',
      );
    }
    return { ...page, list };
  } finally {
    pagination.isOver = true;
  }
}

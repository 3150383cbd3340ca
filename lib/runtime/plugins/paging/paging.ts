import { interestedIn } from '../interest';
import type { Plugin, QueryCall } from '../plugin';
import { argumentNames, checkOptions, type PagingOptions } from './options';
import { hasHalfAPage, readArguments } from './page-arguments';
import { claimPage, type PageRequest, type Page } from './page-request';
import { Pager, type Proceed } from './pager';

/**
 * The plugin that applies `paginate` and row bounds in the database. It stands in for PageHelper's PageInterceptor.
 *
 * @example
 * await createSqlSessionFactory({ config, plugins: [paging({ reasonable: true })] });
 */
export function paging(options: PagingOptions = {}): Plugin {
  checkOptions(options);
  const names = argumentNames(options);
  const { maxPageSize = Infinity } = options;

  /** Nobody can see this page's total, so it is counted only to find the last page. */
  async function readList(call: QueryCall, proceed: Proceed, request: PageRequest): Promise<unknown[]> {
    const count = request.count !== false && (request.reasonable ?? options.reasonable ?? false);
    return (await readPage(call, proceed, { ...request, count }, options)).list;
  }

  function firstRows(pager: Pager): Promise<unknown[]> {
    return maxPageSize === Infinity ? pager.all() : pager.rows({ offset: 0, limit: maxPageSize });
  }

  function readBounds(call: QueryCall, proceed: Proceed): Promise<unknown[]> {
    const { offset, limit, statement } = call;
    if (options.offsetAsPageNum && limit !== Infinity)
      return readList(call, proceed, { pageNum: offset, pageSize: limit, count: options.rowBoundsWithCount ?? false });
    if (statement.statementType === 'CALLABLE') return proceed({ limit: Math.min(limit, maxPageSize) });
    const pager = new Pager(call, proceed);
    if (limit === 0 && options.pageSizeZero) return firstRows(pager);
    return pager.rows({ offset, limit: Math.min(limit, maxPageSize) });
  }

  const plugin: Plugin = {
    query(call, proceed) {
      const page = claimPage(`${call.statement.id}\n${call.sql}`, (request) =>
        readPage(call, proceed, request, options),
      );
      if (page) return page;
      if (call.offset > 0 || call.limit < Infinity) return readBounds(call, proceed);
      const asked = options.supportMethodsArguments ? readArguments(call.parameter, names) : undefined;
      if (typeof asked === 'object') return readList(call, proceed, asked);
      // A request could otherwise get every row by leaving one of its two numbers out.
      const isBounded =
        options.supportMethodsArguments && maxPageSize < Infinity && hasHalfAPage(call.parameter, names);
      if (asked === undefined && !isBounded) return proceed();
      const pager = new Pager(call, proceed, { orderBy: asked ?? '', keepsRows: false });
      return isBounded ? firstRows(pager) : pager.all();
    },
  };
  return interestedIn(() => true, plugin);
}

async function readPage(
  call: QueryCall,
  proceed: Proceed,
  asked: PageRequest,
  options: PagingOptions,
): Promise<Page<unknown>> {
  const request = bounded(asked, options);
  const { pageSize } = request;
  const pager = new Pager(call, proceed, { orderBy: request.orderBy ?? '' });
  if (pageSize === 0 && (request.pageSizeZero ?? options.pageSizeZero)) {
    const list = await pager.all();
    return { list, total: list.length, pages: Math.min(1, list.length), pageNum: 1, pageSize };
  }
  const ownCount = call.statement.id + (options.countSuffix ?? '_COUNT');
  const total =
    (request.count ?? options.defaultCount) === false
      ? -1
      : await pager.count(call.hasStatement(ownCount) ? ownCount : undefined, options.countColumn);
  const pages = total < 0 ? -1 : pageSize > 0 ? Math.ceil(total / pageSize) : 0;
  const pageNum = pageNumberOf(request, pages, options);
  const isEmpty = pageSize <= 0 || pageNum < 1 || (pages >= 0 && pageNum > pages);
  const list = isEmpty ? [] : await pager.rows({ offset: (pageNum - 1) * pageSize, limit: pageSize });
  return { list, total, pages, pageNum, pageSize };
}

/** A request for all rows becomes one for the first page of the largest size. */
function bounded(request: PageRequest, { maxPageSize, pageSizeZero }: PagingOptions): PageRequest {
  if (maxPageSize === undefined) return request;
  if (request.pageSize === 0 && (request.pageSizeZero ?? pageSizeZero))
    return { ...request, pageNum: 1, pageSize: maxPageSize };
  return { ...request, pageSize: Math.min(request.pageSize, maxPageSize) };
}

function pageNumberOf({ pageNum, reasonable }: PageRequest, pages: number, options: PagingOptions): number {
  if (!(reasonable ?? options.reasonable)) return pageNum;
  return Math.max(1, pages < 0 ? pageNum : Math.min(pageNum, pages));
}

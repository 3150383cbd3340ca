import type { Plugin, QueryCall } from '../plugin';
import { argumentNames, checkOptions, type PagingOptions } from './options';
import { readArguments } from './page-arguments';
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

  /** Nobody can see this page's total, so it is counted only to find the last page. */
  async function readList(call: QueryCall, proceed: Proceed, request: PageRequest): Promise<unknown[]> {
    const count = request.count !== false && (request.reasonable ?? options.reasonable ?? false);
    return (await readPage(call, proceed, { ...request, count }, options)).list;
  }

  function readBounds(call: QueryCall, proceed: Proceed): Promise<unknown[]> {
    const { offset, limit, statement } = call;
    if (options.offsetAsPageNum && limit !== Infinity)
      return readList(call, proceed, { pageNum: offset, pageSize: limit, count: options.rowBoundsWithCount ?? false });
    if (statement.statementType === 'CALLABLE') return proceed();
    const pager = new Pager(call, proceed);
    return limit === 0 && options.pageSizeZero ? pager.all() : pager.rows({ offset, limit });
  }

  return {
    query(call, proceed) {
      const page = claimPage(`${call.statement.id}\n${call.sql}`, (request) =>
        readPage(call, proceed, request, options),
      );
      if (page) return page;
      if (call.offset > 0 || call.limit < Infinity) return readBounds(call, proceed);
      const asked = options.supportMethodsArguments ? readArguments(call.parameter, names) : undefined;
      if (asked === undefined) return proceed();
      if (typeof asked !== 'string') return readList(call, proceed, asked);
      return new Pager(call, proceed, { orderBy: asked, keepsRows: false }).all();
    },
  };
}

async function readPage(
  call: QueryCall,
  proceed: Proceed,
  request: PageRequest,
  options: PagingOptions,
): Promise<Page<unknown>> {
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

function pageNumberOf({ pageNum, reasonable }: PageRequest, pages: number, options: PagingOptions): number {
  if (!(reasonable ?? options.reasonable)) return pageNum;
  return Math.max(1, pages < 0 ? pageNum : Math.min(pageNum, pages));
}

import { BindingError } from '../../../base/errors';
import { flag, objectWith, refuseFaults, text, wholeNumber } from '../../../base/support/option-checks';
import { isArray, isObject } from '../../../base/support/values';
import { qualify } from '../../../mapping/mapper/link/declarations';
import { interestedIn } from '../../../runtime/plugins/interest';
import { Pager, type Proceed } from '../../../runtime/plugins/paging/pager';
import type { Plugin, QueryCall } from '../../../runtime/plugins/plugin';
import { pageIn } from '../../../runtime/session/mappers/mapper-context';
import type { Page } from '../page';
import { checkColumn } from '../wrappers/column-names';

export interface PaginationOptions {
  /** The largest `size` that a page may have. */
  readonly maxLimit?: number | undefined;
  /** A page past the last one gives the first. */
  readonly overflow?: boolean | undefined;
  /** These two are accepted as Java has them. The data source tells the dialect, and a count keeps its joins. */
  readonly dbType?: string | undefined;
  readonly optimizeJoin?: boolean | undefined;
}

const OPTIONS = objectWith<PaginationOptions>({
  maxLimit: wholeNumber,
  overflow: flag,
  dbType: text,
  optimizeJoin: flag,
});
const made = new WeakSet<Plugin>();

/**
 * The plugin that counts and limits each select that is given a `Page`.
 *
 * @example
 * await createSqlSessionFactory({ config, plugins: [pagination({ maxLimit: 500 })] });
 */
export function pagination(options: PaginationOptions = {}): Plugin {
  refuseFaults(OPTIONS(options, 'pagination'));
  const plugin = interestedIn(({ kind }, parameter) => kind === 'select' && pageIn(parameter) !== undefined, {
    query(call, proceed) {
      const page = pageIn(call.parameter) as Page | undefined;
      return page ? readPage(page, call, proceed, options) : proceed();
    },
  });
  made.add(plugin);
  return plugin;
}

export function isPagination(plugin: Plugin): boolean {
  return made.has(plugin);
}

async function readPage(page: Page, call: QueryCall, proceed: Proceed, options: PaginationOptions): Promise<unknown[]> {
  const [asked, current] = [numberOf(page, 'size'), numberOf(page, 'current')];
  const maxLimit =
    page.maxLimit === null || page.maxLimit === undefined ? (options.maxLimit ?? 0) : numberOf(page, 'maxLimit');
  const size = maxLimit > 0 && (asked > maxLimit || asked < 0) ? maxLimit : asked;
  const pager = new Pager(call, proceed, { orderBy: orderOf(page), keepsKeys: true });
  const [total, searchCount] = [numberOf(page, 'total'), flagOf(page.searchCount, 'searchCount')];
  Object.assign(page, { size: asked, current, total, searchCount });

  if (asked >= 0 && searchCount && total >= 0) {
    page.total = await pager.count(page.countId ? qualify(page.countId, call.statement.namespace) : undefined);
    if (page.total <= 0) return [];
    if (current > (size > 0 ? Math.ceil(page.total / size) : 0)) {
      if (!options.overflow) return [];
      page.current = 1;
    }
  }
  page.size = size;
  const rows = await (size < 0 ? pager.all() : pager.rows({ offset: page.offset(), limit: size }));
  return call.offset > 0 || call.limit < Infinity ? rows.slice(call.offset, call.offset + call.limit) : rows;
}

/** A request's query gives numbers as text. */
function numberOf(page: Page, name: 'size' | 'current' | 'maxLimit' | 'total'): number {
  const given: unknown = page[name] ?? (name === 'total' ? 0 : undefined);
  const number =
    typeof given === 'bigint' || (typeof given === 'string' && /^-?\d+$/.test(given)) ? Number(given) : given;
  if (Number.isInteger(number)) return number as number;
  throw new BindingError(`A Page's ${name} must be a whole number.`);
}

/** Reads a request's text as Spring would. A flag that is missing is true. */
function flagOf(given: boolean | undefined, name: string): boolean {
  const written = String(given ?? true);
  if (/^(?:true|on|yes|1)$/i.test(written)) return true;
  if (/^(?:false|off|no|0)$/i.test(written)) return false;
  throw new BindingError(`A Page's ${name} must be true or false.`);
}

function orderOf({ orders }: Page): string {
  const given: unknown = orders ?? [];
  if (!isArray(given) || !given.every(isObject))
    throw new BindingError("A Page's orders must be an array of items such as { column: 'age', asc: false }.");
  if (orders?.some(({ column }) => isObject(column)))
    throw new BindingError("The column of a Page's order must be a name, such as 'age'.");
  const items = (orders ?? []).filter(({ column }) => String(column ?? '').trim() !== '');
  const keyOf = (column: string): string => (/^\d+$/.test(column) ? column : checkColumn(column, 'column').trim());
  return items.map(({ column, asc }) => `${keyOf(String(column))} ${flagOf(asc, 'asc') ? 'ASC' : 'DESC'}`).join(', ');
}

import { types } from 'node:util';
import { BindingError, ConfigurationError } from '../../errors';
import { qualify } from '../../mapper/link/declarations';
import { interestedIn } from '../../plugins/interest';
import { Pager, type Proceed } from '../../plugins/paging/pager';
import type { Plugin, QueryCall } from '../../plugins/plugin';
import { isPlainObject } from '../../support/values';
import { flag, objectWith, text, wholeNumber } from '../config/checks';
import { Page } from '../page';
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

/** The plugin that counts and limits each select that is given a `Page`. */
export function pagination(options: PaginationOptions = {}): Plugin {
  const faults = OPTIONS(options, 'pagination');
  if (faults.length > 0) throw new ConfigurationError(faults.map((message) => ({ rule: 'invalid-option', message })));
  const plugin = interestedIn(({ kind }, parameter) => kind === 'select' && pageIn(parameter) !== undefined, {
    query(call, proceed) {
      const page = pageIn(call.parameter);
      return page ? readPage(page, call, proceed, options) : proceed();
    },
  });
  made.add(plugin);
  return plugin;
}

export function isPagination(plugin: Plugin): boolean {
  return made.has(plugin);
}

/** The parameter itself, or one of its arguments. */
function pageIn(parameter: unknown): Page | undefined {
  if (parameter instanceof Page) return parameter;
  const values = types.isMap(parameter) ? parameter.values() : isPlainObject(parameter) ? Object.values(parameter) : [];
  for (const value of values) if (value instanceof Page) return value;
  return undefined;
}

async function readPage(page: Page, call: QueryCall, proceed: Proceed, options: PaginationOptions): Promise<unknown[]> {
  const [asked, current] = [numberOf(page, 'size'), numberOf(page, 'current')];
  const maxLimit =
    page.maxLimit === null || page.maxLimit === undefined ? (options.maxLimit ?? 0) : numberOf(page, 'maxLimit');
  const size = maxLimit > 0 && (asked > maxLimit || asked < 0) ? maxLimit : asked;
  const pager = new Pager(call, proceed, { orderBy: orderOf(page), keepsKeys: true });
  Object.assign(page, { size: asked, current });

  if (asked >= 0 && page.searchCount && page.total >= 0) {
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
function numberOf(page: Page, name: 'size' | 'current' | 'maxLimit'): number {
  const given: unknown = page[name];
  const number =
    typeof given === 'bigint' || (typeof given === 'string' && /^-?\d+$/.test(given)) ? Number(given) : given;
  if (Number.isInteger(number)) return number as number;
  throw new BindingError(`A Page's ${name} must be a whole number.`);
}

function orderOf({ orders }: Page): string {
  const items = (orders ?? []).filter(({ column }) => String(column ?? '').trim() !== '');
  const keyOf = (column: string): string => (/^\d+$/.test(column) ? column : checkColumn(column, 'column').trim());
  return items
    .map(({ column, asc = true }) => `${keyOf(String(column))} ${String(asc) === 'false' ? 'DESC' : 'ASC'}`)
    .join(', ');
}

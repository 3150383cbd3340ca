import { BindingError } from '../../../base/errors';
import { isArray, isScalar, type Row } from '../../../base/support/values';
import type { ArgumentNames } from './options';
import { checkRequest, type PageRequest } from './page-request';

/** What a parameter's own properties ask for: a page, only an order, or nothing. */
export function readArguments(parameter: unknown, names: ArgumentNames): PageRequest | string | undefined {
  if (isScalar(parameter)) return undefined;
  const read = (name: keyof ArgumentNames): unknown => {
    const value = valueAt(parameter, names[name]);
    // A URL's query can have a name several times.
    return (isArray(value) ? value[0] : value) ?? undefined;
  };
  const flag = (name: keyof ArgumentNames): boolean | undefined => {
    const value = read(name);
    return value === undefined ? undefined : value === true || (typeof value === 'string' && /^true$/i.test(value));
  };
  const [pageNum, pageSize, order] = [read('pageNum'), read('pageSize'), read('orderBy') ?? ''];
  if (typeof order !== 'string' && typeof order !== 'number') throw new BindingError(`${names.orderBy} must be text.`);
  const orderBy = String(order).trim() || undefined;
  if (pageNum === undefined || pageSize === undefined) return orderBy;
  const flags = { count: flag('count'), reasonable: flag('reasonable'), pageSizeZero: flag('pageSizeZero') };
  return checkRequest({ orderBy, ...flags }, pageNum, pageSize);
}

/** Whether a parameter that asks for no page has one of a page's two numbers. */
export function hasHalfAPage(parameter: unknown, { pageNum, pageSize }: ArgumentNames): boolean {
  return [pageNum, pageSize].some((path) => (valueAt(parameter, path) ?? undefined) !== undefined);
}

/** The value at a path such as `query.page`, or undefined. */
function valueAt(parameter: unknown, path: string): unknown {
  return path.split('.').reduce((owner, name) => {
    if (owner instanceof Map) return owner.has(name) ? (owner.get(name) as unknown) : undefined;
    return typeof owner === 'object' && owner !== null ? (owner as Row)[name] : undefined;
  }, parameter);
}

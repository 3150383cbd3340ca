import { isArray, isObject } from '../../../base/support/values';
import { TimeZone } from '../../../jvm/time/time-zone';
import { FORMAT_VERSION, type RecordedCall } from './format';

/** Gives the path, from the value, to what is not as the format says. */
type Form = (value: unknown) => string | undefined;

const is =
  (test: (value: unknown) => boolean): Form =>
  (value) =>
    test(value) ? undefined : '';
const text = is((value) => typeof value === 'string');
const whole = is(Number.isInteger);
const instant = is((value) => typeof value === 'string' && !Number.isNaN(Date.parse(value)));
const optional =
  (form: Form): Form =>
  (value) =>
    value === undefined ? undefined : form(value);

const listOf =
  (form: Form): Form =>
  (list) => {
    if (!isArray(list)) return '';
    for (let at = 0; at < list.length; at++) {
      const fault = form(list[at]);
      if (fault !== undefined) return `[${at}]${fault}`;
    }
    return undefined;
  };

function objectOf(forms: Readonly<Record<string, Form>>): Form {
  const entries = Object.entries(forms);
  return (object) => {
    if (!isObject(object) || isArray(object)) return '';
    for (const [key, form] of entries) {
      const fault = form(object[key]);
      if (fault !== undefined) return `.${key}${fault}`;
    }
    return undefined;
  };
}

const fields: Form = (object) => {
  if (!isObject(object) || isArray(object)) return '';
  for (const key in object) {
    const fault = value(object[key]);
    if (fault !== undefined) return `.${key}${fault}`;
  }
  return undefined;
};

const WHOLE_TYPE = /^java\.(lang\.(Long|Short|Byte)|math\.BigInteger)$/;

const value: Form = (given) => {
  if (given === undefined || isArray(given)) return '';
  if (!isObject(given)) return undefined;
  if (given.ref !== undefined) return whole(given.ref);
  if (given.cut ?? given.masked ?? given.unloaded ?? given.opaque) return undefined;
  if (typeof given.type !== 'string') return '.type';
  if (given.value !== undefined)
    return typeof given.value === 'string' && (!WHOLE_TYPE.test(given.type) || /^-?\d+$/.test(given.value))
      ? undefined
      : '.value';
  if (given.enum !== undefined) return text(given.enum);
  if (given.optional !== undefined) return value(given.optional);
  return (given.items ?? given.entries ?? given.fields ?? given.wrapper) ? container(given) : '';
};

const values = listOf(value);
const container = objectOf({
  items: optional(values),
  entries: optional(listOf((entry) => (isArray(entry) ? (entry.length === 2 ? values(entry) : '') : value(entry)))),
  fields: optional(fields),
  wrapper: optional(fields),
});

const table = objectOf({ columns: listOf(objectOf({ label: text, type: text })), rows: listOf(values) });
const rows: Form = (given) => {
  const fault = table(given);
  if (fault !== undefined) return fault;
  const { columns, rows: all } = given as { columns: unknown[]; rows: unknown[][] };
  const at = all.findIndex((row) => row.length !== columns.length);
  return at < 0 ? undefined : `.rows[${at}]`;
};
const count = objectOf({ count: whole });
const outValue = objectOf({ index: whole, value: optional(value) });
const bound = listOf(objectOf({ setter: optional(text), value: optional(value) }));
const error = objectOf({ type: text, causes: optional(listOf(objectOf({ type: text }))) });

const zones = new Map<unknown, boolean>();
function isZone(name: unknown): boolean {
  if (zones.has(name)) return true;
  const isKnown = typeof name === 'string' && TimeZone.named(name) !== undefined;
  if (isKnown) zones.set(name, true);
  return isKnown;
}

const CALL = objectOf({
  version: is((version) => version === FORMAT_VERSION),
  statement: optional(text),
  declaredBy: optional(text),
  parameters: optional(listOf(objectOf({ type: text, name: optional(text), param: optional(text) }))),
  returns: optional(text),
  start: instant,
  end: instant,
  zone: is(isZone),
  database: optional(objectOf({ product: text })),
  context: optional(fields),
  page: optional(objectOf({ pageNum: whole, pageSize: whole })),
  arguments: values,
  statements: listOf(
    objectOf({
      id: optional(text),
      sql: text,
      values: optional(bound),
      batch: optional(listOf(bound)),
      results: optional(listOf((result) => (isObject(result) && 'count' in result ? count(result) : rows(result)))),
      keys: optional(rows),
      out: optional(listOf((out) => outValue(out) ?? (isObject(out) && out.rows ? rows(out) : undefined))),
      error: optional(error),
    }),
  ),
  result: optional(value),
  handled: optional(values),
  error: optional(error),
  argumentsAfter: optional(values),
  cached: optional(listOf(text)),
  cut: optional(listOf(text)),
});
const BY_METHOD = objectOf({ mapper: text, method: text });

/** The call, or a sentence that says why the line is none. The sentence holds none of the line's data. */
export function parseLine(line: string): RecordedCall | string {
  let call: unknown;
  try {
    call = JSON.parse(line);
  } catch {
    return line.trimStart().startsWith('{')
      ? 'The line is not whole JSON. It may have been cut off as it was written or copied.'
      : 'The line is not JSON. A recording has one JSON object on each line.';
  }
  if (!isObject(call) || typeof call.version !== 'number') return 'The line is no recorded call: it has no "version".';
  if (call.version > FORMAT_VERSION)
    return `The line is in format ${call.version}, and this batisjs reads format ${FORMAT_VERSION}. Upgrade batisjs, or record with the file that this one prints.`;
  const fault =
    CALL(call) ??
    (typeof call.session === 'string' ? undefined : BY_METHOD(call)) ??
    (call.result === undefined && call.error === undefined ? '.result' : undefined);
  return fault === undefined
    ? (call as unknown as RecordedCall)
    : `The line is malformed: its ${fault.slice(1)} is missing, or is not what the format has there.`;
}

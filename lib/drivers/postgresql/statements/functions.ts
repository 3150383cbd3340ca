import { BindingError } from '../../../base/errors';

/** JDBC's functions that PostgreSQL lacks or means otherwise, by name and number of arguments. `%1` is the first. */
const FORMS: Readonly<Record<string, Readonly<Record<number, string>>>> = {
  log: { 1: 'ln(%1)' },
  log10: { 1: 'log(%1)' },
  truncate: { 2: 'trunc(%1, %2)' },
  rand: { 0: 'random()' },
  char: { 1: 'chr(%1)' },
  insert: { 4: 'overlay(%1 placing %4 from %2 for %3)' },
  lcase: { 1: 'lower(%1)' },
  ucase: { 1: 'upper(%1)' },
  length: { 1: 'length(rtrim(%1))' },
  locate: { 2: 'strpos(%2, %1)', 3: 'coalesce(nullif(strpos(substr(%2, %3), %1), 0) + (%3) - 1, 0 * strpos(%2, %1))' },
  space: { 1: "repeat(' ', %1)" },
  substring: { 2: 'substr(%1, %2)', 3: 'substr(%1, %2, %3)' },
  curdate: { 0: 'current_date' },
  curtime: { 0: 'current_time' },
  current_date: { 0: 'current_date' },
  current_time: { 0: 'current_time' },
  current_timestamp: { 0: 'current_timestamp' },
  dayname: { 1: "to_char(%1, 'Day')" },
  monthname: { 1: "to_char(%1, 'Month')" },
  dayofmonth: { 1: 'extract(day from %1)' },
  dayofweek: { 1: '(extract(dow from %1) + 1)' },
  dayofyear: { 1: 'extract(doy from %1)' },
  ...Object.fromEntries(
    ['second', 'minute', 'hour', 'week', 'month', 'quarter', 'year'].map((part) => [
      part,
      { 1: `extract(${part} from %1)` },
    ]),
  ),
  database: { 0: 'current_database()' },
  user: { 0: 'user' },
  ifnull: { 2: 'coalesce(%1, %2)' },
};

const SECONDS: Readonly<Record<string, number>> = { second: 1, minute: 60, hour: 3600, day: 86_400, week: 604_800 };
const MONTHS: Readonly<Record<string, number>> = { month: 1, quarter: 3, year: 12 };

/** PostgreSQL's SQL for a `{fn name(…)}`. Placeholders must be numbered, as arguments may move or repeat. */
export function spellFunction(name: string, args: readonly string[]): string {
  // PostgreSQL's own concat passes over a null, which JDBC's gives back.
  if (name === 'concat') return `((${args.join(') || (')}))`;
  const isTimed = name === 'timestampadd' || name === 'timestampdiff';
  const forms = isTimed ? { 3: timedForm(name, args[0] ?? '') } : Object.hasOwn(FORMS, name) ? FORMS[name]! : undefined;
  if (!forms) return `${name}(${args.join()})`;
  const form = forms[args.length];
  if (form) return form.replace(/%(\d)/g, (_all, number: string) => args[Number(number) - 1]!);
  throw new BindingError(`{fn ${name}} takes ${Object.keys(forms).join(' or ')} argument(s), not ${args.length}.`);
}

/** A difference counts the whole units that have passed. */
function timedForm(name: string, interval: string): string {
  const unit = /^\s*sql_tsi_(\w+)\s*$/i.exec(interval)?.[1]?.toLowerCase() ?? '';
  const [seconds, months] = [SECONDS, MONTHS].map((table) => (Object.hasOwn(table, unit) ? table[unit] : undefined));
  if (!seconds && !months) {
    throw new BindingError(`{fn ${name}} takes a unit from SQL_TSI_SECOND to SQL_TSI_YEAR as its first argument.`);
  }
  if (name === 'timestampadd') return `((%3) + (%2) * interval '${months ? `${months} month` : `1 ${unit}`}')`;
  const [from, to] = ['(%2)::timestamp', '(%3)::timestamp'];
  if (seconds) return `trunc(extract(epoch from ${to} - ${from}) / ${seconds})::bigint`;
  const age = `age(${to}, ${from})`;
  return `trunc((extract(year from ${age}) * 12 + extract(month from ${age})) / ${months})::bigint`;
}

import type { Problems } from '../../../base/errors';
import {
  callback,
  check,
  flag,
  objectWith,
  oneOf,
  orElse,
  recordOf,
  text,
  textOrNumber,
  type Check,
} from '../../../base/support/option-checks';
import { didYouMean } from '../../../base/support/suggest';
import type { DbConfig, PlusOptions } from '../../../runtime/config/plus-options';
import type { Property } from '../../../runtime/config/sources/properties-file';
import { relaxed, spelledBy } from '../../../runtime/config/sources/spring/keys';
import { idType, strategy } from './checks';

type Sequence = NonNullable<PlusOptions['sequence']>;

const format = check(
  'a string with %s',
  (value) => value === '' || (typeof value === 'string' && value.includes('%s')),
);
const nodePart = check('a whole number from 0 to 31', (value) => /^([12]?\d|3[01])$/.test(JSON.stringify(value)));
const fill = orElse('function', recordOf(callback));

const DB_CONFIG: Record<keyof DbConfig, Check> = {
  idType,
  tablePrefix: text,
  schema: text,
  tableFormat: format,
  columnFormat: format,
  propertyFormat: format,
  tableUnderline: flag,
  capitalMode: flag,
  logicDeleteField: text,
  logicDeleteValue: textOrNumber,
  logicNotDeleteValue: textOrNumber,
  insertStrategy: strategy,
  updateStrategy: strategy,
  whereStrategy: strategy,
  insertIgnoreAutoIncrementColumn: flag,
  keyGenerator: orElse('function', oneOf('postgresql', 'mariadb')),
};
const SEQUENCE: Record<keyof Sequence, Check> = { workerId: nodePart, datacenterId: nodePart };
const OPTIONS = objectWith<PlusOptions>({
  dbConfig: objectWith<DbConfig>(DB_CONFIG),
  fill: objectWith<PlusOptions['fill'] & object>({ insert: fill, update: fill }),
  idGenerator: callback,
  sequence: objectWith<Sequence>(SEQUENCE),
});

/** These steer only Java's own console, objects and network look-ups. */
const WITHOUT_MEANING = /^(banner|enablesqlrunner|supermapperclass|sequence\.(preferrednetworks|ignoredinterfaces).*)$/;
/** What older releases called `ASSIGN_ID` and `ASSIGN_UUID`. */
const OLDER_ID_TYPES = new Map([
  ['ID_WORKER', 'ASSIGN_ID'],
  ['ID_WORKER_STR', 'ASSIGN_ID'],
  ['UUID', 'ASSIGN_UUID'],
]);

/** The `plus` option on top of what Spring Boot's files have under `mybatis-plus.global-config`. */
export function readPlusOptions(
  given: PlusOptions = {},
  properties: readonly Property[] = [],
  problems: Problems,
): PlusOptions {
  const faults = OPTIONS(given, 'plus');
  for (const fault of faults) problems.error('invalid-option', fault);
  const dbConfig: Record<string, unknown> = {};
  const sequence: Record<string, unknown> = {};
  for (const property of properties) {
    const path = relaxed(property.name);
    if (WITHOUT_MEANING.test(path)) continue;
    const [, group, key = path] = /^(dbconfig|sequence)\.(.*)$/.exec(path) ?? [];
    if (group === 'dbconfig')
      readProperty(dbConfig, DB_CONFIG, key.replace('selectstrategy', 'wherestrategy'), property, problems);
    else readProperty(sequence, SEQUENCE, key, property, problems);
  }
  const options = faults.length > 0 ? {} : given;
  const plus: PlusOptions = {
    ...options,
    dbConfig: merged<DbConfig>(dbConfig, options.dbConfig),
    sequence: merged<Sequence>(sequence, options.sequence),
  };
  if (sharesNode(plus, sequence) && Object.keys(merged({}, options.sequence)).length === 0) {
    const message =
      'mybatis-plus.global-config.sequence is the node of the Java processes that read this file too. Ids can collide ' +
      'once one of those makes over 250 in a millisecond. Give this process its own node in the plus.sequence option.';
    problems.warn('shared-node', message, properties.find(({ name }) => /worker/i.test(name))?.location);
  }
  return plus;
}

/** Java takes the file's node only when it has both parts. */
function sharesNode({ idGenerator }: PlusOptions, { workerId, datacenterId }: Sequence): boolean {
  return !idGenerator && workerId !== undefined && datacenterId !== undefined;
}

function merged<T extends object>(base: T, over: T | undefined): T {
  return { ...base, ...Object.fromEntries(Object.entries(over ?? {}).filter(([, value]) => value !== undefined)) };
}

function readProperty(
  target: Record<string, unknown>,
  checks: Record<string, Check>,
  key: string,
  { name, value, location }: Property,
  problems: Problems,
): void {
  const path = `mybatis-plus.global-config.${name}`;
  const option = spelledBy(key, Object.keys(checks));
  if (!option) {
    const hint = didYouMean(name.slice(name.lastIndexOf('.') + 1), Object.keys(checks));
    return problems.warn('ignored-property', `${path} has no effect.${hint}`, location, path);
  }
  const written = value.trim();
  // YAML's own null arrives as empty text. With the default in its place, the wrong rows would count as deleted.
  if (written === '' && checks[option] === textOrNumber)
    return problems.error('invalid-option', `${path} is empty. For SQL's NULL, write 'null' in quotes.`, location);
  if (written === '') return;
  if (/\$\{.*\}/.test(written))
    return problems.error('unresolved-variable', `${path} uses ${written}, which has no value.`, location);
  const parsed = parse(written, checks[option]!);
  const [fault] = checks[option]!(parsed, path);
  if (fault) problems.error('invalid-option', fault, location);
  else target[option] = parsed;
}

/** Reads a file's text as Spring would for a property of this kind. */
function parse(written: string, kind: Check): unknown {
  if (kind === nodePart) return Number(written);
  if (kind === flag)
    return /^(true|on|yes|1)$/i.test(written) || (/^(false|off|no|0)$/i.test(written) ? false : written);
  if (kind !== idType && kind !== strategy) return written;
  const constant = written.replace(/(?<=[a-z])(?=[A-Z])|-/g, '_').toUpperCase();
  return OLDER_ID_TYPES.get(constant) ?? constant;
}

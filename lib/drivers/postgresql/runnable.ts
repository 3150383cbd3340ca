import { UnsupportedError } from '../../base/errors';
import { postgresqlDialect } from '../../sql/dialects/postgresql';
import type { Query, RunnableSql } from '../connection';
import { fillPlaceholders } from '../fill-placeholders';
import type { Catalog } from './catalog';
import { isCall } from './run/calls';
import { checkValues, jobsOf, type Job } from './run/jobs';
import { rescued } from './run/probe';
import type { Script } from './statements/script';
import { encodeValue, type WireValue } from './values/encode';
import { ELEMENT_OF, OID } from './values/oids';
import { kindOf } from './values/parameter-kinds';

/**
 * Writes a query's SQL with a literal for each value. If it was sent, each has the type that the server took it for.
 * Otherwise strings have no type, and whole numbers the narrowest, which suits the most statements.
 */
export function runnableSqlOf(catalog: Catalog): RunnableSql {
  return (query, wasSent) => {
    const script = catalog.scriptOf(query);
    const jobs = isCall(script, query) ? [callOf(script, query, catalog, wasSent)] : jobsOf(script, query, catalog);
    return jobs.map((job) => fill(job, catalog, wasSent)).join(';\n');
  };
}

function fill(job: Job, { behaviour }: Catalog, wasSent: boolean): string {
  const { sql, typings } = job.statement;
  const known = wasSent ? typings.find(job.kinds) : undefined;
  const typing = known && rescued(job, known);
  const likelyType = (at: number, mayBePosition: boolean): number => {
    const type = job.kinds[at]!.types[0]!;
    const isNarrow = type === OID.int8 && (Number(job.parameters[at]!.value) | 0) === job.parameters[at]!.value;
    if (isNarrow && !typings.sites[at]!.calculated) return OID.int4;
    return (type === OID.varchar || type === OID.bpchar) && !mayBePosition ? OID.inferred : type;
  };
  return fillPlaceholders(sql, postgresqlDialect.syntax, 'numbered', (at, mayBePosition) => {
    const type = typing?.declared[at] ?? likelyType(at, mayBePosition);
    const value = encodeValue(job.parameters[at]!, typing?.probed?.resolved[at] ?? type, behaviour.timeZone);
    if (value === null && typings.sites[at]!.stored) return 'null';
    const isBare = (type === OID.int4 || type === OID.bool) && typeof value === 'string' && !value.startsWith('-');
    if (isBare && !mayBePosition && /^(?:\d+|true|false)$/.test(value)) return value;
    return quoted(value) + castTo(type);
  });
}

/** Only the server knows whether `{call}` means a procedure or a function. */
function callOf(script: Script, query: Query, { behaviour }: Catalog, wasSent: boolean): Job {
  checkValues(script, query);
  const { call } = script.text;
  const written = script.statements[0]!;
  const statement = (wasSent && written.derived.get('call')) || (call && !call.returns ? undefined : written);
  const skipped = call?.returns ? 1 : 0;
  const hasOut = query.hints.slice(skipped).some((hint) => hint?.mode === 'OUT');
  if (!statement || script.statements.length > 1 || (hasOut && statement.verb !== 'call')) {
    throw new UnsupportedError(
      "On PostgreSQL, this {call …} can't be written out: that depends on the routine's kind.",
    );
  }
  const parameters = query.parameters.slice(skipped);
  const kinds = parameters.map((parameter) => kindOf(parameter, behaviour.untypedStrings));
  return { statement, parameters, kinds, givesKeys: false };
}

/** An `E` string means the same whatever `standard_conforming_strings` says. */
function quoted(value: WireValue): string {
  if (value === null) return 'null';
  const text = typeof value === 'string' ? value : `\\x${Buffer.from(value).toString('hex')}`;
  return `${text.includes('\\') ? 'E' : ''}'${text.replace(/['\\]/g, '$&$&')}'`;
}

function castTo(type: number): string {
  const element = ELEMENT_OF.get(type);
  if (element !== undefined) return `${castTo(element)}[]`;
  return type === OID.inferred ? '' : `::${Object.entries(OID).find(([, each]) => each === type)![0]}`;
}

import { TimeZone } from '../../jvm/time/time-zone';
import type { Cells } from '../../mapping/types/columns';
import type { RunOptions } from './catalog';
import { ServerNames } from './run/prepared';
import { formatOffset } from './values/encode';
import { unsupportedClient, type PgClient } from './wire/client';

/** A setting that is not as the driver needs it. */
export interface Mismatch {
  readonly name: string;
  readonly found: string;
  readonly wanted: string;
}

const FLOAT_DIGITS = 'extra_float_digits';
/** The server tells of each change to these. */
const REPORTED = ['DateStyle', 'TimeZone', 'client_encoding', 'standard_conforming_strings'];
const ASKED = [FLOAT_DIGITS, 'server_version_num', ...REPORTED];
const SURVEY = `select pg_catalog.pg_backend_pid(), ${ASKED.map((name) => `pg_catalog.current_setting('${name}')`).join()}`;
const KNOWS_ZONE = 'select from pg_catalog.pg_timezone_names where pg_catalog.lower(name) = pg_catalog.lower($1)';

type Ask = (sql: string, values?: readonly string[]) => Promise<{ readonly rows: readonly Cells[] }>;

/** What is known of the server's session behind one pg client. It outlives the connection where that is the application's. */
export class ServerSession {
  readonly names: ServerNames;
  /** Set once `survey` has run, and until a setting may have changed that the server does not report. */
  isSurveyed = false;
  /** Each transaction may get another server session, so nothing can be left on one. */
  isPooled: boolean;
  mismatches: readonly Mismatch[] = [];
  readonly #settings = new Map<string, string>();
  /** The zone that statements must run in. The driver's own clients log in with it. */
  #zone: string | undefined;
  #checkedZone = false;
  #roundsFloats = false;

  constructor(
    private readonly client: PgClient,
    private readonly behaviour: RunOptions,
    isApplications: boolean,
  ) {
    this.names = new ServerNames(behaviour.statementCacheSize);
    this.isPooled = behaviour.isPooled;
    client.connection.on('parameterStatus', (status: { parameterName: string; parameterValue: string }) => {
      if (!REPORTED.includes(status.parameterName)) return;
      this.#settings.set(status.parameterName, status.parameterValue);
      this.#compare();
    });
    if (!isApplications) return;
    this.#zone = zoneName(behaviour.timeZone);
    client.connection.on('commandComplete', ({ text }: { text: string }) => {
      if (text === 'SET' || text === 'RESET' || text === 'DISCARD ALL') this.isSurveyed = false;
    });
  }

  /** A backslash escapes the next character in every string. */
  get hasBackslashEscapes(): boolean {
    return this.#settings.get('standard_conforming_strings') === 'off';
  }

  async survey(ask: Ask): Promise<void> {
    const [processId, ...values] = (await ask(SURVEY)).rows[0] ?? [];
    if (values.length !== ASKED.length) throw unsupportedClient('it did not hand over the rows of a query');
    ASKED.forEach((name, at) => this.#settings.set(name, String(values[at])));
    // A pooler makes up the process id that it gives at login.
    this.isPooled ||= processId !== this.client.processID;
    this.#roundsFloats ||= Number(values[0]) < (Number(values[1]) < 120_000 ? 3 : 1);
    if (this.#zone?.includes('/') && !this.#checkedZone && !isSameZone(this.#zone, this.#settings.get('TimeZone')!)) {
      if ((await ask(KNOWS_ZONE, [this.#zone])).rows.length === 0) this.#zone = offsetName(this.behaviour.timeZone);
      this.#checkedZone = true;
    }
    this.#compare();
    this.isSurveyed = true;
  }

  #compare(): void {
    const mismatches: Mismatch[] = [];
    const want = (name: string, wanted: string, isRight: (found: string) => boolean): void => {
      const found = this.#settings.get(name);
      if (found !== undefined && !isRight(found)) mismatches.push({ name, found, wanted });
    };
    const zone = this.#zone;
    want('client_encoding', 'UTF8', (found) => /^(?:utf-?8|unicode)$/i.test(found));
    want('DateStyle', 'ISO', (found) => /^iso/i.test(found));
    want(FLOAT_DIGITS, '3', () => !this.#roundsFloats);
    if (zone) want('TimeZone', zone, (found) => isSameZone(zone, found));
    this.mismatches = mismatches;
  }
}

/** The SQL that gives the settings their `wanted` or `found` values. */
export function settingSql(
  mismatches: readonly Mismatch[],
  which: 'wanted' | 'found',
  scope: 'transaction' | 'session',
): string {
  const calls = mismatches.map((mismatch) => {
    const value = mismatch[which].replace(/['\\]/g, '$&$&');
    return `pg_catalog.set_config('${mismatch.name}', E'${value}', ${scope === 'transaction'})`;
  });
  return `select ${calls.join(', ')}`;
}

/** A pooler gives each client its own reported settings on whichever server session it gets, and no others. */
export const followsClient = ({ name }: Mismatch): boolean => REPORTED.includes(name);

const isNamedZone = (name: string): boolean => /^(?:[A-Za-z]+\/|[A-Za-z]{2,}$|[A-Z]{3}\d[A-Z]{3}$)/.test(name);
const canonicalNames = new Map<string, string>();

function canonicalName(name: string): string {
  if (!isNamedZone(name) || /^(?:utc?|gmt)$/i.test(name)) return name;
  if (!canonicalNames.has(name)) {
    const known = TimeZone.named(name) && new Intl.DateTimeFormat('en-US', { timeZone: name });
    canonicalNames.set(name, known?.resolvedOptions().timeZone ?? name);
  }
  return canonicalNames.get(name)!;
}

const isSameZone = (a: string, b: string): boolean => a === b || canonicalName(a) === canonicalName(b);

/** Every other zone is off UTC at one of these times. Asking Intl for a name takes a tenth of a process's start. */
const TELLING_TIMES = [Date.UTC(1800, 0), Date.UTC(1943, 6), Date.UTC(2025, 0), Date.UTC(2025, 6)];

/** As the server spells it. */
export function zoneName(zone: TimeZone): string {
  if (zone === TimeZone.local && TELLING_TIMES.every((time) => zone.offsetAt(time) === 0)) return 'UTC';
  const name = zone === TimeZone.local ? new Intl.DateTimeFormat().resolvedOptions().timeZone : zone.name;
  if (!isNamedZone(name ?? '')) return offsetName(zone);
  // The server does not know Java's short names, such as CST.
  return name.includes('/') ? name : canonicalName(name);
}

/** For a zone that the server has no name for. It reads an offset as POSIX does, with the opposite sign. */
export function offsetName(zone: TimeZone): string {
  return `UTC${formatOffset(-zone.offsetAt(Date.now()))}`;
}

const UNITS: Readonly<Record<string, number>> = {
  ns: 1e-6,
  us: 1e-3,
  ms: 1,
  s: 1000,
  m: 60_000,
  h: 3_600_000,
  d: 86_400_000,
};

const ISO = /^([+-]?)P(?=.*\d)(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d+)?)S)?)?$/i;

/** The milliseconds of a duration as Spring Boot takes it: `30s` or `PT30S`. `unit` is that of a bare number. */
export function parseDuration(text: string, unit: 'ms' | 's'): number | undefined {
  const [, amount, written = unit] = /^([+-]?\d+)([num]s|[smhd])?$/i.exec(text) ?? [];
  if (amount !== undefined) return Number(amount) * UNITS[written.toLowerCase()]!;
  const [, sign, ...parts] = ISO.exec(text) ?? [];
  if (sign === undefined) return undefined;
  const total = ['d', 'h', 'm', 's'].reduce((sum, each, i) => sum + Number(parts[i] ?? 0) * UNITS[each]!, 0);
  return sign === '-' ? -total : total;
}

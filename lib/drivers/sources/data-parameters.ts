import type { UrlParameter } from '../url-parameters';
import type { ProblemReporter } from './report';
import type { ParsedUrl } from './url';

/** The parameters that change what a statement stores or gives. Those of one group stand or fall together. */
const GROUPS = [
  'serverTimezone connectionTimeZone timezone preserveInstants forceConnectionTimeZoneToSession',
  'allowMultiQueries multipleStatements',
  'zeroDateTimeBehavior',
  'tinyInt1isBit',
  'useAffectedRows',
  'jdbcCompliantTruncation',
  'sessionVariables',
  'stringtype',
  'currentSchema search_path',
  'readOnly readOnlyMode',
  'transactionIsolation',
].map((names) => names.split(' '));

const sameAs = (name: string) => (each: string) => each.toLowerCase() === name.toLowerCase();

export function groupOf([name]: UrlParameter): readonly string[] | undefined {
  return GROUPS.find((group) => group.some(sameAs(name)));
}

/** MySQL's and PostgreSQL's Java drivers pass over a name in another case, such as `serverTimeZone`, in silence. */
export function reportMisspelt(
  parameters: readonly UrlParameter[],
  { dialect, style }: ParsedUrl,
  report: ProblemReporter,
): void {
  if (style !== 'jdbc' || (dialect !== 'mysql' && dialect !== 'postgresql')) return;
  for (const parameter of parameters) {
    const [name, , location] = parameter;
    const spelling = groupOf(parameter)?.find(sameAs(name));
    if (spelling === undefined || spelling === name || spelling === 'timezone') continue;
    const message = `The connection parameter "${name}" has an effect here, but not in Java, which knows only "${spelling}". Correct it or take it out, so that both agree.`;
    report.at(location).warn(message);
  }
}

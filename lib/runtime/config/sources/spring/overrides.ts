import { ConfigurationError } from '../../../../base/errors';
import { LIMITS } from '../../../../base/support/limits';
import { isArray, isPlainObject } from '../../../../base/support/values';

// What a deployment gives a Java application through the environment, beside plain variables.

type Entry = [name: string, value: string];

/** The last wins. The JVM reads all but JAVA_OPTS, which start-up scripts put on its command line. */
const OPTION_VARIABLES = ['JAVA_TOOL_OPTIONS', 'JDK_JAVA_OPTIONS', 'JAVA_OPTS', '_JAVA_OPTIONS'];

/** Each `-Dname=value` among the JVM's options. */
export function systemProperties(): Entry[] {
  return OPTION_VARIABLES.flatMap((variable) => process.env[variable]?.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? [])
    .map((option) => /^-D([^=]+)=?(.*)$/s.exec(option.replace(/"([^"]*)"|'([^']*)'/g, '$1$2')))
    .flatMap((match): Entry[] => (match ? [[match[1]!, match[2]!]] : []));
}

/** The values of `spring.application.json` under dotted keys. As in Spring, a null overrides nothing. */
export function applicationJson(text: string): Entry[] {
  if (text.trim() === '') return [];
  const entries: Entry[] = [];
  function add(name: string, value: unknown, depth: number): void {
    if (depth > LIMITS.elementDepth) refuse(`is nested more than ${LIMITS.elementDepth} deep`);
    if (isArray(value) && value.length > 0) value.forEach((item, i) => add(`${name}[${i}]`, item, depth + 1));
    else if (isPlainObject(value)) {
      for (const [key, item] of Object.entries(value)) add(name === '' ? key : `${name}.${key}`, item, depth + 1);
    } else if (value !== null) entries.push([name, isArray(value) ? '' : (value as string | boolean).toString()]);
  }
  add('', parseObject(text), 0);
  return entries;
}

function parseObject(text: string): object {
  // A number keeps its digits, since it may be a password or past 2^53.
  const quoted = text.replace(/"(?:[^"\\]|\\.)*"|(-?\d[\d.eE+-]*)/g, (token, number?: string) =>
    number === undefined ? token : `"${number}"`,
  );
  let parsed: unknown;
  try {
    parsed = JSON.parse(quoted);
  } catch {
    // The parser's message quotes the text, and so perhaps a password.
    refuse('is not valid JSON');
  }
  return isPlainObject(parsed) ? parsed : refuse('must be a JSON object');
}

function refuse(fault: string): never {
  throw new ConfigurationError([{ rule: 'invalid-value', message: `SPRING_APPLICATION_JSON ${fault}.` }]);
}

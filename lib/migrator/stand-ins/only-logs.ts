import type { JavaClass } from '../../java/classes';

const LITERAL = /"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])+'/g;
const LOGS = /\b(log|logger|LOG|LOGGER)\s*\.\s*(trace|debug|info|warn|error)\s*\(|\bSystem\.(out|err)\.print/;

/** The calls that only read, or that build text. */
const HARMLESS = new Set(
  `append charAt contains currentTimeMillis debug endsWith equals equalsIgnoreCase error forObject format indexOf info
  lastIndexOf length nanoTime newMetaObject now print printStackTrace printf println proceed quoteReplacement replace
  replaceAll replaceFirst size split startsWith substring toLowerCase toMillis toString toUpperCase trace trim valueOf
  warn wrap parseInt parseLong if for while switch catch return super`.split(/\s+/),
);
const HARMLESS_OBJECTS = /^(String(Builder|Buffer)|(Simple)?DateFormat|Date)$/;

/** Whether an interceptor logs, passes each call on as it is, and can be seen to do nothing else. */
export function onlyLogs({ syntax }: JavaClass): boolean {
  const codeOf = (body = ''): string => body.replace(LITERAL, '""');
  const intercept = codeOf(syntax.methods.find(({ name }) => name === 'intercept')?.body);
  const all = syntax.methods.map(({ body }) => codeOf(body)).join('\n');
  const own = new Set(syntax.methods.map(({ name }) => name));
  const isHarmless = ([, lead, name = '']: RegExpExecArray): boolean =>
    lead?.startsWith('new')
      ? HARMLESS_OBJECTS.test(name)
      : HARMLESS.has(name) ||
        /^(get|is|has)([A-Z]|$)/.test(name) ||
        (own.has(name) && (lead ?? 'this.').startsWith('this'));

  const isProceeding = (value: string): boolean => /^\w+\.proceed\(\)$/.test(value.trim());
  const holdsResult = (name: string): boolean => {
    const values = [...intercept.matchAll(new RegExp(`\\b${name}\\s*=(?!=)([^;]*);`, 'g'))].map(([, value]) => value!);
    return values.some(isProceeding) && values.every((value) => isProceeding(value) || value.trim() === 'null');
  };
  const returned = [...intercept.matchAll(/\breturn\b([^;]*);/g)].map(([, value]) => value!.trim());
  return (
    syntax.superclass === undefined &&
    LOGS.test(all) &&
    // An inner interceptor returns nothing, but for the methods that say whether the statement is to run.
    (returned.length > 0 || (intercept === '' && !syntax.methods.some(({ name }) => name.startsWith('will')))) &&
    returned.every((value) => isProceeding(value) || (/^\w+$/.test(value) && holdsResult(value))) &&
    !/\bthrow\b/.test(intercept === '' ? all : '') &&
    // An assignment to an element or to another object's field, and a method reference, may change anything.
    !/\][^\S\n]*[-+]?=(?!=)|(?<!\bthis)\.\w+\s*[-+]?=(?!=)|::/.test(all) &&
    [...all.matchAll(/(new\s+|this\s*\.\s*|\.\s*)?\b(\w+)\s*(?:<[\w\s,]*>)?\(/g)].every(isHarmless)
  );
}

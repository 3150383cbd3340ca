import type { Type } from '../../java-reader/types';
import type { Translating } from '../translation/translation';

const EXPRESSION =
  /[#$]\{(?!(?:list|collection|array)\})(?:\{[^{}]*\}|[^}])*\}|\b(?:test|collection|value)\s*=\s*(?:".*?"|'.*?')/g;

/** The names that the expressions of some SQL may read. One that is called ends in `(`. */
export function wordsIn(sql: string): Pick<ReadonlySet<string>, 'has'> {
  const expressions = (sql.match(EXPRESSION) ?? []).join(' ');
  const words = new Set(expressions.match(/[\p{L}\p{N}_]+\(?/gu));
  // After a dot, OGNL finds a property in any capitals, and by its getter's name.
  const afterDots = (expressions.match(/(?<=\.\s*)[\p{L}\p{N}_]+/gu) ?? []).map((word) => word.toLowerCase());
  const members = new Set(afterDots.flatMap((word) => [word, word.replace(/^(?:get|is)/, '')]));
  return { has: (word) => words.has(word) || members.has(word.toLowerCase()) };
}

/** Takes note of the fields and getters that a statement reads, so that those which can't be translated are reported. */
export function noteReads(types: readonly Type[], sql: string, { classes, models, translation }: Translating): void {
  const words = wordsIn(sql);
  const seen = new Set<string>();
  const visit = (type: Type): void => {
    for (const inner of type.bound ? [type.bound] : type.arguments) visit(inner);
    const entry = classes.entry(type.name);
    if (seen.has(type.name) || !entry || models.use(type.name)?.isExample) return;
    seen.add(type.name);
    const text =
      entry.kind === 'enum' && classes.get(type.name)?.syntax.methods.find(({ name }) => name === 'toString');
    if (text && sql.includes('${')) translation.read.add(text);
    for (const property of translation.propertiesOf(type).values()) {
      if (!words.has(property.name) && !words.has(`${property.computedBy?.name}(`)) continue;
      translation.read.add(property.declaration).add(property.computedBy ?? property.declaration);
      visit(property.type);
    }
  };
  types.forEach(visit);
}

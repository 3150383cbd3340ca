import { placeOf } from '../../java/classes';
import { evaluate, type Constant } from '../../java/constants';
import type { Migration } from '../migration';

const STATIC_REFERENCE = /@([\p{L}_][\p{L}\p{N}_.$]*)@([\p{L}\p{N}_$]+)/gu;

/** The `statics` option: the project's constants that expressions read. What else they call is reported. */
export function standInStatics({ sql, classes, models, report }: Migration): Record<string, Record<string, Constant>> {
  const statics: Record<string, Record<string, Constant>> = {};
  for (const [reference, className = '', member = ''] of sql.flatMap((text) => [...text.matchAll(STATIC_REFERENCE)])) {
    const found = classes.get(className);
    if (!found) continue;
    const { kind, constants, methods, fields } = found.syntax;
    if (kind === 'enum' && [...constants, 'values', 'valueOf'].includes(member)) {
      models.use(className);
      continue;
    }
    const value = evaluate({ kind: 'expression', tokens: [member] }, found, classes);
    if (value !== undefined) {
      statics[className] = { ...statics[className], [member]: value };
      continue;
    }
    const declaration = [...methods, ...fields].find(({ name }) => name === member);
    const parameters = methods.find(({ name }) => name === member)?.parameters.map(({ name }) => name);
    const entry = `'${className}': { ${member}: ${parameters ? `(${parameters.join(', ')}) => ` : ''}… }`;
    const advice = `Under \`statics\` in index.ts, write \`${entry}\`. Until then a call that reaches it fails.`;
    report.add('static', placeOf(found, declaration), `A mapper uses \`${reference}\`.`, advice);
  }
  return statics;
}

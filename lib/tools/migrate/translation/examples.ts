import { OPERATORS } from '../../../mapping/by-example/operators';
import { literal, orNull, propertyKey, type SourceFile } from '../../codegen';
import type { ClassEntry, JavaClass } from '../../java-reader/classes';
import { evaluate } from '../../java-reader/constants';
import { sitesIn } from '../../java-reader/search';
import { named } from '../../java-reader/types';
import { simpleNameOf } from '../../java-reader/variables';
import { attempt, initialValue, instanceFieldsOf, isStatic, methodText, type ClassMethod } from '../../translator';
import type { Property } from '../models/properties';
import type { Translating } from './translation';

const STANDARD =
  /^([gs]etOrderByClause|(is|set)Distinct|getOredCriteria|or|createCriteria|clear|isValid|get\w*Criteria|get(Condition|Value|SecondValue|TypeHandler)|is(No|Single|Between|List)Value|toString|equals|hashCode)$/;

/** What an Example class has beyond the generator's own code: members of its class, and methods of its criteria. */
export function translateExample(
  entry: ClassEntry,
  columns: readonly string[],
  fields: readonly Property[],
  file: SourceFile,
  migration: Translating,
): { members: string[]; criteria: string[] } {
  const { classes, translation } = migration;
  const generated = new Set(columns.flatMap((name) => Object.keys(OPERATORS).map((test) => `and${name}${test}`)));
  const isAdded = (name: string): boolean => !STANDARD.test(name) && !generated.has(name);
  const declared = [entry.syntax, ...entry.syntax.nested].flatMap(({ methods }) => methods);
  const names = declared.filter(({ modifiers }) => modifiers.has('public')).map(({ name }) => name);
  const example = fields.length > 0 || names.some(isAdded) ? classes.get(entry.binaryName) : undefined;
  if (!example) return { members: [], criteria: [] };

  const translate = (
    found: JavaClass | undefined,
    check: (method: ClassMethod) => string | undefined,
  ): [ClassMethod, body: string][] => {
    const layout = found && translation.translator.layouts.ofHelper(found);
    const added = [...(layout?.methods.values() ?? [])].filter(
      ({ method }) => method.modifiers.has('public') && !isStatic(method) && isAdded(method.name),
    );
    return added.map((placed) => {
      const each = { placed, translated: translation.translator.method(layout!, placed) };
      const { owner, method } = placed;
      const label = `${owner.path.join('.')}.${method.name}`;
      const fault = each.translated.fault ?? check(each);
      if (fault === undefined) return [each, each.translated.body];
      const advice = `Write its body in \`${file.path}\`. Until then a call fails.`;
      translation.report('left-out', owner, method, `${label} is not the generator's own.`, fault, advice);
      return [each, `${translation.sourceOf(owner, method, fault)}return ${translation.placeholder(label)}();`];
    });
  };
  const methods = translate(example, () => undefined).map(([each, body]) => {
    // A field and a method can't share a name here, and the XML reads the field.
    const { name } = each.placed;
    const free = fields.some((field) => field.name === name)
      ? `with${name.charAt(0).toUpperCase()}${name.slice(1)}`
      : name;
    return methodText({ ...each, placed: { ...each.placed, name: free } }, body);
  });
  const criteria = ['GeneratedCriteria', 'Criteria']
    .flatMap((name) =>
      translate(classes.get(`${entry.binaryName}$${name}`), ({ translated }) =>
        /\breturn (?!\(*this\b)/.test(translated.body) ? 'a result other than the criteria themselves' : undefined,
      ),
    )
    .map(([each, body]) =>
      methodText(
        { ...each, translated: { ...each.translated, head: each.translated.head.replace(/\): [^)]*$/, '): unknown') } },
        body,
      ),
    );
  const link = (code: string): string => translation.link(code, file);
  return {
    members: [...fieldMembers(example, fields, file, migration), ...methods].map(link),
    criteria: criteria.map(link),
  };
}

/** Such as the `limit` and `offset` that a generator plugin adds, which its `clear` may reset. */
function fieldMembers(
  example: JavaClass,
  fields: readonly Property[],
  file: SourceFile,
  { classes, models, translation }: Translating,
): string[] {
  const scope = translation.translator.scopeIn(example);
  const type = named(example.binaryName);
  const declarations = fields.map(({ name, type: own, owner, declaration }) => {
    const field = instanceFieldsOf(type, scope).find(({ variable }) => variable === declaration);
    const initial = attempt(scope, (inner) => (field && initialValue(field, type, inner)?.code) ?? '');
    if ('fault' in initial)
      translation.report(
        'silent',
        owner,
        declaration,
        `${name} has an initializer.`,
        initial.fault,
        `Give it one in \`${file.path}\`.`,
      );
    const start = 'code' in initial && initial.code !== '' ? ` = ${initial.code}` : ' = null';
    return `${propertyKey(name)}?: ${orNull(models.typeScript(own, file))}${start};`;
  });
  const clear = example.syntax.methods.find(({ name }) => name === 'clear');
  const resets = (clear ? sitesIn('assign', { owner: example, member: clear }, classes) : []).flatMap((site) => {
    const { target, operator, value } = site.node;
    const name = simpleNameOf(target);
    if (!fields.some((field) => field.name === name)) return [];
    const constant = value.kind === 'literal' && value.token === 'null' ? null : evaluate(value, site, classes);
    if (constant !== undefined && operator === '')
      return `this.${name} = ${constant === null ? 'null' : literal(constant)};`;
    translation.report(
      'silent',
      example,
      clear!,
      `\`clear\` resets ${name}.`,
      'a value that is no constant',
      `Reset it in \`${file.path}\`.`,
    );
    return [];
  });
  return [
    ...declarations,
    ...(resets.length > 0 ? [`\noverride clear(): void {\nsuper.clear();\n${resets.join('\n')}\n}\n`] : []),
  ];
}

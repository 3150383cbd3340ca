import type { ExampleColumn } from '../../../mapping/by-example';
import { literal, propertyKey, SourceFile } from '../../codegen';
import type { ClassEntry, Classes } from '../../java-reader/classes';
import { evaluate } from '../../java-reader/constants';
import { callsIn, statementsOf } from '../../java-reader/search';
import { named } from '../../java-reader/types';
import { simpleNameOf } from '../../java-reader/variables';
import type { Migration } from '../migration';
import { translateExample } from '../translation/examples';
import type { Translating } from '../translation/translation';
import { subclassesOf } from './completeness';
import type { Model } from './models';
import { decapitalize, propertiesOf, type Property } from './properties';

const STANDARD_FIELDS = ['orderByClause', 'distinct', 'oredCriteria'];

/** Writes one of MyBatis Generator's Example classes. */
export function writeExample(model: Model, migration: Translating): SourceFile {
  const { models } = migration;
  const { entry } = model;
  const file = new SourceFile(model.from, [model.name]);
  const row = rowOf(model, migration);
  const known = row ? [...propertiesOf(named(row.entry.binaryName), models).keys()] : [];
  const columns = columnsOf(entry, migration.classes);
  const propertyOf = (name: string): string | undefined =>
    known.find((each) => each.toLowerCase() === name.toLowerCase());
  const byProperty = [...columns].map(([name, column]) => [propertyOf(name) ?? decapitalize(name), column] as const);
  const others = byProperty.filter(([name]) => !known.includes(name)).map(([name]) => `${propertyKey(name)}?: unknown`);
  const rowType = [
    row ? file.type(row.name, row.from) : [],
    others.length > 0 || !row ? `{ ${others.join('; ')} }` : [],
  ];

  const { members, criteria } = translateExample(
    entry,
    [...columns.keys()],
    addedFields(model, migration),
    file,
    migration,
  );
  const given = [
    literal(Object.fromEntries(byProperty)),
    ...(criteria.length > 0 ? [`{\n${criteria.join(',\n')}}`] : []),
  ];
  const isAlone = !entry.syntax.superclass && subclassesOf(entry, migration.classes).length === 0;
  const complete = isAlone ? ['static readonly complete = true;'] : [];
  const base = `${file.value('defineExample')}<${rowType.flat().join(' & ')}>()(${given.join(', ')})`;
  file.add(`export class ${model.name} extends ${base} {${[...complete, ...members].join('\n')}}`);
  return file;
}

/** By the property's name as the methods spell it. */
function columnsOf(entry: ClassEntry, classes: Classes): Map<string, ExampleColumn> {
  const owners = entry.syntax.nested.flatMap(({ name }) => classes.entry(`${entry.binaryName}$${name}`) ?? []);
  const dates = new Map<string, 'DATE' | 'TIME'>();
  const [columns, handlers] = [new Map<string, string>(), new Map<string, string>()];
  for (const owner of [entry, ...owners]) {
    for (const member of owner.syntax.methods) {
      const context = { owner, member };
      for (const { node } of member.name.startsWith('add') ? callsIn(/^add$/, context, classes) : []) {
        const [list, made] = [/^(.+)Criteria$/.exec(simpleNameOf(node.target) ?? '')?.[1], node.arguments[0]];
        const handler = made?.kind === 'new' ? evaluate(made.arguments.at(-1), context, classes) : undefined;
        if (list && typeof handler === 'string') handlers.set(list.toLowerCase(), handler);
      }
      const [, name, test] = /^and(.+)(IsNull|NotBetween)$/.exec(member.name) ?? [];
      const [first] = (name && statementsOf(member)) || [];
      if (!name || first?.kind !== 'expression' || first.value.kind !== 'call') continue;
      const call = first.value;
      const column = /^(.*) is null$/is.exec(String(evaluate(call.arguments[0], context, classes)))?.[1];
      if (test === 'IsNull' && call.name === 'addCriterion' && column) columns.set(name, column);
      else if (call.name === 'addCriterionForJDBCDate') dates.set(name, 'DATE');
      else if (call.name === 'addCriterionForJDBCTime') dates.set(name, 'TIME');
    }
  }
  return new Map(
    [...columns].map(([name, column]): [string, ExampleColumn] => {
      const [jdbcType, typeHandler] = [dates.get(name), handlers.get(name.toLowerCase())];
      return [name, (jdbcType ?? typeHandler) ? { column, jdbcType, typeHandler } : column];
    }),
  );
}

/** `User` for `UserExample`, which the generator may have put in a package of its own. */
function rowOf({ entry }: Model, { classes, models }: Migration): Model | undefined {
  const name = entry.path[0]!.replace(/(Example|Criteria|Query|Condition)$/, '');
  const found =
    classes.entry(classes.resolveName(name, entry)) ?? classes.entries().find(({ path }) => path.join() === name);
  return found && found !== entry ? models.use(found.binaryName) : undefined;
}

/** Such as the `limit` and `offset` that a generator plugin adds. */
function addedFields({ entry }: Model, { models }: Migration): Property[] {
  if (entry.syntax.fields.length <= STANDARD_FIELDS.length && !entry.syntax.superclass) return [];
  return [...propertiesOf(named(entry.binaryName), models).values()].filter(
    ({ name }) => !STANDARD_FIELDS.includes(name),
  );
}

import type { ExampleColumn } from '../../by-example';
import { literal, propertyKey, SourceFile } from '../../codegen';
import { literalValue } from '../../java/literals';

import { named } from '../../java/types';
import type { Migration } from '../migration';
import { translateExample } from '../translation/examples';
import type { Translating } from '../translation/translation';
import { subclassesOf } from './completeness';
import type { Model } from './models';
import { decapitalize, propertiesOf, type Property } from './properties';

const NULL_TEST = /\band([^\s(]+)IsNull\(\)\s*\{\s*addCriterion\(("(?:\\.|[^"\\])*) is null"\)/gi;

const DATE_TEST = /\band([^\s(]+)NotBetween\([^)]*\)\s*\{\s*addCriterionForJDBC(Date|Time)\(/g;
const HANDLED_LIST = /\b([^\s(){};]+)Criteria\.add\(new Criterion\(condition, value, "([^"]+)"/g;
const STANDARD_FIELDS = ['orderByClause', 'distinct', 'oredCriteria'];

/** Writes one of MyBatis Generator's Example classes. They are long and regular, so their text is read, not parsed. */
export function writeExample(model: Model, migration: Translating): SourceFile {
  const { models } = migration;
  const { entry } = model;
  const { code } = entry.file.outline;
  const file = new SourceFile(model.from, [model.name]);
  const row = rowOf(model, migration);
  const known = row ? [...propertiesOf(named(row.entry.binaryName), models).keys()] : [];
  const columns = columnsIn(code);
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
  const isAlone = !/\bextends\b/.test(entry.header) && subclassesOf(entry, migration.classes).length === 0;
  const complete = isAlone ? ['static readonly complete = true;'] : [];
  const base = `${file.value('defineExample')}<${rowType.flat().join(' & ')}>()(${given.join(', ')})`;
  file.add(`export class ${model.name} extends ${base} {${[...complete, ...members].join('\n')}}`);
  return file;
}

/** By the property's name as the methods spell it. */
function columnsIn(code: string): Map<string, ExampleColumn> {
  const dates = new Map(
    [...code.matchAll(DATE_TEST)].map(([, name, kind]) => [name, kind === 'Date' ? 'DATE' : 'TIME'] as const),
  );
  const handlers = new Map([...code.matchAll(HANDLED_LIST)].map(([, name, handler]) => [name!.toLowerCase(), handler]));
  return new Map(
    [...code.matchAll(NULL_TEST)].map(([, name = '', text]): [string, ExampleColumn] => {
      const column = String(literalValue(`${text}"`));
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
  const [head = ''] = entry.file.outline.skeleton.split(/\bclass\s+(?:Generated)?Criteri/);
  const declared = head.match(/\b(private|protected|public)\s[^(){};=]+[;=]/g) ?? [];
  if (declared.length <= STANDARD_FIELDS.length && !/\bextends\b/.test(entry.header)) return [];
  return [...propertiesOf(named(entry.binaryName), models).values()].filter(
    ({ name }) => !STANDARD_FIELDS.includes(name),
  );
}

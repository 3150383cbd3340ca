import type { DecoratorSpec } from '../../codegen';
import { placeOf, type JavaClass } from '../../java-reader/classes';
import { lastName, type Annotation, type Declaration } from '../../java-reader/syntax';
import { AnnotationReader } from '../mappers/elements';
import type { Migration } from '../migration';
import { PLUS } from './library';

const PLUGINS = ['tenantLine', 'dataPermission', 'blockAttack', 'dynamicTableName', 'illegalSql'];

/** `@InterceptorIgnore` and `@DS` of a mapper or one of its methods, as decorators. `owner` declares it. */
export function plusDecorators(declaration: Declaration, owner: JavaClass, migration: Migration): DecoratorSpec[] {
  const reader = new AnnotationReader(owner, migration);
  const ignored = Object.entries(reader.one(declaration, 'InterceptorIgnore') ?? {})
    .filter(([name, value]) => PLUGINS.includes(name) && value !== '' && value !== undefined)
    .map(([name, value]): [string, boolean] => [name, /^(true|1|on)$/i.test(String(value))]);
  // What releases before 3.4 had in its place.
  if (reader.one(declaration, 'SqlParser')?.filter === true)
    ignored.push(['tenantLine', true], ['dynamicTableName', true], ['blockAttack', true]);
  const name = dataSourceOf(declaration, owner, migration);
  return [
    ...(name === undefined ? [] : [{ name: 'DataSource', arguments: [name] }]),
    ...(ignored.length > 0
      ? [{ name: 'InterceptorIgnore', from: PLUS, arguments: [Object.fromEntries(ignored)] }]
      : []),
  ];
}

/** For a method that `mapper` inherits from `owner`, the `@DS` of that interface, unless a nearer one applies. */
export function inheritedDataSource(
  method: Declaration,
  owner: JavaClass,
  mapper: JavaClass,
  migration: Migration,
): DecoratorSpec[] {
  const isChosen =
    dataSourceOf(method, owner, migration) !== undefined ||
    dataSourceOf(mapper.syntax, mapper, migration) !== undefined;
  const name = isChosen ? undefined : dataSourceOf(owner.syntax, owner, migration);
  return name === undefined ? [] : [{ name: 'DataSource', arguments: [name] }];
}

/** The name that the `@DS` of a class or a method gives. */
export function dataSourceOf(declaration: Declaration, owner: JavaClass, migration: Migration): string | undefined {
  const own = new AnnotationReader(owner, migration).one(declaration, 'DS');
  const name = own
    ? (own.value ?? '#')
    : declaration.annotations.map((each) => nameBehind(each, owner, migration)).find((each) => each !== undefined);
  if (typeof name !== 'string') return undefined;
  if (!name.startsWith('#')) return name || (migration.sources?.mainDataSourceName ?? 'master');
  migration.report.add(
    'left-out',
    placeOf(owner, declaration),
    `${declaration.name} works out its data source as it is called: \`@DS("${name}")\`.`,
    'A call fails until you remove its `@DataSource`, and make the call inside `factory.using(name, …)`.',
  );
  return `not ported: ${name}`;
}

/** The data source of an annotation that stands for a `@DS`: the library's two, or one of the project's own. */
function nameBehind({ name }: Annotation, owner: JavaClass, migration: Migration): string | undefined {
  const { classes } = migration;
  const full = classes.resolveName(name, owner);
  if (/^com\.baomidou\..*\.(Master|Slave)$/.test(full)) return lastName(full).toLowerCase();
  const own = classes.entry(full);
  const chosen = own && new AnnotationReader(own, migration).one(own.syntax, 'DS');
  return chosen && (typeof chosen.value === 'string' ? chosen.value : '#');
}

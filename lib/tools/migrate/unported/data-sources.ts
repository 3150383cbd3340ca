import { annotationOf, annotationsIn } from '../../java-reader/annotations';
import { placeOf, type ClassEntry } from '../../java-reader/classes';
import { callsIn, classesWith, descendsFrom, isCallOn, sourceOfCall } from '../../java-reader/search';
import { lastName, type Annotation, type ElementValue } from '../../java-reader/syntax';
import { named } from '../../java-reader/types';
import type { DataLayer } from '../data-layer';
import type { Migration } from '../migration';
import { dataSourceOf } from '../plus/decorators';

const ADVICE = 'When you port it, choose the same one with `@DataSource` or `factory.using`.';
const DYNAMIC = 'com.baomidou.dynamic.datasource';
const CHOICES = ['DS', 'Master', 'Slave'].map((name) => `${DYNAMIC}.annotation.${name}`);

const sourceOf = (value: ElementValue | undefined): string | undefined =>
  value?.kind === 'expression' ? String(value.code) : undefined;

/** Reports what sends a mapper's calls to another database than the one that they go to here. */
export function reportDataSources({ mappers }: DataLayer, migration: Migration): void {
  const { classes, report } = migration;
  const migrated = new Set<unknown>();
  for (const { java } of mappers) {
    for (const parent of classes.lineage(named(java.binaryName)).flatMap((each) => each.class ?? [])) {
      migrated.add(parent.file);
      const name = dataSourceOf(parent.syntax, parent, migration);
      if (name === undefined || dataSourceOf(java.syntax, java, migration) !== undefined) continue;
      const what = `${java.path.join('.')} extends ${parent.path.join('.')}, which chooses the data source ${name}. Only the statements of the methods that ${parent.path.join('.')} declares go there.`;
      report.add('silent', placeOf(java), what, 'If the others do too in Java, put `@DataSource` on the class.');
    }
  }
  reportServices(
    classes.entries().filter(({ file, kind }) => kind !== 'annotation' && !migrated.has(file)),
    migration,
  );
  reportScans(migration);
}

/** Services are not migrated, but the data source that they choose decides where their mappers' calls go. */
function reportServices(entries: readonly ClassEntry[], { classes, report }: Migration): void {
  const holding = new Set(classesWith(/DynamicDataSourceContextHolder/, classes));
  for (const entry of entries) {
    const chooses = ({ name }: Annotation): boolean => {
      const own = classes.entry(classes.resolveName(name, entry));
      return (
        classes.means(name, entry, ...CHOICES) ||
        (own !== undefined && (lastName(name) === 'DS' || annotationOf(own.syntax, 'DS') !== undefined))
      );
    };
    const marks = annotationsIn(entry.syntax)
      .filter(chooses)
      .map(({ name, elements, line }) => {
        const value = sourceOf(elements.get('value'));
        return { line, text: `@${lastName(name)}${value === undefined ? '' : `(${value})`}` };
      });
    const pushes = (holding.has(entry) ? callsIn(/^push$/, { owner: entry }, classes) : [])
      .filter((site) => isCallOn(site, classes, `${DYNAMIC}.toolkit.DynamicDataSourceContextHolder`))
      .map((site) => ({ line: site.node.span!.line, text: `DynamicDataSourceContextHolder.${sourceOfCall(site)}` }));
    const found = [...marks, ...pushes].sort((a, b) => a.line - b.line);
    if (found[0]) {
      const choices = [...new Set(found.map(({ text }) => text))].join('`, `');
      report.add(
        'silent',
        placeOf(entry, found[0]),
        `${entry.path.join('.')} chooses a data source: \`${choices}\`.`,
        ADVICE,
      );
    } else if (entry.syntax.superclass && descendsFrom(entry, /^AbstractRoutingDataSource$/, classes)) {
      const what = `${entry.path.join('.')} chooses among data sources. Here each call goes to the main one.`;
      report.add('silent', placeOf(entry), what, ADVICE);
    }
  }
}

/** Each `@MapperScan` may give its packages a factory of their own. */
function reportScans({ classes, report }: Migration): void {
  const scansIn = (value: ElementValue | undefined): Annotation[] => {
    if (value?.kind !== 'annotation') return value?.kind === 'array' ? value.items.flatMap(scansIn) : [];
    return lastName(value.name) === 'MapperScan' ? [value] : scansIn(value.elements.get('value'));
  };
  const scans = classes.entries().flatMap((entry) =>
    entry.syntax.annotations.flatMap(scansIn).map((scan) => ({
      factory: sourceOf(scan.elements.get('sqlSessionFactoryRef') ?? scan.elements.get('sqlSessionTemplateRef')),
      place: placeOf(entry, scan),
    })),
  );
  if (new Set(scans.map(({ factory }) => factory)).size < 2) return;
  for (const { factory, place } of scans.filter((each) => each.factory !== undefined)) {
    const what = `The mappers that this \`@MapperScan\` finds run on ${factory}, one of several factories. Here all mappers run on one database.`;
    report.add(
      'silent',
      place,
      what,
      'Give each other database an entry in `dataSources`, and its mappers `@DataSource`.',
    );
  }
}

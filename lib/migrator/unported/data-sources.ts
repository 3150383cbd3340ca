import { placeOf, type ClassEntry } from '../../java/classes';
import { lineAt } from '../../java/outline';
import { named } from '../../java/types';
import type { DataLayer } from '../data-layer';
import type { Migration } from '../migration';
import { dataSourceOf } from '../plus/decorators';

const ADVICE = 'When you port it, choose the same one with `@DataSource` or `factory.using`.';

/** Reports what sends a mapper's calls to another database than the one that they go to here. */
export function reportDataSources(tops: readonly ClassEntry[], { mappers }: DataLayer, migration: Migration): void {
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
    tops.filter(({ file }) => !migrated.has(file)),
    migration,
  );
  reportScans(tops, migration);
}

/** Services are not migrated, but the data source that they choose decides where their mappers' calls go. */
function reportServices(tops: readonly ClassEntry[], { report }: Migration): void {
  const isAlias = ({ file }: ClassEntry): boolean => /@DS\([^{]*@interface/.test(file.outline.code);
  const aliases = ['Master', 'Slave', ...tops.filter(isAlias).map(({ path }) => path[0]!)].join('|');
  const choice = new RegExp(`@DS\\([^)]*\\)|@(${aliases})\\b|\\bDynamicDataSourceContextHolder\\.push\\([^;]*\\)`, 'g');
  for (const entry of tops.filter((each) => !isAlias(each))) {
    const { code } = entry.file.outline;
    const found = [...code.matchAll(choice)];
    if (found[0]) {
      const choices = [...new Set(found.map(([text]) => text.replace(/\s+/g, ' ')))].join('`, `');
      const place = placeOf(entry, { line: lineAt(code, found[0].index) });
      report.add('silent', place, `${entry.path[0]} chooses a data source: \`${choices}\`.`, ADVICE);
    } else if (/\bextends\s+AbstractRoutingDataSource\b/.test(entry.header)) {
      const what = `${entry.path[0]} chooses among data sources. Here each call goes to the main one.`;
      report.add('silent', placeOf(entry), what, ADVICE);
    }
  }
}

/** Each `@MapperScan` may give its packages a factory of their own. */
function reportScans(tops: readonly ClassEntry[], { report }: Migration): void {
  const scans = tops.flatMap((entry) => {
    const { code } = entry.file.outline;
    return [...code.matchAll(/@MapperScan\s*\(([^)]*)\)/g)].map(({ 1: elements, index }) => ({
      factory: /\bsqlSession(?:Factory|Template)Ref\s*=\s*([^,]+)/.exec(elements!)?.[1]!.trim(),
      place: placeOf(entry, { line: lineAt(code, index) }),
    }));
  });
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

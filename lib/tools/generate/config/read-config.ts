import type { Problems } from '../../../base/errors';
import type { Variables } from '../../../base/support/variables';
import { fillElement, readXmlFile, validate } from '../../../base/xml';
import type { JavaDataSource } from '../../../drivers/data-source';
import { ConfigElement } from './element';
import { GRAMMAR } from './grammar';
import { readTable } from './read-table';
import { MODEL_TYPES, type GeneratorContext, type JavaPackage } from './settings';
import { readVariables } from './variables';

export interface Overrides {
  readonly database: string | undefined;
  readonly context: string | undefined;
  readonly variables: Variables;
}

/** Reads a generatorConfig.xml. What it passes over becomes a warning. */
export function readConfig(path: string, overrides: Overrides, problems: Problems): GeneratorContext[] {
  const written = readXmlFile(path);
  if (written.name === 'generatorConfiguration') validate(written, GRAMMAR, problems);
  else problems.error('unknown-element', `Expected <generatorConfiguration>, not <${written.name}>.`, written.location);
  problems.throwIfAny();

  const root = new ConfigElement(fillElement(written, readVariables(written, overrides.variables, problems)), problems);
  root.child('properties')?.acceptAll();
  const all = root.children('context');
  const ids = all.map((context) => context.text('id') ?? '');
  const contexts = all.flatMap((context, i) => {
    const wanted = overrides.context === undefined || overrides.context === ids[i];
    if (wanted) return readContext(context, all.length > 1 ? ids[i]! : '', overrides.database);
    context.acceptAll();
    return [];
  });
  if (all.length === 0) root.error('The file has no <context>.');
  else if (contexts.length === 0)
    root.error(`There is no context "${overrides.context}". There are: ${ids.join(', ')}.`);
  root.noteUnread();
  problems.throwIfAny();
  return contexts;
}

function readContext(context: ConfigElement, scope: string, database: string | undefined): GeneratorContext {
  // Every name is quoted, in the database's own way.
  context.accept('beginningDelimiter', 'endingDelimiter', 'autoDelimitKeywords');
  const runtime = context.text('targetRuntime');
  if (runtime !== undefined && runtime !== 'MyBatis3')
    context.note(`Files are written as for MyBatis3, not ${runtime}.`);

  const modelGenerator = context.child('javaModelGenerator', 'modelGenerator');
  if (!modelGenerator) context.error('<context> needs a <javaModelGenerator>.');
  const model = readPackage(modelGenerator) ?? { name: '' };
  const example = { ...model, name: modelGenerator?.javaName('exampleTargetPackage') ?? model.name };
  const xml = readPackage(context.child('sqlMapGenerator'));
  const client = context.child('javaClientGenerator', 'clientGenerator');
  const clientType = client?.text('type') ?? 'XMLMAPPER';
  if (!/^(?:XML)?MAPPER$/i.test(clientType)) client?.note(`The SQL is written as XML, not as for ${clientType}.`);
  const mapper = readPackage(client);

  const resolver = context.child('javaTypeResolver');
  const defaults = {
    modelType: context.choice('defaultModelType', MODEL_TYPES) ?? 'conditional',
    modelOnly: !xml && !mapper,
  };
  const tables = context.children('table').map((table) => readTable(table, defaults));
  if (tables.length === 0) context.error('<context> needs a <table>.');
  return {
    scope,
    connection: readConnection(context, database),
    followsJava: true,
    forceBigDecimals: resolver?.flag('forceBigDecimals') ?? false,
    useJsr310Types: resolver?.flag('useJSR310Types') ?? false,
    packages: { model, example, xml: xml ?? mapper ?? model, mapper: mapper ?? xml ?? model },
    tables,
  };
}

function readPackage(generator: ConfigElement | undefined): JavaPackage | undefined {
  // Everything is written under --out.
  generator?.accept('targetProject', 'exampleTargetProject');
  return (
    generator && { name: generator.javaName('targetPackage') ?? '', subPackages: generator.flag('enableSubPackages') }
  );
}

/** These steer how a JDBC driver reports tables, which are read here without one. */
const METADATA_PROPERTIES = ['nullCatalogMeansCurrent', 'useInformationSchema', 'remarks', 'remarksReporting'];

function readConnection(context: ConfigElement, database: string | undefined): GeneratorContext['connection'] {
  const element = context.child('jdbcConnection', 'connectionFactory');
  if (database !== undefined || !element) {
    element?.acceptAll();
    if (database === undefined) context.error('<context> needs a <jdbcConnection>, or give --database.');
    return database ?? '';
  }
  element.accept('driverClass', ...METADATA_PROPERTIES);
  if (element.text('type') !== undefined) element.note('The class of <connectionFactory> is passed over.');
  const named = { url: 'connectionURL', username: 'userId', password: 'password' };
  const properties = new Map(Object.entries(named).map(([name, key]) => [name, element.text(key) ?? '']));
  for (const key of element.rest()) properties.set(`driver.${key}`, element.text(key) ?? '');
  return { type: 'POOLED', properties, location: element.location } satisfies JavaDataSource;
}

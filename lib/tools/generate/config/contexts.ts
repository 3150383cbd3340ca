import { existsSync } from 'node:fs';
import type { Problems } from '../../../base/errors';
import { UsageError } from '../../terminal';
import type { GenerateOptions } from '../options';
import { readConfig } from './read-config';
import { isJavaName, type GeneratorContext } from './settings';

const USUAL_FILES = ['generatorConfig.xml', 'src/main/resources/generatorConfig.xml'];

/** What to generate. With a file, `only` narrows its tables. */
export function readContexts(
  file: string | undefined,
  options: GenerateOptions,
  problems: Problems,
): { contexts: GeneratorContext[]; only: readonly string[] | undefined } {
  const { database, context, property } = options;
  const tables = options.tables?.flatMap((list) => list.split(',')).filter((name) => name !== '');
  if (tables?.length === 0) throw new UsageError('--tables needs a name, or % for all.');
  const path = file ?? (database === undefined ? USUAL_FILES.find((each) => existsSync(each)) : undefined);
  if (path !== undefined) {
    if (options.package !== undefined)
      throw new UsageError(`--package can't be used with ${path}, which names its own.`);
    const variables = new Map(property?.map(readPair));
    return { contexts: readConfig(path, { database, context, variables }, problems), only: tables };
  }
  if (database === undefined) throw new UsageError('Name a generatorConfig.xml, or give --database and --tables.');
  if (tables === undefined) throw new UsageError('Say which tables with --tables, or --tables % for all.');
  if (context !== undefined || property) throw new UsageError('--context and --property need a generatorConfig.xml.');
  return { contexts: [withoutFile(database, tables, options.package ?? 'app')], only: undefined };
}

function readPair(pair: string): [string, string] {
  const at = pair.indexOf('=');
  if (at < 1) throw new UsageError('--property takes name=value.');
  return [pair.slice(0, at), pair.slice(at + 1)];
}

function withoutFile(database: string, tables: readonly string[], javaPackage: string): GeneratorContext {
  if (!isJavaName(javaPackage)) throw new UsageError(`--package ${javaPackage} is not a Java package name.`);
  const [model, mapper] = [{ name: `${javaPackage}.model` }, { name: `${javaPackage}.mapper` }];
  return {
    scope: '',
    connection: database,
    followsJava: false,
    forceBigDecimals: true,
    useJsr310Types: true,
    packages: { model, example: model, xml: mapper, mapper },
    tables: tables.map((name) => {
      const dot = name.indexOf('.');
      return { schema: dot > 0 ? name.slice(0, dot) : undefined, pattern: name.slice(dot + 1), modelType: 'flat' };
    }),
  };
}

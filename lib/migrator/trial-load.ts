import { join, sep } from 'node:path';
import * as decorators from '../annotations';
import { Configuration } from '../config/configuration';
import type { FactoryOptions } from '../config/options';
import { Problems, type Problem } from '../errors';
import type { Class } from '../support/values';
import { Code, type DecoratorSpec } from '../codegen';
import * as plus from '../plus';
import { DataSource } from '../session/data-source-decorator';
import type { WrittenMapper } from './mappers/write-mapper';
import { placeOf } from '../java/classes';
import type { Migration } from './migration';
import type { Plan } from './plan';
import type { Topic } from './report';
import type { Place } from '../java/faults';

const TOPICS: Readonly<Record<string, Topic>> = {
  'missing-static': 'static',
  'missing-type-handler': 'type-handler',
  'missing-language': 'left-out',
};

/** Loads what was written as a factory would, without compiling it or connecting, and reports what that finds. */
export async function trialLoad(plan: Plan, out: string, { project, classes, report }: Migration): Promise<void> {
  const { layer, paths, resources, standIns } = plan;
  const { mappers } = layer;
  const inOut = (path: string): string => join(out, 'resources', path);
  const problems = new Problems();
  const types = mappers.flatMap((mapper) => {
    const own = new Problems();
    const type = own.attempt(() => classOf(mapper));
    for (const { message } of own.errors) report.add('load', placeOf(mapper.java), message, '');
    return type ? [type] : [];
  });
  const options: FactoryOptions = {
    ...(alive(standIns) as FactoryOptions),
    config: paths.config && inOut(paths.config),
    classpath: paths.classpath.map(inOut),
    mappers: [...paths.mapperFiles.map(inOut), ...types],
    types: Object.fromEntries(
      [...layer.types].map(([name, type]) => [name, typeof type === 'string' ? type : type.shape]),
    ),
  };
  const configuration = new Configuration(options, problems);
  await configuration.dataSource?.close();

  const placeFor = ({ location, message }: Problem): Place => {
    const origin = resources.find(({ target }) => inOut(target) === location?.file)?.path;
    // Only XML keeps its lines in the copy.
    if (origin) return project.placeOf({ file: origin, line: origin.endsWith('.xml') ? location!.line : 1 });
    const mapper = mappers.find(({ spec }) => message.includes(spec.namespace));
    return mapper ? placeOf(mapper.java) : { file: '.', line: 1 };
  };
  // A decorator takes the place that it is called from, which here is this file.
  const wordsOf = ({ message }: Problem): string =>
    message
      .replaceAll(`at ${__filename}`, 'by a decorator')
      .replace(/(?<=by a decorator)[:\d]*\d/g, '')
      .replaceAll(out + sep, '');
  for (const problem of problems.errors) report.add('load', placeFor(problem), wordsOf(problem), '');
  for (const problem of problems.warnings) {
    const subject = /^@([^@\s]+)@|^The type handler (\S+)/.exec(problem.message)?.slice(1).find(Boolean);
    // The project's own classes are reported where they are written, and passwords in the summary.
    if ((subject && classes.entry(subject)) || /^The data source's pass/.test(problem.message)) continue;
    report.addOnce(TOPICS[problem.rule] ?? 'warning', placeFor(problem), wordsOf(problem), '');
  }
}

function classOf({ spec: { namespace, decorators: own = [], methods }, entity }: WrittenMapper): Class {
  const apply = ({ name, arguments: values }: DecoratorSpec): never =>
    (Reflect.get({ ...decorators, ...plus, DataSource }, name) as (...values: unknown[]) => never)(
      ...values.map(alive),
    );
  const fields = Object.fromEntries(methods.map((method) => [method.name, method.decorators.map(apply)]));
  return decorators.defineMapper(
    [decorators.Mapper(namespace), ...own.map(apply)],
    fields,
    entity === undefined ? undefined : plus.BaseMapper(entity),
  );
}

/** The value that the written literal has. A load calls none of its functions, or one that makes a plugin. */
function alive(value: unknown): unknown {
  if (value instanceof Code) return () => ({});
  if (Array.isArray(value)) return value.map(alive);
  if (typeof value !== 'object' || value === null) return value;
  const entries = Object.entries(value).filter(([, each]) => each !== undefined);
  return Object.fromEntries(entries.map(([key, each]) => [key, alive(each)]));
}

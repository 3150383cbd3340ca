import { join, sep } from 'node:path';
import { Problems, type Problem } from '../../base/errors';
import type { Class } from '../../base/support/values';
import * as decorators from '../../mapping/annotations';
import { ownDeclarationOf, ownMethodsOf } from '../../mapping/annotations/declarations';
import * as plus from '../../plus';
import { Configuration } from '../../runtime/config/configuration';
import type { FactoryOptions } from '../../runtime/config/options';
import { DataSource } from '../../runtime/session/data-source-decorator';
import { Code, type DecoratorSpec, type MethodSpec } from '../codegen';
import type { WrittenMapper } from './mappers/write-mapper';
import type { MigrationPlan } from './plan';
import type { Resource } from './project';

/** A problem of the load, with the part of the output that has it. */
export interface LoadProblem extends Problem {
  readonly resource?: Resource | undefined;
  readonly mapper?: WrittenMapper | undefined;
  readonly method?: MethodSpec | undefined;
}

export interface Trial {
  readonly errors: readonly LoadProblem[];
  readonly warnings: readonly LoadProblem[];
  readonly switchedOff: ReadonlySet<string>;
}

const DECORATORS = { ...decorators, ...plus, DataSource };

/** Loads the plan as a factory would, without compiling it or connecting. Its resources must be in `folder`. */
export async function trialLoad(plan: MigrationPlan, folder: string): Promise<Trial> {
  const { layer, paths, standIns } = plan;
  const inFolder = (path: string): string => join(folder, path);
  const refusals: LoadProblem[] = [];
  const classes = new Map(layer.mappers.map((mapper) => [classOf(mapper, refusals), mapper]));
  const options: FactoryOptions = {
    ...(alive(standIns.options) as FactoryOptions),
    plugins: Object.fromEntries(standIns.plugins.map(({ name }) => [name, () => ({})])),
    plus: standIns.options.plus === undefined ? undefined : {},
    config: paths.config && inFolder(paths.config),
    propertySources: paths.propertySources.map(inFolder),
    classpath: paths.classpath.map(inFolder),
    mappers: [...paths.mapperFiles.map(inFolder), ...classes.keys()],
    types: Object.fromEntries(
      [...layer.types].map(([name, type]) => [name, typeof type === 'string' ? type : (alive(type.shape) as object)]),
    ),
  };
  const problems = new Problems();
  const { dataSource, switchedOff } = new Configuration(options, problems);
  await dataSource?.close();

  const resources = new Map(plan.resources.map((each) => [inFolder(each.target), each]));
  const methods = new Map(
    layer.mappers.flatMap((mapper) => mapper.spec.methods.map((method) => [idOf(mapper, method), { mapper, method }])),
  );
  // A problem of a class as a whole has the very place of its `@Mapper`.
  const mappers = new Map([...classes].map(([type, mapper]) => [ownDeclarationOf(type).mapper?.location, mapper]));
  const placed = (problem: Problem): LoadProblem => ({
    ...problem,
    // A class's decorator takes the place that it is called from, which is this file.
    message: problem.message
      .replaceAll(`at ${__filename}`, 'by a decorator')
      .replace(/(?<=by a decorator)[:\d]*\d/g, '')
      .replaceAll(folder + sep, 'resources/')
      .replaceAll(folder, 'resources'),
    resource: resources.get(problem.location?.file ?? ''),
    mapper: mappers.get(problem.location),
    ...methods.get(problem.location?.file ?? ''),
  });
  return {
    errors: [...refusals, ...problems.errors.map(placed)],
    warnings: problems.warnings.map(placed),
    switchedOff,
  };
}

export const idOf = ({ spec }: WrittenMapper, { name }: MethodSpec): string => `${spec.namespace}.${name}`;

/** A decorator that refuses its arguments is left out, and added to `refusals`. */
function classOf(mapper: WrittenMapper, refusals: LoadProblem[]): Class {
  const { spec, entity } = mapper;
  const make = (specs: readonly DecoratorSpec[], method?: MethodSpec): never[] => {
    const problems = new Problems();
    const made = specs.flatMap(({ name, arguments: values }) => {
      const decorator = Reflect.get(DECORATORS, name) as (...values: unknown[]) => never;
      return problems.attempt(() => decorator(...values.map(alive))) ?? [];
    });
    refusals.push(...problems.errors.map((problem) => ({ ...problem, mapper, method })));
    return made;
  };
  const type = decorators.defineMapper(
    [decorators.Mapper(spec.namespace), ...make(spec.decorators ?? [])],
    Object.fromEntries(spec.methods.map((method) => [method.name, make(method.decorators, method)])),
    entity === undefined ? undefined : plus.BaseMapper(entity),
  );
  // So that a problem's place says which method has it.
  for (const [name, { location, statements }] of ownMethodsOf(type)) {
    for (const place of [location, ...statements.map((each) => each.location)])
      Object.assign(place, { file: `${spec.namespace}.${name}`, line: 1 });
  }
  return type;
}

/** The value that the written literal has. A load calls none of its functions. */
function alive(value: unknown): unknown {
  if (value instanceof Code) return () => ({});
  if (Array.isArray(value)) return value.map(alive);
  if (typeof value !== 'object' || value === null) return value;
  const entries = Object.entries(value).filter(([, each]) => each !== undefined);
  return Object.fromEntries(entries.map(([key, each]) => [key, alive(each)]));
}

import { join } from 'node:path';
import * as batis from '../../lib';
import * as plus from '../../lib/plus';
import type { TestDatabase } from '../support/databases';
import { load } from '../support/factories';
import { mapValues, valueOf, type Spellings } from './cases';

const afterCalls = (start: any, calls: any[][]) =>
  calls.reduce((target, [method, ...args]) => target[method](...argumentOf(args)), start);

/** A step's argument. What a result handler among them is given goes into `handled`. */
export function argumentOf(spelt: unknown, handled: unknown[] = []): any {
  const spellings: Spellings = {
    $wrapper: (kind, { entity, calls }) => afterCalls(new (plus as any)[kind](argumentOf(entity)), calls),
    $nested: (calls) => (wrapper: unknown) => void afterCalls(wrapper, calls),
    $page: ({ current, size, ...rest }) => Object.assign(new plus.Page(current, size), argumentOf(rest)),
    $collect: () => (row: unknown) => void handled.push(row),
    $keyIn: (keys) => (key: string) => keys.includes(key),
    $lacks: (property) => (_: unknown, entity: any) => entity[property] == null,
    $prefix: (prefix) => (found: unknown) => `${prefix}${found}`,
  };
  return valueOf(spelt, spellings);
}

function decoratorsOf({ select, insert, update, delete: remove, resultType, returns, params, ignore }: any) {
  return [
    select ? (returns === 'one' ? batis.SelectOne : batis.Select)(select) : batis.Returns(returns),
    insert && batis.Insert(insert),
    update && batis.Update(update),
    remove && batis.Delete(remove),
    resultType && batis.ResultType(resultType),
    params.length > 0 && batis.Params(...params),
    ignore && plus.InterceptorIgnore(ignore),
  ].filter(Boolean);
}

/** What a script's callbacks answer from. */
export interface Progress {
  step: any;
  nextId: any;
}

function pluginOf({ plugin, ...options }: any, progress: Progress) {
  if (plugin === 'dynamicTableName') return plus.dynamicTableName((table) => progress.step.rename?.[table] ?? table);
  if (plugin === 'pagination') return plus.pagination(options);
  if (plugin !== 'tenantLine') return (plus as any)[plugin]();
  return plus.tenantLine({
    column: options.column,
    tenantId: () => progress.step.tenant ?? options.tenant,
    ignoreTable: (table) => options.ignoreTables.includes(table.replace(/[`"]/g, '').toLowerCase()),
  });
}

/** The factory that a script describes, and its mapper classes by namespace. */
export async function openScript(script: any, database: TestDatabase, progress: Progress) {
  const mappers = Object.entries<any>(script.mappers);
  const classes = Object.fromEntries(
    mappers.map(([namespace, { entity, methods = {} }]) => [
      namespace,
      batis.defineMapper(batis.Mapper(namespace), mapValues(methods, decoratorsOf), plus.BaseMapper(entity)),
    ]),
  );
  const { dbConfig, fill } = script.plus;
  const { factory } = await load({
    dataSource: database.url,
    databaseId: database.name,
    settings: script.settings,
    types: script.types,
    mappers: [...mappers.flatMap(([, { xml }]) => (xml ? join(script.folder, xml) : [])), ...Object.values(classes)],
    plus: {
      idGenerator: () => progress.nextId++,
      dbConfig,
      fill: fill && mapValues(fill, (values) => mapValues(values, (value) => () => argumentOf(value))),
    },
    plugins: script.plugins.map((each: any) => pluginOf(each, progress)),
  });
  return { factory, classes };
}

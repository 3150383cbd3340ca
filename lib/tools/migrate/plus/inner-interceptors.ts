import { literal } from '../../codegen';
import { evaluate, type Constant } from '../../java-reader/constants';
import type { Excerpt } from '../../java-reader/excerpt';
import { callsIn, classesBehind, classesWith, sourceOfCall } from '../../java-reader/search';
import { lastName } from '../../java-reader/syntax';
import type { Bean } from '../config/beans';
import type { Migration } from '../migration';
import { notPorted } from '../stand-ins/not-ported';
import {
  describeConditions,
  javaBeside,
  PLUGINS_FILE,
  type PluginContext,
  type PluginEntry,
} from '../stand-ins/plugin-entry';
import { PLUS } from './library';
import { handlerOf } from './tenant-handler';

type Written = Pick<PluginEntry, 'code' | 'blocks'>;

/** The plugin of `batisjs/plus` that stands for one of MyBatis-Plus's own interceptors, if there is one. */
export function innerInterceptor(bean: Bean, context: PluginContext): Written | undefined {
  const make = (name: string, argument = ''): string => `${context.file.value(name, PLUS)}(${argument})`;
  const kind = /^com\.baomidou\..*\.(\w+?)(Inner)?(Interceptor|SqlParser)$/.exec(bean.name)?.[1];
  switch ([bean, ...(bean.others ?? [])].some(({ site }) => site?.node.declared) ? undefined : kind) {
    case 'Pagination':
      return { code: make('pagination', firstPaginationOptions(bean, context.migration)) };
    case 'OptimisticLocker':
      return { code: make('optimisticLocker', lockerOptions(bean, context.migration)) };
    case 'BlockAttack':
      return { code: make('blockAttack') };
    case 'TenantLine':
    case 'Tenant':
      return tenantLine(bean, context);
    case 'DataPermission':
      ask(bean, 'filters rows by Java code', 'write the rule of `dataPermission`', context);
      return { code: make('dataPermission', placeholder(bean, context)), blocks: 'all statements' };
    case 'DynamicTableName':
      ask(bean, 'renames tables by Java code', 'write the function of `dynamicTableName`', context);
      return { code: make('dynamicTableName', placeholder(bean, context)), blocks: 'all statements' };
    default:
      return undefined;
  }
}

/** In the order of `addInnerInterceptor`. One that is put into the list in another way goes first, as filters do. */
export function inOrderOfAdding(beans: readonly Bean[], { classes }: Migration): Bean[] {
  const added = classesWith(/addInnerInterceptor|setInterceptors/, classes)
    .flatMap((owner) => callsIn(/^(addInnerInterceptor|setInterceptors)$/, { owner }, classes))
    .flatMap((site) => site.node.arguments.flatMap((each) => classesBehind(each, site, classes)))
    .map((name) => name.replace(/.*[.$]/, ''));
  const position = ({ name }: Bean): number => added.indexOf(name.replace(/.*[.$]/, ''));
  return beans.toSorted((a, b) => position(a) - position(b));
}

function lockerOptions({ site, place }: Bean, { classes, report }: Migration): string {
  const [given] = site?.node.arguments ?? [];
  const wrapperMode = given && site ? evaluate(given, site, classes) : false;
  if (wrapperMode === undefined) {
    const advice = `In ${PLUGINS_FILE}, give \`optimisticLocker\` its \`wrapperMode\`.`;
    report.add(
      'silent',
      place,
      'Java code works out whether versions in wrappers are checked. Here they are not.',
      advice,
    );
  }
  return wrapperMode ? '{ wrapperMode: true }' : '';
}

function placeholder({ name, method }: Bean, { file }: PluginContext): string {
  return javaBeside(method?.body) + notPorted(`The interceptor ${name}`, file).text;
}

function ask({ name, place, conditions }: Bean, does: string, task: string, { migration }: PluginContext): void {
  const what = `${lastName(name)} ${does}, so statements fail until you decide.${describeConditions(conditions)}`;
  migration.report.add('plugin', place, what, `In ${PLUGINS_FILE}, ${task}, or put \`{}\` to run without it.`);
}

function firstPaginationOptions(bean: Bean, migration: Migration): string {
  const options = paginationOptions(bean, migration);
  for (const other of bean.others?.filter((each) => paginationOptions(each, migration) !== options) ?? []) {
    const what = `Pages have other limits here than at ${bean.place.file}:${bean.place.line}, whose limits were taken.`;
    const advice = `In ${PLUGINS_FILE}, give \`pagination\` the \`maxLimit\` and \`overflow\` that you run with.`;
    migration.report.add('silent', other.place, what + describeConditions(other.conditions), advice);
  }
  return options;
}

function paginationOptions({ name, place, site }: Bean, migration: Migration): string {
  const setting = (setter: string): Constant | undefined => {
    const calls = site ? callsIn(new RegExp(`^${setter}$`), site, migration.classes) : [];
    const values = new Set(calls.map((call) => evaluate(call.node.arguments[0], call, migration.classes)));
    const [value] = values.size === 1 ? values : [];
    if (calls[0] && value === undefined) {
      const what = `Pages are made without \`${sourceOfCall(calls[0])}\`, which is no constant.`;
      migration.report.add(
        'silent',
        place,
        what,
        `In ${PLUGINS_FILE}, give \`pagination\` its \`maxLimit\` or \`overflow\`.`,
      );
    }
    return value;
  };
  // The interceptor of releases before 3.4 has a limit of its own.
  const maxLimit = name.includes('Inner') ? setting('setMaxLimit') : (setting('setLimit') ?? 500);
  const options = {
    maxLimit: Number(maxLimit) > 0 ? maxLimit : undefined,
    overflow: setting('setOverflow') || undefined,
  };
  return (options.maxLimit ?? options.overflow) === undefined ? '' : literal(options);
}

function tenantLine(bean: Bean, context: PluginContext): Written {
  const { file, migration } = context;
  const handler = handlerOf(bean, migration.classes);
  const fingerprintOf = (each: Bean): string | undefined => handlerOf(each, migration.classes)?.fingerprint;
  const others = bean.others?.filter((each) => fingerprintOf(each) !== fingerprintOf(bean)) ?? [];
  if (others.length > 0) {
    const places = others.map(({ place }) => `${place.file}:${place.line}`).join(', ');
    ask(bean, `is also made with another handler at ${places}`, 'put a `tenantLine` for each that applies', context);
    return { code: `{ prepare: ${placeholder(bean, context)} }`, blocks: 'all statements' };
  }
  const column = handler?.column();
  if (!handler || typeof column !== 'string') {
    ask(
      bean,
      'filters by a tenant column that could not be worked out',
      'put `tenantLine({ column, tenantId })` in its place',
      context,
    );
    return { code: `{ prepare: ${placeholder(bean, context)} }`, blocks: 'all statements' };
  }

  const [id, ofTables] = [handler.id(), handler.method('ignoreTable', 'doTableFilter')];
  const tables = ofTables && handler.tableTest(ofTables);
  const missing = [
    id === undefined ? '`tenantId`' : [],
    ofTables !== undefined && !tables ? '`ignoreTable`' : [],
  ].flat();
  const entry = (key: string, code: string | undefined, body: Excerpt | undefined): string =>
    code === undefined
      ? `${javaBeside(body)}${key}: ${notPorted(`The ${key} of the interceptor ${bean.name}`, file).text}`
      : `${key}: ${code}`;
  const entries = [
    `column: ${literal(column)}`,
    entry('tenantId', id === undefined ? undefined : `() => ${literal(id)}`, handler.method('getTenantId')?.body),
    ...(ofTables === undefined ? [] : [entry('ignoreTable', tables, ofTables.body)]),
  ];
  if (missing.length > 0)
    ask(
      bean,
      'filters by a tenant that Java code works out',
      `write the ${missing.join(' and ')} of \`tenantLine\``,
      context,
    );
  if (handler.method('ignoreInsert')) {
    const advice = 'Check that the inserts which it passes over name the tenant’s column themselves.';
    migration.report.add('silent', bean.place, 'The tenant handler’s `ignoreInsert` was not carried over.', advice);
  }
  return {
    code: `${file.value('tenantLine', PLUS)}({\n${entries.join(',\n')}})`,
    blocks: missing.length > 0 ? 'all statements' : undefined,
  };
}

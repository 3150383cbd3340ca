import { literal } from '../../codegen';
import type { ClassEntry } from '../../java/classes';
import type { Constant } from '../../java/constants';
import { lastName } from '../../java/syntax';
import { named } from '../../java/types';
import { bracketed, constantIn, type Bean } from '../config/beans';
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

const ADDS_INNER = /\.(?:addInnerInterceptor|setInterceptors)\s*\(/g;

type Written = Pick<PluginEntry, 'code' | 'blocks'>;

/** The plugin of `batisjs/plus` that stands for one of MyBatis-Plus's own interceptors, if there is one. */
export function innerInterceptor(bean: Bean, context: PluginContext): Written | undefined {
  const make = (name: string, argument = ''): string => `${context.file.value(name, PLUS)}(${argument})`;
  const kind = /^com\.baomidou\..*\.(\w+?)(Inner)?(Interceptor|SqlParser)$/.exec(bean.name)?.[1];
  switch ([bean, ...(bean.others ?? [])].some(({ isSubclassed }) => isSubclassed) ? undefined : kind) {
    case 'Pagination':
      return { code: make('pagination', firstPaginationOptions(bean, context.migration)) };
    case 'OptimisticLocker':
      return { code: make('optimisticLocker', bean.arguments?.trim() === 'true' ? '{ wrapperMode: true }' : '') };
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
  const added = classes.files.flatMap(({ outline }) => classesPassedTo(ADDS_INNER, outline.code).map(lastName));
  const position = ({ name }: Bean): number => added.indexOf(name.replace(/.*[.$]/, ''));
  return beans.toSorted((a, b) => position(a) - position(b));
}

/** The classes, as they are written, of the objects that such calls take. `calls` ends with the opening bracket. */
export function classesPassedTo(calls: RegExp, code: string): string[] {
  return [...code.matchAll(calls)].flatMap((call) => {
    const argument = bracketed(code, call.index + call[0].length - 1);
    // It is made on the spot, or is a variable or a method whose declaration or body names its class.
    return [...argument.matchAll(/\bnew\s+([\w.]+)|(?<=^\s*|[({,]\s*|\bthis\.)(?!this\b)([a-z]\w*)/g)].flatMap(
      ([, made, name]) => made ?? classesBehind(name!, code),
    );
  });
}

function classesBehind(name: string, code: string): string[] {
  const declaration = new RegExp(
    `\\b(\\w+Interceptor)\\s+${name}\\b\\s*(?:=\\s*new\\s+(\\w+)|\\([^{;]*\\{[^]*?\\bnew\\s+(\\w+Interceptor))?`,
  );
  return declaration.exec(code)?.slice(1).filter(Boolean) ?? [];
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

function paginationOptions({ name, place, scope, method }: Bean, migration: Migration): string {
  const setting = (setter: string): Constant | undefined => {
    const source = new RegExp(`\\b${setter}\\(([^;]*?)\\)\\s*[;.]`).exec(method?.body ?? '')?.[1];
    const value = source !== undefined && scope ? constantIn(source, scope, migration) : undefined;
    if (source !== undefined && value === undefined) {
      const what = `Pages are made without \`${setter}(${source})\`, which is no constant.`;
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
  const handler = handlerOf(bean, migration);
  const sourceOf = (each: Bean): string | undefined => handlerOf(each, migration)?.code.replace(/\s+/g, ' ');
  const others = bean.others?.filter((each) => sourceOf(each) !== sourceOf(bean)) ?? [];
  if (others.length > 0) {
    const places = others.map(({ place }) => `${place.file}:${place.line}`).join(', ');
    ask(bean, `is also made with another handler at ${places}`, 'put a `tenantLine` for each that applies', context);
    return { code: `{ prepare: ${placeholder(bean, context)} }`, blocks: 'all statements' };
  }
  const bodyOf = (...names: string[]): string | undefined => {
    const head = new RegExp(`\\b(?:${names.join('|')})\\s*\\([^()]*\\)\\s*\\{`).exec(handler?.code ?? '');
    return handler && head ? bracketed(handler.code, head.index + head[0].length - 1) : undefined;
  };
  const returned = (body: string | undefined, pattern: RegExp): Constant | undefined => {
    const source = pattern.exec(body ?? '')?.[1];
    return handler && source !== undefined ? constantIn(source, handler.scope, migration) : undefined;
  };
  const [ofColumn, ofId, ofTables] = [
    bodyOf('getTenantIdColumn'),
    bodyOf('getTenantId'),
    bodyOf('ignoreTable', 'doTableFilter'),
  ];
  // Lombok may write the getter of such a field.
  const isDefault = ofColumn === undefined && !/\bString\s+tenantIdColumn\s*[=;]/.test(handler?.code ?? '');
  const column = isDefault ? 'tenant_id' : returned(ofColumn, /^\s*return\b([^;]*);\s*$/);
  if (!handler || typeof column !== 'string') {
    ask(
      bean,
      'filters by a tenant column that could not be worked out',
      'put `tenantLine({ column, tenantId })` in its place',
      context,
    );
    return { code: `{ prepare: ${placeholder(bean, context)} }`, blocks: 'all statements' };
  }

  const id = returned(ofId, /^\s*return\s+new\s+(?:Long|String)Value\(([^;]*)\)\s*;\s*$/);
  const tables = ofTables === undefined ? undefined : tableTest(ofTables, handler, migration);
  const missing = [
    id === undefined ? '`tenantId`' : [],
    ofTables !== undefined && !tables ? '`ignoreTable`' : [],
  ].flat();
  const entry = (key: string, code: string | undefined, body: string | undefined): string =>
    code === undefined
      ? `${javaBeside(body)}${key}: ${notPorted(`The ${key} of the interceptor ${bean.name}`, file).text}`
      : `${key}: ${code}`;
  const entries = [
    `column: ${literal(column)}`,
    entry('tenantId', id === undefined ? undefined : `() => ${literal(id)}`, ofId),
    ...(ofTables === undefined ? [] : [entry('ignoreTable', tables, ofTables)]),
  ];
  if (missing.length > 0)
    ask(
      bean,
      'filters by a tenant that Java code works out',
      `write the ${missing.join(' and ')} of \`tenantLine\``,
      context,
    );
  if (bodyOf('ignoreInsert') !== undefined) {
    const advice = 'Check that the inserts which it passes over name the tenant’s column themselves.';
    migration.report.add('silent', bean.place, 'The tenant handler’s `ignoreInsert` was not carried over.', advice);
  }
  return {
    code: `${file.value('tenantLine', PLUS)}({\n${entries.join(',\n')}})`,
    blocks: missing.length > 0 ? 'all statements' : undefined,
  };
}

interface Handler {
  /** The source of its methods. */
  readonly code: string;
  readonly scope: ClassEntry;
}

/** An anonymous class where the interceptor is made, the class that is named there, or the project's only one. */
function handlerOf({ scope, method, arguments: values }: Bean, { classes }: Migration): Handler | undefined {
  const isOnTheSpot = /^\s*new\b|->|::/.test(values ?? '');
  const code = (isOnTheSpot ? values : (method?.body ?? values)) ?? '';
  const anonymous = /\bnew\s+Tenant(Line)?Handler\s*\(\s*\)\s*\{/.exec(code);
  if (anonymous && scope) return { code: bracketed(code, anonymous.index + anonymous[0].length - 1), scope };
  const all = classes.entries().filter((each) => each.kind === 'class' && /\bTenant(Line)?Handler\b/.test(each.header));
  const mentioned = all.filter(({ path }) => new RegExp(`\\b${path.at(-1)}\\b`).test(code));
  const [found, other] = mentioned.length > 0 || isOnTheSpot ? mentioned : all;
  // A superclass may have methods that its source does not show.
  if (!found || other || classes.lineage(named(found.binaryName))[0]?.class?.syntax.superclass) return undefined;
  return { code: found.file.outline.code, scope: found };
}

/** A test of the table's name against one constant, or against a constant list. */
function tableTest(body: string, { scope }: Handler, migration: Migration): string | undefined {
  const [, not = '', subject = '', test] =
    /^\s*return\s+(!?)\s*([^;]+)\.(contains|equals|equalsIgnoreCase)\(\s*[a-z]\w*\s*\)\s*;\s*$/.exec(body) ?? [];
  if (/^\s*return\s+false\s*;\s*$/.test(body)) return '() => false';
  if (test === undefined) return undefined;
  const { code } = scope.file.outline;
  const field = /^\w+$/.test(subject)
    ? new RegExp(`\\bfinal\\s[^;=]*\\b${subject}\\s*=([^;]*);`).exec(code)?.[1]
    : subject;
  const list = /^\s*(?:Arrays\.asList|(?:Immutable)?(?:List|Set)\.of)\(([^()]*)\)\s*$/.exec(field ?? '')?.[1];
  const sources = test === 'contains' ? list?.split(',') : [subject];
  const names = sources?.map((source) => constantIn(source, scope, migration));
  if (!names?.every((name) => typeof name === 'string')) return undefined;
  if (test === 'contains') return `(table) => ${not}${literal(names)}.includes(table)`;
  const [table, name] = test === 'equals' ? ['table', names[0]] : ['table.toLowerCase()', names[0]!.toLowerCase()];
  return `(table) => ${table} ${not ? '!==' : '==='} ${literal(name)}`;
}

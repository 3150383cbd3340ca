import { checkColumn } from '../../../addons/plus/wrappers/column-names';
import { UnsafeSubstitutionError } from '../../../base/errors';
import { annotationOf } from '../../java-reader/annotations';
import { Unsupported } from '../../java-reader/body/tokens';
import { parentsOf, type JavaClass } from '../../java-reader/classes';
import { lastName, nodesIn } from '../../java-reader/syntax';
import type { Type } from '../../java-reader/types';
import { present, runtime, sure, type Value } from '../code';
import { plus, shortName, stringValue, textOf } from '../convert';
import type { Call } from '../invoke';
import { isUnknown } from '../known-types';
import type { MethodContext } from '../method-context';
import { libraryClass } from '../type-text';
import type { Library, LibraryCall, Methods, CallTemplate } from './table';

/** Whether an enum is stored as something else than its name: by MyBatis-Plus's marks, or by a handler of the project. */
function isCoded(own: JavaClass, { types: { classes } }: MethodContext): boolean {
  const names = [own.binaryName, ...classes.ancestorNames(own)].map((name) => name.split(/[.$]/).at(-1)!);
  if (names.includes('IEnum') || own.syntax.fields.some((field) => annotationOf(field, 'EnumValue'))) return true;
  return classes.entries().some((entry) => {
    const parents = parentsOf(entry).filter(({ name }) => name.endsWith('TypeHandler'));
    const mapped = nodesIn(annotationOf(entry.syntax, 'MappedTypes')?.elements.get('value'));
    const handled = [
      ...parents.flatMap((each) => each.arguments),
      ...mapped.flatMap((node) => (node.kind === 'class' ? node.type : [])),
    ];
    return parents.length > 0 && handled.some(({ name }) => names.includes(lastName(name)));
  });
}

/** An enum is its name here. Only a column of that enum's type makes its stored code of it. */
export function checkBound({ values, rest }: Call, scope: MethodContext): void {
  const all = [...values, ...(rest ?? [])];
  for (const { type } of all) {
    const own = scope.types.classOf(scope.types.element(type) ?? type);
    if (own?.kind !== 'enum' || all.some(({ column }) => column?.name === own.binaryName)) continue;
    if (isCoded(own, scope)) throw new Unsupported(`${own.path.join('.')} as a value for a column of another type`);
  }
}

/** The same, for the arguments that lose their type in a call, as in a parameter of type Object. */
export function checkUntyped(call: Call, scope: MethodContext): void {
  const { values, rest, parameters } = call;
  const isUntyped = (type: Type): boolean => scope.types.kind(scope.types.element(type) ?? type) === 'object';
  const untyped = values.filter((value, i) => value.column ?? isUntyped(parameters[i]!));
  checkBound({ ...call, values: untyped, rest: rest && isUntyped(parameters.at(-1)!) ? rest : undefined }, scope);
}

/** A column's name. One that is more than a name, and is written in the source, is marked as trusted SQL. */
function columnCode(value: Value, method: string): string {
  if (typeof value.constant !== 'string') return present(value);
  try {
    checkColumn(value.constant, method === 'select' ? 'select' : /^(group|order)By/.test(method) ? 'key' : 'column');
    return value.code;
  } catch (error) {
    if (error instanceof UnsafeSubstitutionError) return `${plus('rawSql')}(${value.code})`;
    throw error;
  }
}

/** Java takes any object for a column. The compiler here takes only the property's own type. */
function operandCode(value: Value, column: Value | undefined, method: string, scope: MethodContext): string {
  const kind = scope.kind(value);
  if (/like/i.test(method))
    return /^(string|int|long)$/.test(kind)
      ? value.code
      : kind === 'object'
        ? `(${value.code} as string)`
        : textOf(value, scope).code;
  if (!column || scope.kind(column) !== 'property' || value.type.name === 'null') return value.code;
  const type = (/^(in|notIn)$/.test(method) && scope.types.element(value.type)) || value.type;
  const isSame =
    column.column && scope.text(column.column) === scope.text(type) && !(value.isWide && type.arguments.length > 0);
  return isSame ? value.code : `(${value.code} as never)`;
}

/** A BigDecimal is text here, with which MySQL would calculate in floating point. So its `{0}` says what it is. */
function withDecimals(sql: Value, values: readonly Value[], scope: MethodContext): Value {
  return values.reduce((text, value, i) => {
    if (scope.kind(value) !== 'decimal') return text;
    const [plain, typed] = [`{${i}}`, `{${i},javaType=java.math.BigDecimal}`];
    return typeof text.constant === 'string'
      ? stringValue(text.constant.replaceAll(plain, typed))
      : {
          code: `${runtime('mapOptional')}(${text.code}, (sql) => sql.replaceAll('${plain}', '${typed}'))!`,
          type: text.type,
        };
  }, sql);
}

/** `roles` has a letter for each argument after the condition: a column, an operand or something else. */
const chained =
  (roles: string): CallTemplate =>
  (call: LibraryCall, scope) => {
    checkBound(call, scope);
    const { name, self, values, rest, parameters } = call;
    const given = rest ? [...values.slice(0, -1), ...rest] : [...values];
    const start = parameters.filter((type) => type.name === 'boolean').length;
    if (roles === '-v' && rest) given[start] = withDecimals(given[start]!, rest, scope);
    const column = roles.startsWith('c') ? given[start] : undefined;
    const codes = given.map((value, i) => {
      const role = i < start ? '' : (roles[i - start] ?? roles.at(-1));
      if (role === 'v' && !column && !rest && i === given.length - 1)
        return value.absent ? `...(${value.code} ?? [])` : `...${value.code}`;
      // A lone null would be taken for an empty list, with which `NOT IN` matches every row.
      if (role === 'v' && column && rest?.length === 1 && !value.isSure)
        return `[${operandCode(value, column, name, scope)}]`;
      return role === 'c'
        ? columnCode(value, name)
        : role === 'v'
          ? operandCode(value, column, name, scope)
          : present(value);
    });
    return `${present(self)}.${name}(${codes.join(', ')})`;
  };

/** Each method also takes a condition first. `C` stands for a column. */
function conditional(column: string, methods: Readonly<Record<string, string>>): Methods {
  return Object.fromEntries(
    Object.entries(methods).flatMap(([signature, roles]) => {
      const own = `${signature.replace(/\bC\b/g, column)}: S`;
      return [own, own.replace(/\((\))?/, (_, close) => (close ? '(boolean)' : '(boolean, '))].map((each) => [
        each,
        chained(roles),
      ]);
    }),
  );
}

const CONDITIONS = {
  'eq ne gt ge lt le like notLike likeLeft likeRight notLikeLeft notLikeRight(C, Object)': 'cv',
  'between notBetween(C, Object, Object)': 'cv',
  'isNull isNotNull(C)': 'c',
  'in notIn(C, Collection<V>)': 'cv',
  'in notIn(C, Object...)': 'cv',
  'inSql notInSql eqSql gtSql geSql ltSql leSql(C, String)': 'c-',
  'groupBy orderByAsc orderByDesc(C...)': 'c',
  'groupBy orderByAsc orderByDesc(List<C>)': 'c',
  'and or nested not func(Consumer<S>)': '-',
  'or()': '-',
  'apply exists notExists having(String, Object...)': '-v',
  'last first comment(String)': '-',
};
const SELECTS = { 'select(C...)': 'c', 'select(List<C>)': 'c' };
const UPDATES = {
  'set(C, Object)': 'cv',
  'set(C, Object, String)': 'cv-',
  'setSql(String, Object...)': '-v',
  'setIncrBy setDecrBy(C, Number)': 'c-',
};

function wrapperMethods(isLambda: boolean, more: Readonly<Record<string, string>>): Methods {
  const column = isLambda ? 'SFunction<T, Object>' : 'String';
  return {
    ...conditional(column, { ...CONDITIONS, ...more }),
    [`orderBy(boolean, boolean, ${column}...): S`]: chained('c'),
  };
}

/** `new QueryWrapper<User>()`, and the same with an entity to match or its class. */
const make: CallTemplate = ({ returns, values: [start] }, scope) => {
  const entity = start && scope.kind(start) === 'class' ? scope.types.classOf(start.type.arguments[0]!) : undefined;
  if (start && scope.kind(start) === 'class' && !entity)
    throw new Unsupported(`${shortName(returns)} of a class that is not known`);
  const typeArgument = isUnknown(returns) ? '' : `<${scope.text(returns.arguments[0]!)}>`;
  return sure(
    `new ${libraryClass(returns, 'value')}${typeArgument}(${entity ? `'${entity.binaryName}'` : (start?.code ?? '')})`,
    returns,
  );
};

const makers = (name: string, returns: string): Methods =>
  Object.fromEntries(['', 'T', 'Class<T>'].map((parameter) => [`${name}(${parameter}): ${returns}`, make]));

const chain: CallTemplate = ({ returns, values }) => `new ${libraryClass(returns, 'value')}(${present(values[0]!)})`;

const QUERY_CHAIN: Methods = {
  'new(BaseMapper<T>): S': chain,
  'list(): List<T>': 'await $0.list()',
  'one(): T?': 'await $0.one()',
  'oneOpt(): Optional<T>': 'await $0.one()',
  'count(): Long': 'await $0.count()',
  'exists(): boolean': 'await $0.exists()',
  'page(IPage<T>): Page<T>': 'await $0.page($1!)',
};
const UPDATE_CHAIN: Methods = {
  'new(BaseMapper<T>): S': chain,
  'update remove(): boolean': 'await $0.$name()',
  'update(T): boolean': 'await $0.update($1|null)',
};

/** MyBatis-Plus's wrappers. */
export const WRAPPERS: Library = {
  'QueryWrapper QueryChainWrapper': wrapperMethods(false, SELECTS),
  'LambdaQueryWrapper LambdaQueryChainWrapper': wrapperMethods(true, SELECTS),
  'UpdateWrapper UpdateChainWrapper': wrapperMethods(false, UPDATES),
  'LambdaUpdateWrapper LambdaUpdateChainWrapper': wrapperMethods(true, UPDATES),
  'QueryWrapper LambdaQueryWrapper UpdateWrapper LambdaUpdateWrapper': makers('new', 'S'),
  QueryWrapper: { 'lambda(): LambdaQueryWrapper<T>': '$0.lambda()' },
  UpdateWrapper: { 'lambda(): LambdaUpdateWrapper<T>': '$0.lambda()' },
  'QueryChainWrapper LambdaQueryChainWrapper': QUERY_CHAIN,
  'UpdateChainWrapper LambdaUpdateChainWrapper': UPDATE_CHAIN,
  Wrapper: {
    'isEmptyOfWhere isEmptyOfNormal isNonEmptyOfWhere isNonEmptyOfNormal(): boolean': '$0.$name()',
    'clone(): S': '$0.clone()',
    'clear(): void': '$0.clear()',
  },
  'com.baomidou.mybatisplus.core.toolkit.Wrappers': {
    ...makers('static query', 'QueryWrapper<T>'),
    ...makers('static lambdaQuery', 'LambdaQueryWrapper<T>'),
    ...makers('static update', 'UpdateWrapper<T>'),
    ...makers('static lambdaUpdate', 'LambdaUpdateWrapper<T>'),
    'static emptyWrapper(): QueryWrapper<T>': make,
  },
  'com.baomidou.mybatisplus.extension.toolkit.ChainWrappers': {
    'static queryChain(BaseMapper<T>): QueryChainWrapper<T>': chain,
    'static lambdaQueryChain(BaseMapper<T>): LambdaQueryChainWrapper<T>': chain,
    'static updateChain(BaseMapper<T>): UpdateChainWrapper<T>': chain,
    'static lambdaUpdateChain(BaseMapper<T>): LambdaUpdateChainWrapper<T>': chain,
  },
};

import { Unsupported } from '../../java-reader/body/tokens';
import { present, sure, type Value } from '../code';
import { awaited, plus } from '../convert';
import type { MethodContext } from '../method-context';
import { fill, type Library, type Methods, type CallTemplate } from './table';

/** Java takes anything that is Serializable for an id. */
const withIds =
  (template: string): CallTemplate =>
  (call, scope) => {
    const [ids] = call.values as [Value];
    const isId = /^(int|long|string|bean)$/.test(scope.types.kind(scope.types.element(ids.type) ?? ids.type));
    const values = [isId ? ids : { ...ids, code: `(${ids.code} as never)`, absent: undefined }];
    return fill(template, { ...call, values }, scope);
  };

/** `Db` finds the mapper by the entities' class, so only the mapper's own entity is followed. */
const batch: CallTemplate = ({ name, values }, scope: MethodContext) => {
  const entity = scope.self && scope.types.as(scope.self.type, 'BaseMapper')?.arguments[0];
  if (!entity || entity.name !== scope.types.element(values[0]!.type)?.name)
    throw new Unsupported(`Db.${name} for another mapper's entity`);
  return awaited(
    `new ${plus('Service')}<${scope.text(entity)}>(this).${name}(${values.map(present).join(', ')})`,
    scope,
  );
};

const pageSetter = (property: string, type: string): Methods => ({
  [`set${property.charAt(0).toUpperCase()}${property.slice(1)}(${type}): S`]: [
    `Object.assign($0!, { ${property}: $1|item })`,
    `$0.${property} = $1|item`,
  ],
});

/** An OrderItem can't be changed here, so its setters are followed only while it is being made. */
const orderSetter =
  (property: string): CallTemplate =>
  ({ self, values, name }) => {
    if (!self.fields) throw new Unsupported(`${name} on an OrderItem that was made earlier`);
    return orderItem(new Map([...self.fields, [property, present(values[0]!)]]), self);
  };

function orderItem(fields: ReadonlyMap<string, string>, { type }: Pick<Value, 'type'>): Value {
  return { ...sure(`({ ${[...fields].map((entry) => entry.join(': ')).join(', ')} })`, type), fields };
}

const PAGES = ['long, long', 'long, long, long', 'long, long, boolean', 'long, long, long, boolean'];
const pageMakers = (name: string, callee: string): Methods =>
  Object.fromEntries(
    PAGES.map((list) => [
      `${name}(${list}): Page<T>`,
      `${callee}(${list
        .split(', ')
        .map((_, i) => `$${i + 1}|item`)
        .join(', ')})`,
    ]),
  );

/** MyBatis-Plus's BaseMapper and its pages. */
export const MAPPERS: Library = {
  BaseMapper: {
    'insert updateById(T): int': 'await $0.$name($1!)',
    'insert updateById insertOrUpdate(Collection<T>): List<Object>': 'await $0.$name($1!)',
    'insert updateById insertOrUpdate(Collection<T>, int): List<Object>': 'await $0.$name($1!, $2)',
    'insertOrUpdate(T): boolean': 'await $0.insertOrUpdate($1!)',
    'update(Wrapper<T>): int': 'await $0.update($1!)',
    'update(T, Wrapper<T>): int': 'await $0.update($1|null, $2|null)',
    'deleteById(Object): int': withIds('await $0.deleteById($1!)'),
    'deleteByIds deleteBatchIds(Collection<V>): int': withIds('await $0.$name($1!)'),
    'deleteByMap(Map<String, Object>): int': 'await $0.deleteByMap($1!)',
    'delete(Wrapper<T>): int': 'await $0.delete($1|null)',
    'selectById(Object): T?': withIds('await $0.selectById($1)'),
    'selectByIds selectBatchIds(Collection<V>): List<T>': withIds('await $0.$name($1!)'),
    'selectByMap(Map<String, Object>): List<T>': 'await $0.selectByMap($1!)',
    'selectOne(Wrapper<T>): T?': 'await $0.selectOne($1)',
    'selectOne(Wrapper<T>, boolean): T?': 'await $0.selectOne($1, $2)',
    'exists(Wrapper<T>): boolean': 'await $0.exists($1)',
    'selectCount(Wrapper<T>): Long': 'await $0.selectCount($1)',
    'selectList(Wrapper<T>): List<T>': 'await $0.selectList($1)',
    'selectList(IPage<T>, Wrapper<T>): List<T>': 'await $0.selectList($1|null, $2)',
    'selectMaps(Wrapper<T>): List<Map<String, Object>>': 'await $0.selectMaps($1)',
    'selectObjs(Wrapper<T>): List<Object>': 'await $0.selectObjs($1)',
    'selectPage(IPage<T>, Wrapper<T>): Page<T>': 'await $0.selectPage($1!, $2)',
    'selectMapsPage(IPage<V>, Wrapper<T>): Page<Map<String, Object>>': 'await $0.selectMapsPage($1!, $2)',
  },
  'com.baomidou.mybatisplus.extension.toolkit.Db': {
    'static saveBatch saveOrUpdateBatch updateBatchById(Collection<T>): boolean': batch,
    'static saveBatch saveOrUpdateBatch updateBatchById(Collection<T>, int): boolean': batch,
  },
  'com.baomidou.mybatisplus.extension.toolkit.SqlHelper': { 'static retBool(int): boolean': '$1 >= 1' },
  Page: {
    'new(): Page<T>': 'new @@Page<$E>()',
    ...pageMakers('new', 'new @@Page<$E>'),
    ...pageMakers('static of', '@@Page.of<$E>'),
    'addOrder(OrderItem...): S': '$0.addOrder(...$1)',
    'addOrder(List<OrderItem>): S': '$0.addOrder($1!)',
    'hasNext hasPrevious(): boolean': '$0.$name()',
    ...pageSetter('searchCount', 'boolean'),
    ...pageSetter('optimizeCountSql', 'boolean'),
    ...pageSetter('optimizeJoinOfCountSql', 'boolean'),
    ...pageSetter('maxLimit', 'Long'),
  },
  IPage: {
    'getRecords(): List<T>': '$0.records',
    'getTotal(): long': '$0.total',
    'getSize(): long': '$0.size',
    'getCurrent(): long': '$0.current',
    'getPages(): long': '$0.pages',
    'offset(): long': '$0.offset()',
    'convert(Function<T, R>): IPage<R>': '$0.convert($1!)',
    ...pageSetter('records', 'List<T>'),
    ...pageSetter('total', 'long'),
    ...pageSetter('size', 'long'),
    ...pageSetter('current', 'long'),
  },
  OrderItem: {
    'new(): S': ({ returns }) => orderItem(new Map(Object.entries({ column: "''", asc: 'true' })), { type: returns }),
    'new(String, boolean): S': '{ column: $1!, asc: $2 }',
    'static asc desc(String): OrderItem': '@@OrderItem.$name($1!)',
    'setColumn(String): S': orderSetter('column'),
    'setAsc(boolean): S': orderSetter('asc'),
  },
};

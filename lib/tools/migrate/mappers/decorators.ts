import type { DecoratorSpec } from '../../codegen';
import type { Declaration } from '../../java-reader/syntax';
import type { Models } from '../models/models';
import { listOf, type AnnotationReader, type Elements } from './elements';

/** The values by which Java's annotations say "not set". */
const UNSET: readonly unknown[] = [
  undefined,
  '',
  'void',
  'UNDEFINED',
  'DEFAULT',
  'org.apache.ibatis.type.UnknownTypeHandler',
];
const COLUMN = 'column javaType jdbcType typeHandler';

export function decorator(name: string, ...values: unknown[]): DecoratorSpec {
  return { name, arguments: values.filter((value) => value !== undefined) };
}

/** Those of the elements that are named and set, or nothing when none is. */
export function pick(elements: Elements | undefined, names: string): Elements | undefined {
  const entries = Object.entries(elements ?? {}).filter(
    ([name, value]) => names.split(' ').includes(name) && !UNSET.includes(value),
  );
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

/** Turns MyBatis's annotations into the decorators that say the same. */
export class Decorators {
  constructor(
    private readonly reader: AnnotationReader,
    private readonly models: Models,
  ) {}

  ofClass(mapper: Declaration): DecoratorSpec[] {
    const [cache, reference] = [
      this.reader.one(mapper, 'CacheNamespace'),
      this.reader.one(mapper, 'CacheNamespaceRef'),
    ];
    const owner = pick(reference, 'value')?.value ?? reference?.name;
    const properties = listOf(cache?.properties).map(({ name, value }) => [String(name), value] as const);
    const spec = {
      ...cache,
      implementation: String(cache?.implementation).endsWith('PerpetualCache') ? undefined : cache?.implementation,
      eviction:
        /(?:^|\.)(Lru|Fifo|Soft|Weak)Cache$/.exec(String(cache?.eviction))?.[1]?.toUpperCase() ?? cache?.eviction,
      flushInterval: cache?.flushInterval || undefined,
      properties: properties.length > 0 ? Object.fromEntries(properties) : undefined,
    };
    return [
      ...(cache ? [decorator('CacheNamespace', pick(spec, Object.keys(spec).join(' ')))] : []),
      ...(owner === undefined ? [] : [decorator('CacheNamespaceRef', owner)]),
    ];
  }

  /** `@Options`, `@Lang` and `@SelectKey`. As in Java, a select has no keys. */
  ofStatement(method: Declaration, isSelect: boolean): DecoratorSpec[] {
    const lang = this.reader.one(method, 'Lang')?.value;
    const given = this.reader.all(method, 'Options');
    const names = `useCache flushCache statementType fetchSize timeout resultSets lang databaseId${isSelect ? '' : ' useGeneratedKeys keyProperty keyColumn'}`;
    const options = (given.length > 0 ? given : [{} as Elements]).flatMap(
      ({ flushCache, fetchSize, timeout, ...rest }) => {
        const positive = (value: unknown): unknown => (Number(value) > 0 ? value : undefined);
        const flushes = flushCache === 'TRUE' || flushCache === 'FALSE' ? flushCache === 'TRUE' : flushCache;
        return (
          pick(
            { ...rest, lang, flushCache: flushes, fetchSize: positive(fetchSize), timeout: positive(timeout) },
            names,
          ) ?? []
        );
      },
    );
    const keys = (isSelect ? [] : this.reader.all(method, 'SelectKey')).map((key) => ({
      statement: sqlOf(key.statement),
      ...this.#typed(key, 'keyProperty keyColumn before resultType statementType databaseId'),
    }));
    return [...options.map((each) => decorator('Options', each)), ...keys.map((each) => decorator('SelectKey', each))];
  }

  ofResults(method: Declaration): DecoratorSpec[] {
    const { reader } = this;
    const [maps, results, discriminator] = ['ResultMap', 'Results', 'TypeDiscriminator'].map((name) =>
      reader.one(method, name),
    );
    const mappings = [...listOf(results?.value), ...reader.all(method, 'Result')];
    const args = [...listOf(reader.one(method, 'ConstructorArgs')?.value), ...reader.all(method, 'Arg')];
    const cases = listOf(discriminator?.cases).map((each) => ({
      value: each.value,
      ...this.#typed(each, 'type'),
      results: each.results && this.#results(each.results),
      constructArgs: each.constructArgs && this.#args(each.constructArgs),
    }));
    return [
      maps && decorator('ResultMap', ...listOf<string>(maps.value).flatMap((ids) => ids.split(','))),
      (results ?? mappings[0]) && decorator('Results', this.#results(mappings), pick(results, 'id')),
      args[0] && decorator('ConstructorArgs', this.#args(args)),
      discriminator && decorator('TypeDiscriminator', { ...this.#typed(discriminator, COLUMN), cases }),
    ].filter((each) => each !== undefined);
  }

  #results(results: unknown): Elements[] {
    const nested = (elements: unknown): Elements | undefined => {
      const spec = pick(elements as Elements | undefined, 'select resultMap columnPrefix fetchType');
      return (spec?.select ?? spec?.resultMap)
        ? { ...spec, fetchType: (spec?.fetchType as string | undefined)?.toLowerCase() }
        : undefined;
    };
    return listOf(results).map((each) => ({
      ...this.#typed(each, `id property ${COLUMN}`),
      one: nested(each.one),
      many: nested(each.many),
    }));
  }

  #args(args: unknown): Elements[] {
    return listOf(args).map((each) => this.#typed(each, `id name select resultMap columnPrefix ${COLUMN}`));
  }

  /** Picks elements, of which some name classes that then need a shape. */
  #typed(elements: Elements, names: string): Elements {
    const picked = pick(elements, names) ?? {};
    for (const type of [picked.javaType, picked.type, picked.resultType])
      if (typeof type === 'string') this.models.use(type);
    return picked;
  }
}

/** One string stays one, and several stay apart, as they were written. */
export function sqlOf(value: unknown): string | string[] {
  const lines = listOf<string>(value).map(String);
  return lines.length === 1 ? lines[0]!.trim() : lines;
}

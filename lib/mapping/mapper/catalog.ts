import { BindingError, MappingError, type SourceLocation } from '../../base/errors';
import { didYouMean } from '../../base/support/suggest';
import type { ParameterTypes } from '../dynamic-sql/declared-types';
import type { TypeRegistry } from '../types/type-registry';
import type { CacheDefinition } from './definitions';
import type { ResultMap } from './result-map';
import type { Statement } from './statement';
import { readTypedId } from './typed-ids';

/** Everything that the mappers declare, by full id. */
export class Catalog {
  readonly resultMaps = new Map<string, ResultMap>();
  /** By the namespace that declares them. */
  readonly caches = new Map<string, CacheDefinition>();
  readonly namespaces = new Map<string, Map<string, Statement>>();
  readonly #statements = new Map<string, Statement>();
  readonly #byTypedId = new Map<string, Statement>();
  #byShortId: Map<string, Statement[]> | undefined;

  constructor(private readonly types: TypeRegistry) {}

  get statements(): ReadonlyMap<string, Statement> {
    return this.#statements;
  }

  add(statement: Statement): void {
    this.#statements.set(statement.id, statement);
    this.namespaces.get(statement.namespace)?.set(statement.id, statement);
    this.#byShortId = undefined;
    this.#byTypedId.clear();
  }

  /** By full id, by its last part where that is unambiguous, or by a `typedId`. */
  statement(id: string): Statement {
    const known = this.#statements.get(id) ?? this.#byTypedId.get(id);
    return known ?? this.#typedStatement(String(id)) ?? this.#shortIdStatement(String(id));
  }

  resultMap(id: string, usedAt?: SourceLocation): ResultMap {
    const map = this.resultMaps.get(id);
    if (map) return map;
    throw new MappingError(missing('result map', id, this.resultMaps.keys()), { location: usedAt });
  }

  #typedStatement(text: string): Statement | undefined {
    const { id, types } = readTypedId(text) ?? {};
    if (id === undefined || !types) return undefined;
    const named = Object.entries(types.byName ?? {}).map(([name, type]) => [name, this.types.resolve(type)] as const);
    const change = (declared: ParameterTypes): ParameterTypes => ({
      ...declared,
      argument: types.argument === undefined ? declared.argument : this.types.resolve(types.argument),
      byName: new Map([...declared.byName, ...named]),
    });
    const retype = ({ source, keys, ...rest }: Statement): Statement => ({
      ...rest,
      source: source.withTypes(change),
      keys: keys?.select ? { ...keys, select: retype(keys.select) } : keys,
    });
    const statement = retype(this.statement(id));
    this.#byTypedId.set(text, statement);
    return statement;
  }

  #shortIdStatement(id: string): Statement {
    if (!this.#byShortId) {
      this.#byShortId = new Map();
      for (const statement of this.#statements.values()) {
        const shortId = statement.id.slice(statement.namespace.length + 1);
        const others = this.#byShortId.get(shortId);
        if (others) others.push(statement);
        else this.#byShortId.set(shortId, [statement]);
      }
    }
    const found = this.#byShortId.get(id) ?? [];
    if (found.length === 1) return found[0]!;
    if (found.length > 1) {
      const ids = found.slice(0, 5).map((statement) => statement.id);
      throw new BindingError(
        `"${id}" is the id of ${found.length} statements. Use a full id, such as ${ids.join(' or ')}.`,
      );
    }
    if (this.#statements.size === 0) {
      throw new BindingError(
        `There is no statement "${id}": no mapper is loaded. Name them in <mappers> or the "mappers" option.`,
      );
    }
    throw new BindingError(
      missing('statement', id, id.includes('.') ? this.#statements.keys() : this.#byShortId.keys()),
    );
  }
}

export function missing(what: string, id: string, known: Iterable<string>): string {
  return `There is no ${what} "${id}".${didYouMean(id, known)}`;
}

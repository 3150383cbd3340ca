import { formatLocation, type Problems, type SourceLocation } from '../../../base/errors';
import type { XmlElement } from '../../../base/xml';
import { Catalog, missing } from '../catalog';
import type {
  MapperDefinition,
  ParameterMapDefinition,
  ResultMapDefinition,
  Signature,
  StatementDefinition,
} from '../definitions';
import type { ResultMap } from '../result-map';
import { Declarations } from './declarations';
import type { LinkEnvironment } from './link-environment';
import { linkStatement } from './link-statement';
import { ResultMapLinker } from './result-map-linker';

/** Resolves the references between mappers, in whatever order they come. */
export class Linker {
  readonly catalog: Catalog;
  readonly #fragments: Declarations<XmlElement>;
  readonly #statements: Declarations<StatementDefinition>;
  readonly #parameterMaps = new Declarations<ParameterMapDefinition>('parameter map');
  readonly #resultMaps = new Declarations<ResultMapDefinition>('result map');
  readonly #signatures = new Map<string, Signature>();
  readonly #cacheRefs = new Map<string, { namespace: string; location: SourceLocation }>();

  constructor(private readonly environment: LinkEnvironment) {
    this.catalog = new Catalog(environment.types);
    this.#fragments = new Declarations('<sql> fragment', environment.databaseId);
    this.#statements = new Declarations(
      'statement',
      environment.databaseId,
      environment.extension?.keepsFirstStatement,
    );
  }

  /** May be called again with more mappers, which can refer to the earlier ones. */
  add(mappers: readonly MapperDefinition[], problems: Problems): void {
    const { catalog, environment } = this;
    const known = new Set(catalog.resultMaps.values());
    for (const mapper of mappers) this.#declare(mapper, problems);

    const resultMaps = new ResultMapLinker(this.#resultMaps, catalog, environment, problems);
    for (const id of this.#resultMaps.keys()) resultMaps.named(id);
    const caches = new Map(mappers.map(({ namespace }) => [namespace, this.#cacheOf(namespace, problems)]));
    const shared = {
      environment,
      fragments: this.#fragments,
      parameterMaps: this.#parameterMaps,
      resultMaps,
      problems,
    };
    const resultMapIds = (): Iterable<string> => this.#resultMaps.keys();
    for (const declared of this.#statements.values()) {
      if (!caches.has(declared.namespace)) continue;
      const [cache, signature] = [caches.get(declared.namespace), this.#signatures.get(declared.id)];
      catalog.add(linkStatement(declared, { ...shared, resultMapIds, cache, signature }));
    }
    for (const map of catalog.resultMaps.values()) if (!known.has(map)) this.#warnOfLooseEnds(map, problems);
  }

  #declare(mapper: MapperDefinition, problems: Problems): void {
    const { namespace } = mapper;
    const { namespaces, caches } = this.catalog;
    if (!namespaces.has(namespace)) namespaces.set(namespace, new Map());
    for (const fragment of mapper.fragments) {
      const { id, databaseId } = fragment.attributes;
      if (id !== undefined) this.#fragments.declare(namespace, id, fragment, problems, databaseId);
    }
    for (const map of mapper.parameterMaps) this.#parameterMaps.declare(namespace, map.id, map, problems);
    for (const map of mapper.resultMaps) this.#resultMaps.declare(namespace, map.id, map, problems);
    for (const statement of mapper.statements) {
      if (statement.isBuiltIn && this.#statements.has(`${namespace}.${statement.id}`)) continue;
      this.#statements.declare(namespace, statement.id, statement, problems, statement.databaseId);
    }
    for (const signature of mapper.signatures ?? []) this.#signatures.set(`${namespace}.${signature.id}`, signature);
    if (mapper.cacheRef) this.#cacheRefs.set(namespace, mapper.cacheRef);
    for (const cache of mapper.caches) {
      const earlier = caches.get(namespace);
      if (!earlier) caches.set(namespace, cache);
      else
        problems.error(
          'duplicate-id',
          `${namespace} already has a cache, at ${formatLocation(earlier.location)}.`,
          cache.location,
        );
    }
  }

  #cacheOf(namespace: string, problems: Problems): string | undefined {
    const { caches } = this.catalog;
    const seen = new Set<string>();
    let owner = namespace;
    while (!caches.has(owner) && !seen.has(owner) && this.#cacheRefs.has(owner)) {
      seen.add(owner);
      owner = this.#cacheRefs.get(owner)!.namespace;
    }
    if (caches.has(owner)) return owner;
    const reference = this.#cacheRefs.get(namespace);
    if (reference)
      problems.error(
        'unresolved-cache-ref',
        missing('cache in the namespace', owner, caches.keys()),
        reference.location,
      );
    return undefined;
  }

  /** Java finds these only when a row needs them. */
  #warnOfLooseEnds({ mappings, discriminator }: ResultMap, problems: Problems): void {
    const { resultMaps, statements } = this.catalog;
    const checkResultMap = (id: string | undefined, location: SourceLocation): void => {
      if (id === undefined || resultMaps.has(id)) return;
      problems.warn('unresolved-result-map', missing('result map', id, this.#resultMaps.keys()), location);
    };
    for (const { select, resultMap, location } of mappings) {
      checkResultMap(resultMap, location);
      if (select === undefined || statements.has(select)) continue;
      problems.warn('unresolved-select', missing('statement', select, statements.keys()), location);
    }
    if (discriminator) for (const id of discriminator.cases.values()) checkResultMap(id, discriminator.location);
  }
}

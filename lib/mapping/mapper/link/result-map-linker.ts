import type { Problems } from '../../../base/errors';
import { LIMITS } from '../../../base/support/limits';
import { isCollectionType, type JavaType } from '../../../jvm/types/java-type';
import { unknownBean } from '../../types/type-registry';
import { missing, type Catalog } from '../catalog';
import type { DiscriminatorDefinition, ResultMapDefinition } from '../definitions';
import type { Discriminator, ResultMap, ResultMapping } from '../result-map';
import { qualify, type Declarations } from './declarations';
import type { LinkEnvironment } from './link-environment';
import { linkMapping, type MappingOwner } from './link-mapping';

/** Links result maps into the catalog, each after the one that it extends. */
export class ResultMapLinker {
  readonly #open: string[] = [];

  constructor(
    private readonly declared: Declarations<ResultMapDefinition>,
    private readonly catalog: Catalog,
    private readonly environment: LinkEnvironment,
    private readonly problems: Problems,
  ) {}

  named(id: string): ResultMap | undefined {
    const declared = this.declared.get(id);
    return this.catalog.resultMaps.get(id) ?? (declared && this.link(id, declared.namespace, declared.definition));
  }

  link(
    id: string,
    namespace: string,
    definition: ResultMapDefinition,
    fallbackType?: JavaType,
    enclosing: readonly ResultMapping[] = [],
  ): ResultMap {
    const type = this.#typeOf(id, definition, fallbackType);
    const inlineIds = new Set<string>();
    const linkInline = (
      inline: ResultMapDefinition,
      name: string,
      fallback?: JavaType,
      shared?: ResultMapping[],
    ): string => {
      const inlineId = `${id}[${inlineIds.has(`${id}[${name}]`) ? `${name} ${inlineIds.size}` : name}]`;
      inlineIds.add(inlineId);
      return this.link(inlineId, namespace, inline, fallback, shared).id;
    };
    const owner: MappingOwner = { namespace, type, linkInline };
    const own = definition.mappings.map((mapping) => linkMapping(mapping, owner, this.environment, this.problems));
    const named = own.filter(({ isArgument }) => isArgument).map(({ property }) => property !== undefined);
    if (named.includes(true) && named.includes(false)) {
      this.problems.error('invalid-mapping', "Name all of a constructor's arguments, or none.", definition.location);
    }
    const mappings = [...enclosing, ...own];
    const discriminator =
      definition.discriminator &&
      this.#discriminator(definition.discriminator, namespace, (inline, value) =>
        linkInline(inline, `case ${value}`, type, mappings),
      );

    const { autoMapping, location } = definition;
    const inherited = this.#inherited(id, namespace, definition, mappings);
    for (const { property } of [...enclosing, ...inherited])
      if (property) this.environment.propertyNames.learnMapped(type, property);
    const map = { id, type, autoMapping, mappings: [...mappings, ...inherited], discriminator, location };
    this.catalog.resultMaps.set(id, map);
    return map;
  }

  #typeOf(id: string, definition: ResultMapDefinition, fallback: JavaType | undefined): JavaType {
    const type = definition.type === undefined ? undefined : this.environment.types.resolve(definition.type);
    // In `<collection javaType="list">` with no ofType, the name is the collection's and not its items'.
    if (definition.id === undefined && isCollectionType(type)) return type.element ?? fallback ?? unknownBean(id);
    return type ?? fallback ?? unknownBean(id);
  }

  #inherited(
    id: string,
    namespace: string,
    definition: ResultMapDefinition,
    own: readonly ResultMapping[],
  ): ResultMapping[] {
    if (definition.extends === undefined) return [];
    const parentId = qualify(definition.extends, namespace);
    const refuse = (rule: string, message: string): [] => (this.problems.error(rule, message, definition.location), []);
    const open = [...this.#open, id];
    if (open.includes(parentId)) {
      const cycle = [...open.slice(open.indexOf(parentId)), parentId].join(' → ');
      return refuse('extends-cycle', `These result maps extend each other: ${cycle}.`);
    }
    if (open.length > LIMITS.elementDepth)
      return refuse('limit', `More than ${LIMITS.elementDepth} result maps extend one another.`);
    this.#open.push(id);
    const parent = this.named(parentId);
    this.#open.pop();
    if (!parent) return refuse('unresolved-result-map', missing('result map', parentId, this.declared.keys()));
    const overridden = new Set(own.map(({ property }) => property));
    const hasConstructor = own.some(({ isArgument }) => isArgument);
    return parent.mappings.filter(
      ({ property, isArgument }) =>
        !(isArgument && hasConstructor) && (property === undefined || !overridden.has(property)),
    );
  }

  #discriminator(
    { column, javaType, jdbcType, typeHandler, cases, location }: DiscriminatorDefinition,
    namespace: string,
    linkCase: (definition: ResultMapDefinition, value: string) => string,
  ): Discriminator {
    const { types, handlers } = this.environment;
    if (column === undefined) this.problems.error('invalid-mapping', 'A discriminator needs a column.', location);
    if (typeHandler !== undefined) handlers.warnIfMissing(typeHandler, this.problems, location);
    const ids = cases.map(
      ({ value, resultMap }) =>
        [value, typeof resultMap === 'string' ? qualify(resultMap, namespace) : linkCase(resultMap, value)] as const,
    );
    const type = javaType === undefined ? undefined : types.resolve(javaType);
    return { column, type, jdbcType, typeHandler, cases: new Map(ids), location };
  }
}

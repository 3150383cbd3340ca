import type { Problems } from '../../base/errors';
import type { Class } from '../../base/support/values';
import { mapperClassOf } from '../../mapping/annotations/mapper-class';
import { cacheOwnerOf, readMapperClass } from '../../mapping/annotations/read-mapper-class';
import type { Catalog } from '../../mapping/mapper/catalog';
import type { MapperDefinition } from '../../mapping/mapper/definitions';
import { Linker } from '../../mapping/mapper/link/linker';
import { readMapper } from '../../mapping/mapper/xml/read-mapper';
import { ResultPlans } from '../../mapping/results/plan/result-plan';
import type { Environment } from './create-environment';
import type { Sources } from './sources';

/** One linked reading of all mapper files and classes. A reload makes a new one. */
export class MapperSet {
  readonly catalog: Catalog;
  readonly plans: ResultPlans;
  readonly definitions: MapperDefinition[];
  readonly files: readonly string[];
  /** The classes that carry `@Mapper`. */
  readonly classes: Set<Class>;
  readonly #linker: Linker;

  constructor(
    sources: Sources,
    classes: Iterable<Class>,
    readonly environment: Environment,
    problems: Problems,
  ) {
    this.#linker = new Linker(environment);
    this.catalog = this.#linker.catalog;
    this.plans = new ResultPlans({ ...environment, catalog: this.catalog });
    this.files = sources.mapperFiles.flatMap(({ path }) => path ?? []);
    this.classes = new Set([...classes].map((type) => mapperClassOf(type).owner));
    this.definitions = [
      ...sources.mapperFiles.flatMap(({ root }) => readMapper(root, environment.variables, problems) ?? []),
      ...[...this.classes].flatMap((type) => this.#read(type, problems)),
    ];
    this.#linker.add(this.definitions, problems);
    for (const { name, location } of sources.mapperClasses) {
      if (this.catalog.namespaces.has(name)) continue;
      const advice = `Add a class with @Mapper('${name}') to the "mappers" option; batisjs migrate writes one.`;
      problems.warn('missing-mapper', `The mapper ${name} has no XML file. ${advice}`, location);
    }
  }

  /** A class that the options did not list. */
  add(type: Class, problems: Problems): void {
    const definitions = this.#read(type, problems);
    this.definitions.push(...definitions);
    this.#linker.add(definitions, problems);
  }

  /** Reads the class whose cache it shares too, unless a class of that namespace is there already. */
  #read(type: Class, problems: Problems): MapperDefinition[] {
    this.classes.add(type);
    const { databaseId, extension } = this.environment;
    const own = problems.attempt(() => readMapperClass(type, databaseId, problems));
    if (!own) return [];
    const definition = extension?.completeMapper(type, own, problems) ?? own;
    const shared = cacheOwnerOf(type);
    const isKnown = [...this.classes].some((each) => mapperClassOf(each).namespaces[0] === shared?.namespaces[0]);
    return shared && !isKnown ? [definition, ...this.#read(shared.owner, problems)] : [definition];
  }
}

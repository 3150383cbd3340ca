import { BindingError, type Problems } from '../../../base/errors';
import { didYouMean } from '../../../base/support/suggest';
import type { JavaType, TypeReference, TypeStandIn } from '../../../jvm/types/java-type';
import type { LinkEnvironment } from '../../../mapping/mapper/link/link-environment';
import type { PropertyType } from '../../../mapping/types/property-types';
import type { TypeRegistry } from '../../../mapping/types/type-registry';
import type { DbConfig } from '../../../runtime/config/plus-options';
import { faultsOfShape } from './check-table';
import { isText, type Entity } from './entity';
import { EntityReader } from './read-entity';

/** The entities of one factory. */
export class Entities {
  readonly #byType = new Map<JavaType | undefined, Entity>();
  readonly #types: TypeRegistry;

  constructor(
    shapes: Readonly<Record<string, TypeStandIn>>,
    config: DbConfig,
    environment: LinkEnvironment,
    problems: Problems,
  ) {
    this.#types = environment.types;
    for (const [name, shape] of Object.entries(shapes)) {
      if (typeof shape !== 'object' || shape === null) continue;
      const faults = faultsOfShape(name, shape);
      const type = shape.table && faults.length === 0 ? environment.types.resolve(name) : undefined;
      if (type?.kind === 'bean' && type.shape === shape) {
        const entity = new EntityReader(name, type, config, environment).read();
        this.#byType.set(type, entity);
        faults.push(...faultsOfEntity(entity));
      }
      for (const fault of faults) problems.error('invalid-option', fault);
    }
  }

  get all(): Entity[] {
    return [...this.#byType.values()];
  }

  typeNamed(declared: PropertyType | undefined): JavaType | undefined {
    return declared === undefined || typeof declared === 'object' ? undefined : this.#types.resolve(declared);
  }

  /** By the object's class, or else by the type that it is declared to have. */
  ofObject(object: object, declared: JavaType | undefined): Entity | undefined {
    return this.#byType.get(this.#types.typeOfInstance(object)) ?? this.#byType.get(declared);
  }

  named(reference: TypeReference): Entity {
    const type = this.#types.resolve(reference);
    const entity = this.#byType.get(type);
    if (entity) return entity;
    const hint = didYouMean(
      type.name,
      this.all.map(({ name }) => name),
    );
    throw new BindingError(
      `${type.name} is not an entity. In the "types" option, give it properties and a table, such as table: {}.${hint}`,
    );
  }
}

function faultsOfEntity({ name, key, version }: Entity): string[] {
  const faults: string[] = [];
  if (key?.idType === 'ASSIGN_UUID' && !isText(key.type))
    faults.push(`The id of ${name} is ASSIGN_UUID, so it must be a String.`);
  if (version && !(version.type.kind === 'scalar' && ['integer', 'long', 'instant'].includes(version.type.scalar)))
    faults.push(`The version of ${name} must be a whole number or a timestamp. No other type can be raised.`);
  return faults;
}

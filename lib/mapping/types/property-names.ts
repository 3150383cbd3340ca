import type { BeanType, JavaType } from '../../jvm/types/java-type';

/** The property names that are known for each class: from its shape, its JavaScript class, or the mapper files. */
export class PropertyNames {
  readonly #used = new Map<JavaType, Set<string>>();
  readonly #mapped = new Map<JavaType, Set<string>>();
  readonly #byUpperCase = new Map<JavaType, Map<string, string>>();

  /** Notes that a mapper file uses this property of the type. Of two spellings, the first wins. */
  learn(type: JavaType | undefined, property: string): void {
    if (type?.kind !== 'bean') return;
    this.#used.set(type, (this.#used.get(type) ?? new Set<string>()).add(property));
    this.#byUpperCase.delete(type);
  }

  /** Notes that a result map fills this property, which proves that the class has it. */
  learnMapped(type: JavaType | undefined, property: string): void {
    this.learn(type, property);
    if (type) this.#mapped.set(type, (this.#mapped.get(type) ?? new Set<string>()).add(property));
  }

  isMapped(type: JavaType, property: string): boolean {
    return this.#mapped.get(type)?.has(property) === true;
  }

  /** The property that a column fills, matched as MyBatis does: in any case, and maybe without underscores. */
  match(type: BeanType, column: string, ignoreUnderscores: boolean): string | undefined {
    let names = this.#byUpperCase.get(type);
    if (!names) {
      const { properties, open } = type.shape ?? {};
      const guessed = properties && !open ? [] : [...[...(this.#used.get(type) ?? [])].reverse(), ...fieldsOf(type)];
      names = new Map([...guessed, ...Object.keys(properties ?? {})].map((name) => [name.toUpperCase(), name]));
      this.#byUpperCase.set(type, names);
    }
    return names.get((ignoreUnderscores ? column.replaceAll('_', '') : column).toUpperCase());
  }
}

function fieldsOf({ class: type }: BeanType): string[] {
  if (!type) return [];
  const names: string[] = [];
  for (
    let owner: unknown = type.prototype;
    owner && Object.getPrototypeOf(owner);
    owner = Object.getPrototypeOf(owner)
  ) {
    for (const [name, property] of Object.entries(Object.getOwnPropertyDescriptors(owner))) {
      if (property.set !== undefined) names.push(name);
    }
  }
  try {
    return [...names, ...Object.keys(new type())];
  } catch {
    // The constructor needs arguments, so its fields can't be seen.
    return names;
  }
}

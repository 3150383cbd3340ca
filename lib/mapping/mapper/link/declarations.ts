import { formatLocation, type Problems, type SourceLocation } from '../../../base/errors';

export interface Declared<T> {
  readonly id: string;
  readonly namespace: string;
  readonly definition: T;
  readonly databaseId: string | undefined;
}

/** A reference with no dot is to the namespace that it is written in. */
export function qualify(reference: string, namespace: string): string {
  return reference.includes('.') ? reference : `${namespace}.${reference}`;
}

/** Definitions of one kind by full id. One for the configuration's `databaseId` wins over one for any database. */
export class Declarations<T extends { readonly location: SourceLocation }> extends Map<string, Declared<T>> {
  constructor(
    private readonly what: string,
    private readonly currentDatabaseId?: string,
    private readonly keepsFirst = false,
  ) {
    super();
  }

  /** Gives the full id, unless the definition is passed over. */
  declare(
    namespace: string,
    written: string,
    definition: T,
    problems: Problems,
    databaseId?: string,
  ): string | undefined {
    if (databaseId !== undefined && databaseId !== this.currentDatabaseId) return undefined;
    const isQualified = written.startsWith(`${namespace}.`);
    if (!isQualified && written.includes('.')) {
      problems.error('invalid-id', `The id "${written}" can't hold a dot.`, definition.location);
      return undefined;
    }
    const id = isQualified ? written : `${namespace}.${written}`;
    const earlier = this.get(id);
    if (earlier && earlier.databaseId === databaseId) {
      const message = `The ${this.what} ${id} is already defined at ${formatLocation(earlier.definition.location)}.`;
      if (this.keepsFirst) problems.warn('duplicate-id', `${message} That one is kept.`, definition.location);
      else problems.error('duplicate-id', `${message} Rename one.`, definition.location);
      return undefined;
    }
    if (earlier?.databaseId !== undefined) return undefined;
    this.set(id, { id, namespace, definition, databaseId });
    return id;
  }
}

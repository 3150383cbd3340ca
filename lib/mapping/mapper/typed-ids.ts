/** The Java types, by their names, that a caller declares for its parameter as a whole, or for its properties. */
export interface CallerTypes {
  readonly argument?: string | undefined;
  readonly byName?: Readonly<Record<string, string>> | undefined;
}

const MARK = '\n';

/**
 * An id under which the catalog gives a statement with these types, for a parameter that can't carry them itself, such as
 * a string. It is text because a lazy property's select is stored in caches by its id.
 */
export function typedId(id: string, types: CallerTypes): string {
  return id + MARK + JSON.stringify(types);
}

/** Undefined for any other id. */
export function readTypedId(text: string): { readonly id: string; readonly types: CallerTypes } | undefined {
  const at = text.indexOf(`${MARK}{`);
  try {
    return at < 0 ? undefined : { id: text.slice(0, at), types: JSON.parse(text.slice(at)) as CallerTypes };
  } catch {
    // It is then looked up as a plain id, and refused by name.
    return undefined;
  }
}

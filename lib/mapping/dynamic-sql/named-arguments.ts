import { BindingError } from '../../base/errors';
import { didYouMean } from '../../base/support/suggest';

/** What an array or Set that is passed on its own is called. */
export const COLLECTION_NAMES = ['list', 'collection', 'array'];

/** A call's arguments by name. Unlike a missing property, a name that is not among them is a mistake. */
export class NamedArguments extends Map<string, unknown> {
  constructor(readonly positional: unknown[]) {
    super();
  }

  static ofCollection(collection: object): NamedArguments {
    const named = new NamedArguments([collection]);
    for (const name of COLLECTION_NAMES) named.set(name, collection);
    return named;
  }

  override get(name: string): unknown {
    const value = super.get(name);
    if (value !== undefined || this.has(name)) return value ?? null;
    const names = [...this.keys()];
    throw new BindingError(
      `There is no parameter "${name}". There are: ${names.join(', ')}.${didYouMean(name, names)}`,
    );
  }
}

import { Page } from '../page';

/** The rows of a mapper's `selectList` or `selectMaps`. One that is declared again with `@Select` gives its page. */
export async function rowsOf<T>(selecting: Promise<unknown>): Promise<T[]> {
  const result = await selecting;
  return (result instanceof Page ? result.records : result) as T[];
}

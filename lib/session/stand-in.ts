interface MetadataApi {
  getOwnMetadataKeys?(target: object): unknown[];
  getOwnMetadata(key: unknown, target: object): unknown;
  defineMetadata(key: unknown, value: unknown, target: object): void;
}

/** Gives a decorator's wrapper the name and metadata of its method. NestJS keeps a route on the function itself. */
export function standIn<Wrapper extends object>(method: { readonly name: string }, wrapper: Wrapper): Wrapper {
  const api = Reflect as unknown as MetadataApi;
  for (const key of api.getOwnMetadataKeys?.(method) ?? [])
    api.defineMetadata(key, api.getOwnMetadata(key, method), wrapper);
  return Object.defineProperty(wrapper, 'name', { value: method.name });
}

export type { Cache, CacheContext, CacheFactory } from './cache';
export { cacheKey } from './cache-key';
export { StagedCaches, type CacheUser } from './staged-caches';
export { createSharedCache } from './create-shared-cache';
export { GraphCopier } from './copy/graph-copier';
export { LocalCache } from './local-cache';
export type { SharedCache } from './shared-cache';
export type { CacheEnvironment, CacheSpec } from './spec';

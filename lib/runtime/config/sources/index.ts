export { readSources } from './read-sources';
export type { Component, DeclaredDataSource, MapperFile, SourceOptions, Sources } from './types';

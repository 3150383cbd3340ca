export { decodeText } from './encoding';
export { readBytes } from './files';
export { fillElement } from './fill';
export * from './nodes';
export { parseXml, readXmlFile } from './parse';
export { peekRootName } from './root-name';
export { SourceText } from './source-text';
export { validate, type ElementRules } from './validate';

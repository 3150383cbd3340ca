export { formatTypeScript } from './format';
export { writeIndex, writeResources, type IndexSpec } from './index-file';
export { arrayOf, orNull, typeScriptType, type TypeNamer } from './java-types';
export { writeMapperClass, type DecoratorSpec, type MapperSpec, type MethodSpec } from './mapper-class';
export { camelCase, identifier, NameScope, pascalCase, propertyKey } from './names';
export { writeEnum, writeInterface, writeShape, type InterfaceSpec, type PropertySpec } from './models';
export { SourceFile, type Export } from './source-file';
export { Code, docComment, lineComment, literal, stringLiteral, textLiteral } from './text';

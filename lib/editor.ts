import type * as TypeScript from 'typescript';

type Compiler = typeof TypeScript;

/**
 * A plugin for TypeScript's language server, which knows no definition for a string. This gives a statement's id the one
 * that `batisjs types` wrote, and the map beside those declarations leads on to the XML.
 */
const createPlugin: TypeScript.server.PluginModuleFactory = ({ typescript }) => ({
  create: ({ languageService: service }) => ({
    ...service,
    getDefinitionAndBoundSpan: (file, position) =>
      statementAt(typescript, service, file, position) ?? service.getDefinitionAndBoundSpan(file, position),
    getDefinitionAtPosition: (file, position) =>
      statementAt(typescript, service, file, position)?.definitions ?? service.getDefinitionAtPosition(file, position),
  }),
});

function statementAt(
  ts: Compiler,
  service: TypeScript.LanguageService,
  fileName: string,
  position: number,
): TypeScript.DefinitionInfoAndBoundSpan | undefined {
  const program = service.getProgram();
  const file = program?.getSourceFile(fileName);
  const innermost = (node: TypeScript.Node): TypeScript.Node =>
    node.forEachChild((child) =>
      child.getStart() <= position && position < child.end ? innermost(child) : undefined,
    ) ?? node;
  const id = file && innermost(file);
  if (!program || !id || !ts.isStringLiteralLike(id)) return undefined;
  const spanOf = (node: TypeScript.Node): TypeScript.TextSpan => ({ start: node.getStart(), length: node.getWidth() });
  const definitions = program
    .getSourceFiles()
    .flatMap(({ statements }) => statements.filter(ts.isInterfaceDeclaration))
    .flatMap(({ name, members }) => (name.text === 'DeclaredStatements' ? [...members] : []))
    .flatMap(({ name }) => (name && 'text' in name && name.text === id.text ? name : []))
    .map((name) => ({
      fileName: name.getSourceFile().fileName,
      textSpan: spanOf(name),
      kind: ts.ScriptElementKind.memberVariableElement,
      name: id.text,
      containerKind: ts.ScriptElementKind.interfaceElement,
      containerName: 'Statements',
    }));
  return definitions.length > 0 ? { definitions, textSpan: spanOf(id) } : undefined;
}

export = createPlugin;

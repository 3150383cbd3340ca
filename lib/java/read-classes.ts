import { javadocBefore, readAnnotation, readExpression, readType, readTypeParameters } from './read-parts';
import type { ClassKind, ClassSyntax, Constructor, Declaration, Initializer, Method, Variable } from './syntax';
import { all, first, identifierOf, tokensOf, type Token, type Tree } from './tree';

const KINDS: Readonly<Record<string, ClassKind>> = {
  normalClassDeclaration: 'class',
  normalInterfaceDeclaration: 'interface',
  enumDeclaration: 'enum',
  recordDeclaration: 'record',
};

/** Turns the parser's tree of one file into its classes. */
export class ClassReader {
  /** `code` is `source` without its comments. */
  constructor(
    private readonly source: string,
    private readonly code: string,
  ) {}

  file(unit: Tree): ClassSyntax[] {
    return this.#classesIn(all(unit, 'ordinaryCompilationUnit', 'typeDeclaration'));
  }

  #classesIn(members: readonly Tree[]): ClassSyntax[] {
    return members
      .flatMap((member) => all(member, 'classDeclaration|interfaceDeclaration'))
      .flatMap((outer) => all(outer, Object.keys(KINDS).join('|')).map((tree) => this.#class(outer, tree)));
  }

  #class(outer: Tree, tree: Tree): ClassSyntax {
    const declaration = this.#declaration(outer, tokensOf(first(tree, 'typeIdentifier'))[0]!);
    const declarations = [
      ...all(tree, 'classBody', 'classBodyDeclaration'),
      ...all(tree, 'enumBody', 'enumBodyDeclarations', 'classBodyDeclaration'),
      ...all(tree, 'recordBody', 'recordBodyDeclaration', 'classBodyDeclaration'),
    ];
    const members = [
      ...declarations.flatMap((each) => all(each, 'classMemberDeclaration')),
      ...all(tree, 'interfaceBody', 'interfaceMemberDeclaration'),
    ];
    const ofMembers = (rules: string): Tree[] => members.flatMap((member) => all(member, rules));
    const components = all(tree, 'recordHeader', 'recordComponentList', 'recordComponent');
    const enumConstants = all(tree, 'enumBody', 'enumConstantList', 'enumConstant').map((each) => ({
      name: identifierOf(each)!.image,
      arguments: all(each, 'argumentList', 'expression').map((argument) => this.#initializer(argument)),
      body: first(each, 'classBody') && this.#initializer(first(each, 'classBody')!).code,
    }));
    const superclass = first(tree, 'classExtends', 'classType');
    return {
      ...declaration,
      kind: KINDS[tree.name]!,
      typeParameters: readTypeParameters(tree),
      superclass: superclass && readType(superclass),
      interfaces: all(tree, 'classImplements|interfaceExtends', 'interfaceTypeList', 'interfaceType').map(readType),
      fields: [
        ...components.map((component) => this.#parameter(component)),
        ...ofMembers('fieldDeclaration|constantDeclaration').flatMap((field) => this.#fields(field)),
      ],
      methods: ofMembers('methodDeclaration|interfaceMethodDeclaration').map((method) => this.#method(method)),
      constructors: declarations.flatMap((each) => all(each, 'constructorDeclaration')).map((c) => this.#construct(c)),
      constants: enumConstants.map(({ name }) => name),
      enumConstants,
      hasInitializerBlock:
        declarations.some((each) => first(each, 'staticInitializer|instanceInitializer')) ||
        first(tree, 'recordBody', 'recordBodyDeclaration', 'compactConstructorDeclaration') !== undefined,
      instanceBlocks: declarations
        .flatMap((each) => all(each, 'instanceInitializer'))
        .map((block) => this.#initializer(block).code),
      nested: this.#classesIn(members),
    };
  }

  #declaration(tree: Tree, name: Token): Declaration {
    const rules = Object.keys(tree.children).filter((rule) => rule.endsWith('Modifier'));
    const modifiers = all(tree, rules.join('|'));
    return {
      name: name.image,
      line: name.startLine,
      modifiers: new Set(modifiers.flatMap((each) => tokensOf(each, 'annotation')).map(({ image }) => image)),
      annotations: modifiers.flatMap((each) => all(each, 'annotation')).map(readAnnotation),
      comment: javadocBefore(this.source, tree.location.startOffset),
    };
  }

  /** `id` holds the name, and perhaps brackets or the dots of a variable arity. */
  #variable(tree: Tree, id: Tree): Variable {
    const type = readType(first(tree, 'unannType'));
    const isVariadic = id.children.DotDotDot !== undefined;
    const more = all(id, 'dims').flatMap((dims) => dims.children.LSquare ?? []).length + Number(isVariadic);
    const name = identifierOf(id) ?? tokensOf(id)[0]!;
    return { ...this.#declaration(tree, name), type: { ...type, dimensions: type.dimensions + more }, isVariadic };
  }

  #parameter(tree: Tree): Variable {
    return this.#variable(tree, first(tree, 'variableDeclaratorId|variableArityRecordComponent') ?? tree);
  }

  #fields(tree: Tree): Variable[] {
    return all(tree, 'variableDeclaratorList', 'variableDeclarator').map((declarator) => {
      const field = this.#variable(tree, first(declarator, 'variableDeclaratorId')!);
      const initializer = first(declarator, 'variableInitializer');
      const modifiers = tree.name === 'constantDeclaration' ? new Set(['static', 'final']) : field.modifiers;
      return { ...field, modifiers, initializer: initializer && this.#initializer(initializer) };
    });
  }

  #initializer(tree: Tree): Initializer {
    return { ...readExpression(tree), code: this.code.slice(tree.location.startOffset, tree.location.endOffset + 1) };
  }

  #callable(tree: Tree, declarator: Tree | undefined, name: Token, body: Tree | undefined): Constructor {
    const parameters = all(declarator, 'formalParameterList', 'formalParameter')
      .flatMap((each) => all(each, 'variableParaRegularParameter|variableArityParameter'))
      .map((each) => this.#parameter(each));
    const text = body && this.code.slice(body.location.startOffset + 1, body.location.endOffset);
    const { startOffset, endOffset } = tree.location;
    const start = this.source.lastIndexOf('\n', startOffset) + 1;
    const indent = /^[ \t]*/.exec(this.source.slice(start, startOffset))![0];
    const source = this.source.slice(startOffset, endOffset + 1).replaceAll(`\n${indent}`, '\n');
    return { ...this.#declaration(tree, name), parameters, body: text, source };
  }

  #method(tree: Tree): Method {
    const header = first(tree, 'methodHeader');
    const declarator = first(header, 'methodDeclarator');
    return {
      ...this.#callable(tree, declarator, identifierOf(declarator)!, first(tree, 'methodBody', 'block')),
      typeParameters: readTypeParameters(header),
      returns: readType(first(header, 'result')),
    };
  }

  #construct(tree: Tree): Constructor {
    const declarator = first(tree, 'constructorDeclarator');
    const name = tokensOf(first(declarator, 'simpleTypeName'))[0]!;
    return this.#callable(tree, declarator, name, first(tree, 'constructorBody'));
  }
}

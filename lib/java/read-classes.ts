import { javadocBefore, readAnnotation, readExpression, readType, readTypeParameters } from './read-parts';
import type { ClassKind, ClassSyntax, Constructor, Declaration, Method, Variable } from './syntax';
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
    const superclass = first(tree, 'classExtends', 'classType');
    const constants = all(tree, 'enumBody', 'enumConstantList', 'enumConstant');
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
      constants: constants.map((each) => identifierOf(each)!.image),
      constantArguments: constants.map((each) => all(each, 'argumentList', 'expression').map(readExpression)),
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
    const more =
      all(id, 'dims').flatMap((dims) => dims.children.LSquare ?? []).length + (id.children.DotDotDot ? 1 : 0);
    const name = identifierOf(id) ?? tokensOf(id)[0]!;
    return { ...this.#declaration(tree, name), type: { ...type, dimensions: type.dimensions + more } };
  }

  #parameter(tree: Tree): Variable {
    return this.#variable(tree, first(tree, 'variableDeclaratorId|variableArityRecordComponent') ?? tree);
  }

  #fields(tree: Tree): Variable[] {
    return all(tree, 'variableDeclaratorList', 'variableDeclarator').map((declarator) => {
      const field = this.#variable(tree, first(declarator, 'variableDeclaratorId')!);
      const initializer = first(declarator, 'variableInitializer');
      const modifiers = tree.name === 'constantDeclaration' ? new Set(['static', 'final']) : field.modifiers;
      return { ...field, modifiers, initializer: initializer && readExpression(initializer) };
    });
  }

  #callable(tree: Tree, declarator: Tree | undefined, name: Token, body: Tree | undefined): Constructor {
    const parameters = all(declarator, 'formalParameterList', 'formalParameter')
      .flatMap((each) => all(each, 'variableParaRegularParameter|variableArityParameter'))
      .map((each) => this.#parameter(each));
    const text = body && this.code.slice(body.location.startOffset + 1, body.location.endOffset);
    return { ...this.#declaration(tree, name), parameters, body: text };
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

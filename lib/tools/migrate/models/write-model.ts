import { builtInType } from '../../../jvm/types/built-in-types';
import type { Shape } from '../../../jvm/types/java-type';
import {
  orNull,
  orUndefined,
  type SourceFile,
  writeEnum,
  writeInterface,
  writeShape,
  docComment,
  stringLiteral,
  type Export,
  type PropertySpec,
} from '../../codegen';
import { typeParameterList } from '../../codegen/models';
import { placeOf, type Ancestor, type JavaClass } from '../../java-reader/classes';
import { isPrimitive, named, spell, type Type } from '../../java-reader/types';

import { tableOf } from '../plus/entity';
import { codesOf, hasCodes } from '../plus/enum-codes';
import { isActiveRecord, isPlusPage } from '../plus/library';
import { ShapeTranslator } from '../translation/shapes';
import type { Translating } from '../translation/translation';
import { completenessOf } from './completeness';
import { constructorsOf } from './constructors';
import type { Model } from './models';
import { propertiesOf, type Property } from './properties';
import { aliasOf, type XmlTypes } from './xml-types';

export interface WrittenModel {
  readonly file: SourceFile;
  /** Its entries in the `types` option. */
  readonly types: readonly (readonly [javaName: string, shape: (Export & { readonly shape: Shape }) | string])[];
}

/** Writes the type of a domain class and its shape. */
export class ModelWriter {
  readonly #shapes: ShapeTranslator;

  constructor(
    private readonly migration: Translating,
    private readonly xmlTypes: XmlTypes,
  ) {
    this.#shapes = new ShapeTranslator(migration);
  }

  write(model: Model): WrittenModel {
    const { classes, models } = this.migration;
    const found = classes.get(model.entry.binaryName)!;
    const { binaryName, syntax } = found;
    const shapeName = model.shape;
    const variables = syntax.typeParameters.map(({ name }) => name);
    const file = models.fileOf(model);
    const withShape = (shape: Shape): WrittenModel => {
      writeShape(file, shapeName, { ...shape, ...(this.#shapes.translate(found, file) as Shape) });
      return { file, types: [[binaryName, { name: shapeName, from: model.from, shape }]] };
    };
    const alias = aliasOf(found, classes) ?? this.xmlTypes.aliases.get(binaryName);
    if (syntax.kind === 'enum') {
      writeEnum(file, model.name, syntax.constants, syntax.comment);
      const isCoded = hasCodes(found, classes);
      const values = isCoded ? codesOf(found, classes) : undefined;
      if (isCoded && !values) models.unknownCodes.add(binaryName);
      return withShape({ enum: syntax.constants, values, alias });
    }

    const superclasses = this.#superclassesOf(found);
    const library = superclasses.find(
      ({ type, class: own }) => !own && type.name !== 'java.lang.Object' && !isActiveRecord(type),
    )?.type;
    if (library && builtInType(library.name)) {
      const head = `export type ${model.name}${typeParameterList(variables)}`;
      // An interface may refer to itself, as `class Tree extends HashMap<String, Tree>` does.
      const isMap = builtInType(library.name)?.kind === 'map';
      const value =
        isMap && library.arguments[1] ? models.typeScript(library.arguments[1], file, variables) : 'unknown';
      const body = isMap ? `{ [key: string]: ${value} }` : models.typeScript(library, file, variables);
      file.add(`${docComment(syntax.comment)}${head} = ${body};`);
      return { file, types: [binaryName, alias ?? []].flat().map((name) => [name, models.javaType(library)]) };
    }

    const properties = [...propertiesOf(named(binaryName), models).values()];
    const parent = superclasses[0]?.class && superclasses[0].type;
    const inherited = parent ? propertiesOf(parent, models) : new Map<string, Property>();
    const differs = ({ name, type }: Property): boolean =>
      spell(inherited.get(name)!.type, false) !== spell(type, false);
    const own = properties.filter((each) => !inherited.has(each.name) || differs(each));
    const hidden = own.filter(({ name }) => inherited.has(name)).map(({ name }) => stringLiteral(name));
    const page = library && isPlusPage(library) ? library : undefined;
    const base = (parent ?? page) && models.typeScript((parent ?? page)!, file, variables);
    writeInterface(file, {
      name: model.name,
      typeParameters: variables,
      extends: base === undefined ? [] : [hidden.length > 0 ? `Omit<${base}, ${hidden.join(' | ')}>` : base],
      properties: own.map((property) => this.#member(property, file, variables)),
      open: library !== undefined && base === undefined,
      comment: syntax.comment,
    });
    if (library && base === undefined) this.#reportLibrary(found, library);
    return withShape({
      properties: Object.fromEntries(properties.map(({ name, type }) => [name, models.javaType(type)])),
      constructors: constructorsOf(syntax),
      open: library && true,
      ...completenessOf(found, models),
      table: models.entities.has(binaryName) ? tableOf(found, properties, this.migration) : undefined,
      alias,
    });
  }

  /** Nearest first. */
  #superclassesOf(found: JavaClass): Ancestor[] {
    const line = this.migration.classes.lineage(named(found.binaryName));
    const last = line.findIndex((each) => !each.class?.syntax.superclass);
    return line.slice(1, last < 0 ? undefined : last + 1);
  }

  /** Each is optional: a select fills only those that it has columns for, and a parameter needs only those it uses. */
  #member(property: Property, file: SourceFile, variables: readonly string[]): PropertySpec {
    const { name, type, declaration, computedBy, initial } = property;
    const plain = this.migration.models.typeScript(type, file, variables);
    const value = isPrimitive(type) ? plain : orNull(plain);
    const notes = [
      declaration.comment,
      computedBy && `A statement that reads this gets what Java's \`${computedBy.name}()\` works out.`,
      initial && `It starts as \`${initial}\`.`,
    ];
    const comment = notes.filter(Boolean).join('\n');
    return {
      name,
      type: orUndefined(this.migration.models.isLazy(property) ? `${value} | Promise<${value}>` : value),
      optional: true,
      comment,
    };
  }

  #reportLibrary(found: JavaClass, library: Type): void {
    const what = `${found.binaryName} extends ${library.name}, whose source is not in the project.`;
    const advice =
      'Its shape is `open`, so other columns are kept. Add the inherited properties to its interface and shape.';
    const { models, report } = this.migration;
    if (!models.entities.has(found.binaryName)) return report.add('left-out', placeOf(found), what, advice);
    const lost =
      'The built-in statements lack the columns that it inherits. If one of them marks deleted rows, deletes remove rows for good and selects give deleted ones. Add them to its interface and shape, with their `logic`, `version` and `fill`.';
    report.add('silent', placeOf(found), what, lost);
  }
}

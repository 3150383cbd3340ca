import { lineComment, SourceFile, stringLiteral, type Export } from '../../codegen';
import { annotationOf } from '../../java-reader/annotations';
import { placeOf, type JavaClass } from '../../java-reader/classes';
import type { Constructor, Declaration, Variable } from '../../java-reader/syntax';
import { named, spell, type Type } from '../../java-reader/types';
import { isStatic, mark, resolveMarks, Translator, type TranslationTarget, type Reference } from '../../translator';
import type { Migration } from '../migration';
import { claimName, isExample } from '../models/models';
import { propertiesOf, type Property } from '../models/properties';
import type { BaseMappers } from '../plus/base-mapper';
import type { Topic } from '../report';
import { NOT_PORTED } from '../stand-ins/not-ported';

/** A migration whose mappers have been found, so that Java code can be translated. */
export interface Translating extends Migration {
  readonly translation: Translation;
}

interface Helper extends Export {
  readonly file: SourceFile;
  readonly members: Map<string, string>;
}

/** Puts translated code into the output's files, with all that it refers to. */
export class Translation implements TranslationTarget {
  readonly translator: Translator;
  /** The files that only translated code needs, and what each exports. */
  readonly files = new Map<SourceFile, Export>();
  /** The getters and fields that some statement was seen to read. */
  readonly read = new Set<Declaration>();
  readonly #classes = new Map<string, Export>();
  readonly #helpers = new Map<string, Helper>();
  readonly #properties = new Map<string, Map<string, Property>>();

  /** `writeClass` fills the file of a base mapper or a wrapper. */
  constructor(
    readonly migration: Migration,
    private readonly mappers: ReadonlyMap<string, Export>,
    private readonly bases: BaseMappers,
    private readonly writeClass: (found: JavaClass, name: string, file: SourceFile, translation: Translation) => void,
  ) {
    this.translator = new Translator(migration.classes, this);
  }

  isMapper(javaName: string): boolean {
    const found = this.migration.classes.entry(javaName)?.kind === 'interface' && this.migration.classes.get(javaName);
    return this.mappers.has(javaName) || (found ? this.isBaseMapper(found) : false);
  }

  extendsBaseMapper(type: Type): boolean {
    const line = [{ type, class: undefined, bindings: new Map() }];
    return (type.arguments[0]?.bound ? this.bases.libraryIn(line) : this.bases.entityIn(line)) !== undefined;
  }

  /** A generic interface that extends BaseMapper, and adds only methods with bodies. */
  isBaseMapper({ binaryName, kind, syntax }: JavaClass): boolean {
    if (kind !== 'interface' || syntax.typeParameters.length === 0 || this.mappers.has(binaryName)) return false;
    const line = this.migration.classes.lineage(named(binaryName));
    const methods = line.flatMap((each) => each.class?.syntax.methods ?? []);
    const isPlain = line.every((each) => !this.mappers.has(each.type.name));
    return (
      isPlain &&
      this.bases.libraryIn(line) !== undefined &&
      methods.length > 0 &&
      methods.every(({ body }) => body !== undefined)
    );
  }

  parentOf(mapper: JavaClass): JavaClass | undefined {
    const { classes, xml } = this.migration;
    const line = classes.lineage(named(mapper.binaryName));
    const parents = line.slice(1).flatMap((each) => each.class ?? []);
    const withXml = parents.find(
      ({ binaryName }) => this.mappers.has(binaryName) && xml.statementsOf(binaryName).length > 0,
    );
    const mayHaveBase = this.bases.entityIn(line) ?? this.isBaseMapper(mapper);
    return withXml ?? (mayHaveBase ? parents.find((each) => this.isBaseMapper(each)) : undefined);
  }

  isExample(found: JavaClass): boolean {
    return isExample(this.migration.classes.enclosing(found).at(-1)!);
  }

  propertiesOf(type: Type): ReadonlyMap<string, Property> {
    const key = spell(type, false);
    if (!this.#properties.has(key)) this.#properties.set(key, propertiesOf(type, this.migration.models));
    return this.#properties.get(key)!;
  }

  /** The code as it reads in this file. What it refers to is written too. */
  link(code: string, file: SourceFile): string {
    return resolveMarks(code, (reference) => this.#nameOf(reference, file));
  }

  /** Writes what the code refers to, for code whose own file comes later. */
  prepare(code: string): void {
    this.link(code, new SourceFile('unwritten.ts'));
  }

  /** Code that fails when it is called. */
  placeholder(what: string): string {
    return `${mark('value', 'notPorted', NOT_PORTED)}(${stringLiteral(what)})`;
  }

  /** The comment that goes beside a placeholder. */
  sourceOf(
    owner: JavaClass,
    declaration: Declaration & Partial<Pick<Variable, 'initializer'> & Pick<Constructor, 'source'>>,
    fault: string,
  ): string {
    const { name, initializer, source = initializer ? `${name} = ${String(initializer.code)}` : '' } = declaration;
    return lineComment(`Not translated: it uses ${fault}.\n${owner.file.path}:${declaration.line}\n${String(source)}`);
  }

  report(topic: Topic, owner: JavaClass, declaration: Declaration, what: string, fault: string, advice: string): void {
    this.migration.report.add(
      topic,
      placeOf(owner, declaration),
      `${what} It was not translated, as it uses ${fault}.`,
      advice,
    );
  }

  /** Ends each file that holds a helper object. The models must have been written. */
  finish(): void {
    for (const { name, file, members } of this.#helpers.values()) {
      const isConstant = (code: string): number => Number(!/\}$/.test(code));
      const all = [...members.values()].sort((a, b) => isConstant(b) - isConstant(a));
      file.add(
        `export const ${name} = {\n${all.map((code) => `${code},\n${isConstant(code) ? '' : '\n'}`).join('')}};`,
      );
    }
  }

  #nameOf([kind, name, more = '']: Reference, file: SourceFile): string {
    if (kind === 'value' || kind === 'type') return file[kind](name, more);
    const found = this.migration.classes.get(name)!;
    if (kind === 'member') {
      const helper = this.#helperOf(found);
      if (!helper.members.has(more)) {
        helper.members.set(more, '');
        helper.members.set(more, this.link(this.translator.member(name, more), helper.file));
      }
      return `${file.value(helper.name, helper.from)}.${more}`;
    }
    if (kind === 'class' || kind === 'instance') {
      const { name: exported, from } = this.#classOf(found);
      return kind === 'class' ? file.value(exported, from) : file.type(exported, from);
    }
    const { classes, models } = this.migration;
    if (found.path.length > 1 && /Criteri(a|on)$/.test(name) && this.isExample(found)) {
      const example = this.#nameOf(['model', classes.enclosing(found).at(-1)!.binaryName], file);
      return name.endsWith('Criterion') ? file.type('Criterion') : `${example}['oredCriteria'][number]`;
    }
    const model = models.use(name)!;
    return kind === 'shape' ? file.value(model.shape, model.from) : file.type(model.name, model.from);
  }

  #classOf(found: JavaClass): Export {
    let written = this.mappers.get(found.binaryName) ?? this.#classes.get(found.binaryName);
    if (!written) {
      const name = claimName(found, this.migration.names);
      written = { name, from: `${found.kind === 'interface' ? 'mappers' : 'wrappers'}/${name}.ts` };
      const file = new SourceFile(written.from, [name, ...found.syntax.typeParameters.map((each) => each.name)]);
      this.#classes.set(found.binaryName, written);
      this.files.set(file, written);
      this.writeClass(found, name, file, this);
    }
    return written;
  }

  /** A model's helper has the model's name and stands in its file, so that both read as Java's one class. */
  #helperOf(found: JavaClass): Helper {
    let helper = this.#helpers.get(found.binaryName);
    if (helper) return helper;
    const { models, names } = this.migration;
    const { syntax, kind, binaryName } = found;
    const isData =
      kind === 'enum' || kind === 'record' || models.used.has(binaryName) || annotationOf(syntax, 'Data', 'Value');
    const model = isData && !this.isExample(found) ? models.use(binaryName) : undefined;
    if (model) helper = { name: model.name, from: model.from, file: models.fileOf(model), members: new Map() };
    else {
      const { layouts } = this.translator;
      const hasOwnName =
        layouts.isClass(found) ||
        this.isExample(found) ||
        (!layouts.isStateless(found) && !syntax.fields.every(isStatic));
      const name = hasOwnName ? names.claim(`${found.path.at(-1)}Helper`) : claimName(found, names);
      const file = new SourceFile(`helpers/${name}.ts`, [name]);
      helper = { name, from: file.path, file, members: new Map() };
      this.files.set(file, { name, from: file.path });
    }
    this.#helpers.set(binaryName, helper);
    return helper;
  }
}

import { Code, type SourceFile } from '../../codegen';
import { placeOf, type JavaClass } from '../../java-reader/classes';
import type { Declaration } from '../../java-reader/syntax';
import { named } from '../../java-reader/types';
import { beanAccessors, enumAccessors, member, type Accessor } from '../../translator';
import { wordsIn } from '../models/note-reads';
import type { Translating } from './translation';

/** The keys of a shape that stand for the Java code of its class. */
export interface ShapeCode {
  properties?: Record<string, string>;
  defaults?: Record<string, Code>;
  getters?: Record<string, Code>;
  setters?: Record<string, Code>;
  trimmed?: string[];
}

/** Translates what the models' classes do to their properties. The mappers must have been written. */
export class ShapeTranslator {
  readonly #words: ReturnType<typeof wordsIn>;

  constructor(private readonly migration: Translating) {
    this.#words = wordsIn(migration.sql.join(' '));
  }

  translate(found: JavaClass, file: SourceFile): ShapeCode {
    const { translation, models } = this.migration;
    const { translator } = translation;
    const isEntity = models.entities.has(found.binaryName);
    const line = translator.types.line(named(found.binaryName));
    const columns = new Set<Declaration>(isEntity ? line.flatMap((each) => each.class?.syntax.fields ?? []) : []);
    const isColumn = (declaration: Declaration): boolean => columns.has(declaration);
    const accessors =
      found.kind === 'enum'
        ? enumAccessors(found, (name) => this.#words.has(name), translator)
        : beanAccessors(
            found,
            ({ name, declaration, computedBy }) =>
              isColumn(declaration) || this.#words.has(name) || this.#words.has(`${computedBy?.name}(`),
            translator,
          );
    const shape: ShapeCode = {};
    for (const accessor of accessors) {
      const { key, name, type, outcome } = accessor;
      const { declaration } = translation.propertiesOf(named(found.binaryName)).get(name) ?? accessor;
      if (key === 'setters' && (isColumn(declaration) || translation.read.has(declaration)))
        this.#reportSetter(accessor);
      if (found.kind === 'enum') (shape.properties ??= {})[name] = models.javaType(type);
      if (key === 'trimmed') (shape.trimmed ??= []).push(name);
      else if ('code' in outcome) (shape[key] ??= {})[name] = new Code(translation.link(outcome.code, file));
      else if (key !== 'defaults' || isColumn(declaration) || this.#words.has(name)) {
        const code = this.#placeholder(accessor, outcome.fault, isColumn(declaration), file);
        (shape[key === 'setters' ? key : 'getters'] ??= {})[name] ??= new Code(translation.link(code, file));
      }
    }
    this.#checkText(found);
    return shape;
  }

  /** In Java, a setter has worked on a parameter's value before a statement reads it. */
  #reportSetter({ name, owner, declaration }: Accessor): void {
    const what = `${owner.path.join('.')}.${declaration.name} does more than set \`${name}\`, which a statement reads.`;
    const advice =
      'Assigning to a plain object runs no setter. Where you build the parameter, do what the setter does.';
    this.migration.report.add('silent', placeOf(owner, declaration), what, advice);
  }

  /** A value that the caller gives takes the place of one that Java would have made up. */
  #placeholder(
    { key, name, owner, declaration }: Accessor,
    fault: string,
    isColumn: boolean,
    file: SourceFile,
  ): string {
    const { translation } = this.migration;
    const label = `${owner.path.join('.')}.${declaration.name}`;
    const failure = translation.placeholder(key === 'defaults' ? `The initializer of ${label}` : label);
    const comment = `\n${translation.sourceOf(owner, declaration, fault)}`;
    const hasField = owner.syntax.fields.some((each) => each.name === name);
    const isGiven = key === 'defaults' || (key === 'getters' && !hasField && owner.kind !== 'enum');
    const what =
      key === 'setters'
        ? `${label} works on a column's value.`
        : `A statement may read \`${name}\`, which ${key === 'defaults' ? `the initializer of ${label}` : `${label}()`} supplies.`;
    const until =
      key === 'setters'
        ? 'a select that fills it fails'
        : `a statement that reads it fails${isGiven ? ', unless the parameter has a value for it' : ''}`;
    if (key === 'setters' || isColumn || translation.read.has(declaration))
      translation.report(
        'getter',
        owner,
        declaration,
        what,
        fault,
        `Write it under \`${key}\` in the shape in \`${file.path}\`. Until then ${until}.`,
      );
    return (
      comment +
      (isGiven
        ? `(self: Record<string, unknown>) => (${JSON.stringify(name)} in self ? ${member('self', name)} : ${failure}())`
        : failure)
    );
  }

  /** `${constant}` is the constant's name here, whatever its `toString` says. */
  #checkText(found: JavaClass): void {
    const { translation, report } = this.migration;
    const method = found.syntax.methods.find(({ name, parameters }) => name === 'toString' && parameters.length === 0);
    if (found.kind !== 'enum' || !method || !translation.read.has(method)) return;
    const what = `${found.path.join('.')} has a toString of its own, and a statement that takes it has a \`\${}\`.`;
    report.add(
      'silent',
      placeOf(found, method),
      what,
      'A constant is pasted as its name here. If that `${}` pastes one, read its field in the XML.',
    );
  }
}

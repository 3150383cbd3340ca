import { writeBaseClass, type BaseClassSpec, type DecoratorSpec, type SourceFile } from '../../codegen';
import { placeOf, type JavaClass } from '../../java-reader/classes';
import type { Place } from '../../java-reader/faults';
import {
  isStatic,
  libraryClass,
  mark,
  methodsOfClass,
  methodText,
  overloadMembers,
  typeParameters,
} from '../../translator';
import { plusDecorators } from '../plus/decorators';
import { PLUS } from '../plus/library';
import type { Translation } from './translation';

/** A method of a mapper that has a body in Java. */
export interface DefaultMethod {
  readonly name: string;
  readonly place: Place;
  readonly runs: boolean;
}

type Members = Pick<BaseClassSpec, 'members' | 'memberDecorators'>;

/** The methods with bodies of a mapper or a wrapper, as members of its class. */
export function translateMembers(
  found: JavaClass,
  file: SourceFile,
  translation: Translation,
): Members & { defaults: DefaultMethod[] } {
  const { translator, migration } = translation;
  const layout = translator.layouts.ofClass(found);
  const methods = methodsOfClass(layout, translator);
  const memberDecorators = new Map<string, DecoratorSpec[]>();
  const texts = methods.map((each) => {
    const { method, owner, name } = each.placed;
    const { fault } = each.translated;
    memberDecorators.set(name, plusDecorators(method, owner, migration));
    if (fault === undefined) return methodText(each);
    const label = `${owner.path.join('.')}.${method.name}`;
    const advice = `Write the body of \`${name}\` in \`${file.path}\`, where the Java stands beside it. Until then a call fails.`;
    translation.report('default-method', owner, method, `${label} has a body in Java.`, fault, advice);
    return methodText(each, `${translation.sourceOf(owner, method, fault)}return ${translation.placeholder(label)}();`);
  });
  translateStatics(found, translation);
  const members = [...texts, ...overloadMembers(layout, methods, translator)].map((text) =>
    translation.link(text, file),
  );
  const defaults = methods
    .filter(({ placed }) => layout.methods.has(placed.method))
    .map(({ placed: { method, owner }, translated }) => ({
      name: method.name,
      place: placeOf(owner, method),
      runs: translated.fault === undefined,
    }));
  return { members, memberDecorators, defaults };
}

/** Static methods go into a helper object, whether or not the class's own methods call them. */
function translateStatics(found: JavaClass, translation: Translation): void {
  const { translator } = translation;
  const layout = translator.layouts.ofHelper(found);
  for (const placed of layout.methods.values()) {
    const { method } = placed;
    if (!isStatic(method) || method.modifiers.has('private')) continue;
    const { fault } = translator.method(layout, placed);
    if (fault === undefined) translation.prepare(mark('member', found.binaryName, placed.name));
    else
      translation.report(
        'default-method',
        found,
        method,
        `${found.path.join('.')}.${method.name} is a static method.`,
        fault,
        'If you call it, write it as a function.',
      );
  }
}

/** The class that a mapper's `BaseMapper(…)` is to build on, if the project has a base mapper of its own. */
export function baseClassOf(mapper: JavaClass, file: SourceFile, translation: Translation): string | undefined {
  const parent = translation.parentOf(mapper);
  return parent && translation.isBaseMapper(parent) ? parentText(mapper, file, translation) : undefined;
}

function parentText(found: JavaClass, file: SourceFile, translation: Translation): string {
  const { translator } = translation;
  const { type, parent } = translator.layouts.ofClass(found);
  const { types } = translator;
  const library = types.line(type).find((each) => !each.class && /(Mapper|Wrapper)$/.test(each.type.name))!.type;
  const above = parent ? types.as(type, parent.home.binaryName)! : library;
  const name = parent
    ? mark('class', above.name)
    : found.kind === 'interface'
      ? mark('value', 'EntityMapper', PLUS)
      : libraryClass(above, 'value');
  const scope = translator.scopeIn(found);
  const given = (parent ? above.arguments : above.arguments.slice(0, 1)).map((each) => scope.text(each));
  return translation.link(given.length > 0 ? `${name}<${given.join(', ')}>` : name, file);
}

/** Writes a project's own base mapper, or its subclass of a wrapper. */
export function writeTranslatedClass(found: JavaClass, name: string, file: SourceFile, translation: Translation): void {
  const { translator } = translation;
  const variables = typeParameters(translator.layouts.typeOf(found).arguments, translator.scopeIn(found));
  const { members, memberDecorators } = translateMembers(found, file, translation);
  writeBaseClass(file, {
    name,
    typeParameters: translation
      .link(variables, file)
      .slice(1, -1)
      .split(/, (?![^<]*>)/)
      .filter(Boolean),
    extends: parentText(found, file, translation),
    members,
    memberDecorators,
    comment: found.syntax.comment,
  });
}

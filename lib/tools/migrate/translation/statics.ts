import { Code, type SourceFile } from '../../codegen';
import { Unsupported } from '../../java-reader/body/tokens';
import type { JavaClass } from '../../java-reader/classes';
import { named } from '../../java-reader/types';
import { attempt, callNode, isStatic, localName, type CodeOrFault } from '../../translator';
import type { Translating } from './translation';

/** A static method or field that an expression uses, for the `statics` option. */
function translateStatic(found: JavaClass, name: string, isCall: boolean, { translation }: Translating): CodeOrFault {
  const { translator } = translation;
  return attempt(translator.scopeIn(found), (scope) => {
    if (!isCall) return scope.value({ kind: 'name', name }).code;
    const overloads = translator.layouts
      .methodsOf(named(found.binaryName), name)
      .filter(({ method }) => isStatic(method));
    if (overloads.length === 0) throw new Unsupported(`${name}, which a library's class has`);
    const counts = overloads.map(({ parameters }) => parameters.length);
    // OGNL picks by the classes of the values, which JavaScript's values don't show.
    if (new Set(counts).size < counts.length) throw new Unsupported('overloads with as many parameters as each other');
    const calls = overloads.map(({ method, parameters }) => {
      const names = method.parameters.map((each) => localName(each.name));
      const given = parameters.map((type, i) => scope.hold({ code: names[i]!, type, isWide: true }));
      const { code } = scope.value(callNode(undefined, name, given));
      const isPassedOn = code.endsWith(`(${names.join(', ')})`);
      const list = names.map((each, i) => `${method.parameters[i]!.isVariadic ? '...' : ''}${each}: never`);
      return isPassedOn ? code.slice(0, code.lastIndexOf('(')) : `((${list.join(', ')}) => ${code})`;
    });
    if (calls.length === 1) return calls[0]!;
    const branches = calls.map(
      (call, i) =>
        `${i < calls.length - 1 ? `values.length === ${counts[i]} ? ` : ''}Reflect.apply(${call}, undefined, values)`,
    );
    return `(...values: unknown[]): unknown => ${branches.join(' : ')}`;
  });
}

/** What writes the member's entry in index.ts. Where it can't be translated, it is reported, and only its source is written. */
export function staticEntry(
  found: JavaClass,
  name: string,
  isCall: boolean,
  migration: Translating,
): (file: SourceFile) => Code | undefined {
  const { translation } = migration;
  const outcome = translateStatic(found, name, isCall, migration);
  if ('code' in outcome) {
    translation.prepare(outcome.code);
    return (file) => new Code(translation.link(outcome.code, file));
  }
  const { methods, fields } = found.syntax;
  const declaration = [...methods, ...fields].find((each) => each.name === name) ?? found.syntax;
  const parameters = methods.find((each) => each.name === name)?.parameters.map((each) => each.name);
  const entry = `'${found.binaryName}': { ${name}: ${parameters ? `(${parameters.join(', ')}) => ` : ''}… }`;
  const advice = `Under \`statics\` in index.ts, write \`${entry}\`. Until then a call that reaches it fails.`;
  translation.report(
    'static',
    found,
    declaration,
    `A mapper uses \`@${found.binaryName}@${name}\`.`,
    outcome.fault,
    advice,
  );
  return (file) => void file.add(translation.sourceOf(found, declaration, outcome.fault));
}

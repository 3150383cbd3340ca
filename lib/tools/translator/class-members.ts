import { docComment, literal, Code } from '../codegen';
import type { Method } from '../java-reader/syntax';
import type { Type } from '../java-reader/types';
import { mark, runtime } from './code';
import { isStatic, type Layout, type Named } from './layouts';
import { libraryHas } from './library';
import type { Translated } from './method';
import type { Translator } from './translator';
import { libraryClass } from './type-text';

export interface ClassMethod {
  readonly placed: Named;
  readonly translated: Translated;
}

/** A mapper's or wrapper's own methods, and those of its base that each subclass has to have for itself. */
export function methodsOfClass(layout: Layout, translator: Translator): ClassMethod[] {
  const own = [...layout.methods.values()].map((placed) => ({ placed, translated: translator.method(layout, placed) }));
  if (translator.host.isBaseMapper(layout.home)) return own;
  const inherited = [];
  for (let base = layout.parent; base && translator.host.isBaseMapper(base.home); base = base.parent) {
    for (const above of base.methods.values()) {
      if (!translator.method(base, above).isPerMapper) continue;
      const here = translator.layouts
        .methodsOf(layout.type, above.method.name)
        .find(({ method }) => method === above.method);
      const placed = here && { ...here, name: above.name, overrides: [base.home, above.method] as const };
      if (placed) inherited.push({ placed, translated: translator.method(layout, placed) });
    }
  }
  return [...own, ...inherited];
}

export function methodText(
  { placed, translated }: ClassMethod,
  body = translated.body,
  comment = placed.method.comment,
): string {
  return `${docComment(comment)}${placed.overrides ? 'override ' : ''}${translated.isAsync ? 'async ' : ''}${placed.name}${translated.head} {\n${body}\n}\n`;
}

/** The members that let a class's overloads be called by their Java name. A statement of that name keeps it. */
export function overloadMembers(layout: Layout, methods: readonly ClassMethod[], translator: Translator): string[] {
  const { types, layouts } = translator;
  const scope = translator.scopeIn(layout.home);
  const renamed = methods.filter(({ placed }) => placed.name !== placed.method.name && !placed.overrides);
  const names = [...new Set(renamed.map(({ placed }) => placed.method.name))].filter((name) =>
    layouts.methodsOf(layout.type, name).every(({ method }) => method.body !== undefined),
  );
  if (names.length === 0) return [];
  const parent = layout.parent
    ? types.as(layout.type, layout.parent.home.binaryName)!
    : types.line(layout.type).find((each) => !each.class && /Mapper$|Wrapper$/.test(each.type.name))?.type;
  const isMethod = ({ method }: { method: Method }): boolean => !isStatic(method);
  const declarations = names.map((name) => {
    const own = renamed
      .filter(({ placed }) => placed.method.name === name)
      .map(({ placed }) => `${ownType(layout, translator)}['${placed.name}']`);
    const isInherited = parent && (libraryHas(parent, name, types) || layouts.methodsOf(parent, name).some(isMethod));
    return `declare ${name}: ${[...own, ...(isInherited ? [`${scope.text(parent)}['${name}']`] : [])].join(' & ')};\n`;
  });
  const table = names.map((name) => {
    const rivals = renamed.filter(({ placed }) => placed.method.name === name);
    return [
      name,
      Object.fromEntries(rivals.map((each) => [each.placed.name, takesOf(each, rivals, translator)])),
    ] as const;
  });
  return [
    declarations.join(''),
    `static {\n${runtime('defineOverloads')}(this, ${literal(Object.fromEntries(table))});\n}\n`,
  ];
}

function ownType({ home, type }: Layout, translator: Translator): string {
  return type.arguments.length > 0 ? translator.scopeIn(home).text(type) : mark('instance', home.binaryName);
}

const TAKES: Readonly<Record<string, string>> = {
  number: 'int long double',
  string: 'string char decimal day enum constant',
  boolean: 'boolean',
  date: 'instant',
  list: 'array list set collection',
  object: 'map class bean',
  function: 'function',
  property: 'property',
};

function takesOf(
  { placed, translated }: ClassMethod,
  rivals: readonly ClassMethod[],
  { types, host }: Translator,
): unknown[] {
  const takes = placed.parameters.map((type, i) => {
    if (placed.method.parameters[i]!.isVariadic) return '...';
    const kind = types.kind(type);
    const library = types.line(type).find((each) => !each.class && /(Wrapper|Page)$/.test(each.type.name))?.type;
    if (library && kind !== 'other') return new Code(libraryClass(library, 'value'));
    const others = rivals
      .flatMap(({ placed: { parameters } }) => (parameters.length === placed.parameters.length ? [parameters[i]!] : []))
      .filter((other) => types.kind(other) === 'bean' && other.name !== type.name);
    const namesOf = (each: Type): string[] => [...host.propertiesOf(each.bound ?? each).keys()];
    // A bean with none of its subclasses' properties is of the class itself.
    if (kind === 'bean' && others.some((other) => !types.isAssignable(other, type))) {
      const shared = new Set(others.filter((other) => !types.isAssignable(other, type)).flatMap(namesOf));
      return namesOf(type).filter((name) => !shared.has(name));
    }
    return Object.keys(TAKES).find((each) => TAKES[each]!.split(' ').includes(kind)) ?? 'any';
  });
  return [...translated.needs.map(() => 'string'), ...takes];
}

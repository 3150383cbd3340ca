import { Code, propertyKey, type SourceFile } from '../../codegen';
import { Unsupported } from '../../java-reader/body/tokens';
import { placeOf, type JavaClass } from '../../java-reader/classes';
import { stringsIn } from '../../java-reader/search';
import { lastName, type Method } from '../../java-reader/syntax';
import { named, OBJECT, type Type } from '../../java-reader/types';
import { attempt, callNode, localName, present, type MethodContext, type Value } from '../../translator';
import { AnnotationReader, type Elements } from '../mappers/elements';
import { isValue, type Parameter } from '../mappers/signature';
import type { Translating } from './translation';

interface Provided {
  readonly method: Method;
  readonly owner: JavaClass;
  readonly parameters: readonly Parameter[];
}

/** The function for `@SelectProvider` and its like. `elements` are those of Java's annotation. */
export function translateProvider(
  elements: Elements,
  verb: string,
  member: Provided,
  file: SourceFile,
  migration: Translating,
): Code {
  const { translation, classes, report } = migration;
  const { method, owner } = member;
  const label = `${owner.path.join('.')}.${method.name}`;
  const [type = 'The default provider', given] = [elements.type ?? elements.value, elements.method] as (
    string | undefined
  )[];
  const provider = classes.get(type);
  const isResolver =
    provider && [...classes.ancestorNames(provider)].some((name) => lastName(name) === 'ProviderMethodResolver');
  const name = given ?? (isResolver ? method.name : 'provideSql');
  const found = provider ? translation.translator.layouts.methodsOf(named(provider.binaryName), name) : [];
  const failure = translation.placeholder(`The SQL provider of ${label}`);
  const advice = `In \`${file.path}\`, give \`@${verb}Provider\` a function that takes the method's arguments and returns the SQL; \`new SQL()\` is there as in Java. Until then a call fails.`;
  const [target] = found;
  if (!provider || !target) {
    report.add(
      'provider',
      placeOf(owner, method),
      `${type}.${name} builds the SQL of ${label}, and is not in the project.`,
      advice,
    );
    return new Code(translation.link(failure, file));
  }

  const outcome = attempt(translation.translator.scopeIn(provider), (scope) => {
    if (found.length > 1 || provider.syntax.methods.some((each) => each.name === 'resolveMethod'))
      throw new Unsupported(`several methods that may be ${name}`);
    const parameters = member.parameters
      .filter(isValue)
      .map((each) => ({ ...each, type: scope.types.complete(erased(each.type), owner) }));
    const values = parameters.map(({ name, type }): Value => ({ code: localName(name), type, isWide: true }));
    const labels = target.method.parameters.map(
      (each) => new AnnotationReader(target.owner, migration).one(each, 'Param')?.value as string | undefined,
    );
    const given = argumentsFor(target.method, target.parameters, labels, parameters, values, scope);
    const sql = scope.value(
      callNode(
        undefined,
        name,
        given.map((value) => scope.hold(value)),
      ),
    );
    const list = values.map((value) => `${value.code}: ${scope.text(value.type, 'in')}`).join(', ');
    return `(${list}) => ${present(sql)}`;
  });
  // Its `#{}` read the parameter's properties, as a statement's own do.
  const parents = classes.ancestorNames(provider);
  const writers = classes.entries().filter((each) => each.file === provider.file || parents.has(each.binaryName));
  const texts = writers.flatMap((each) => stringsIn(each, classes));
  migration.sql.push(texts.flatMap((text) => text.match(/#\{[^}]*\}/g) ?? []).join(' '));
  if ('code' in outcome) return new Code(translation.link(outcome.code, file));
  translation.report(
    'provider',
    target.owner,
    target.method,
    `${type}.${name} builds the SQL of ${label}.`,
    outcome.fault.replace(/, in [^,]*$/, (place) => (place.includes(`.${name} (`) ? '' : place)),
    advice,
  );
  return new Code(
    `\n${translation.sourceOf(target.owner, target.method, outcome.fault)}${translation.link(failure, file)}`,
  );
}

const erased = (type: Type): Type =>
  type.bound ? { ...type.bound, dimensions: type.dimensions } : { ...type, arguments: type.arguments.map(erased) };

/** As MyBatis hands a mapper's arguments on: as they are, as one map, or by name. */
function argumentsFor(
  target: Method,
  types: readonly Type[],
  labels: readonly (string | undefined)[],
  parameters: readonly Parameter[],
  values: readonly Value[],
  scope: MethodContext,
): Value[] {
  const foreign = types.find((type) => scope.types.kind(type) === 'other');
  if (foreign) throw new Unsupported(lastName(foreign.name));
  const [first] = parameters;
  const kind = first && scope.types.kind(first.type);
  const isLone = parameters.length === 1 && first!.label === undefined;
  const isCollection = isLone && /^(array|list|set|collection)$/.test(kind!);
  if (types.length === 0) return [];
  if (isLone && !isCollection && types.length === 1)
    return [
      scope.types.isAssignable(first!.type, types[0]!)
        ? values[0]!
        : { ...values[0]!, code: `(${values[0]!.code} as never)`, type: types[0]! },
    ];

  const byName = new Map(parameters.map(({ name, label = name }, i) => [label, values[i]!]));
  const more = isCollection
    ? ({ array: ['array'], list: ['collection', 'list'] }[kind as string] ?? ['collection'])
    : [];
  for (const name of more) byName.set(name, values[0]!);
  if (!isCollection)
    for (const [i, value] of values.entries()) byName.set(`param${i + 1}`, byName.get(`param${i + 1}`) ?? value);
  if (types.length === 1 && (scope.types.kind(types[0]!) === 'map' || types[0]!.name === OBJECT.name)) {
    const entries = [...byName].map(([name, { code }]) => (name === code ? name : `${propertyKey(name)}: ${code}`));
    return [
      {
        code: `({ ${entries.join(', ')} }${scope.text(types[0]!).endsWith('unknown>') ? '' : ' as never'})`,
        type: types[0]!,
        isSure: true,
      },
    ];
  }
  // Where Java is compiled without its parameters' names, those without @Param go by position.
  return target.parameters.map(({ name }, i) => {
    const value =
      byName.get(labels[i] ?? name) ??
      (labels[i] === undefined && parameters[i]?.label === undefined ? values[i] : undefined);
    if (!value) throw new Unsupported(`the argument ${labels[i] ?? name}, which the mapper's method does not have`);
    return value;
  });
}

import type { XmlElement } from '../../../base/xml';
import type { NestedSpec } from '../../../mapping/annotations';
import { Code, type DecoratorSpec, type MethodSpec, type SourceFile } from '../../codegen';
import { annotationOf } from '../../java-reader/annotations';
import { placeOf, type JavaClass } from '../../java-reader/classes';
import type { Method } from '../../java-reader/syntax';
import { named, OBJECT, type Type } from '../../java-reader/types';
import { noteReads } from '../models/note-reads';
import { plusDecorators } from '../plus/decorators';
import { notPorted } from '../stand-ins/not-ported';
import { translateProvider } from '../translation/providers';
import type { Translating } from '../translation/translation';
import { decorator, Decorators, pick, sqlOf } from './decorators';
import { AnnotationReader, listOf } from './elements';
import { isHandler, Signatures, type Parameter } from './signature';

/** A method of a mapper, with the types that it has there. */
export interface Member {
  readonly method: Method;
  /** The interface that declares it. */
  readonly owner: JavaClass;
  readonly parameters: readonly Parameter[];
  readonly returns: Type;
  /** It declares one of BaseMapper's methods again, and runs the built-in statement of this kind. */
  readonly builtIn?: 'select' | 'write' | undefined;
}

const VERBS = ['Select', 'Insert', 'Update', 'Delete'];

export const hasStatement = (method: Method): boolean =>
  VERBS.flatMap((verb) => [verb, `${verb}Provider`]).some((name) => annotationOf(method, name, `${name}.List`));

/** `element` is the method's statement in XML, if it has one. */
export function writeMethod(
  member: Member,
  element: XmlElement | undefined,
  file: SourceFile,
  migration: Translating,
): MethodSpec {
  const { method, owner } = member;
  const { models, report } = migration;
  const reader = new AnnotationReader(owner, migration);
  const [translator, signatures] = [new Decorators(reader, models), new Signatures(models, file)];
  const common = { name: method.name, comment: method.comment, parameters: signatures.parameters(member.parameters) };
  if (annotationOf(method, 'Flush')) {
    const returns = member.returns.name === 'void' ? 'void' : `${file.type('BatchResult')}[]`;
    return { ...common, decorators: [decorator('Flush')], returns: `Promise<${returns}>` };
  }

  const statements = statementsOf(member, reader, file, migration);
  const isMissing = statements.length === 0 && !element && !member.builtIn;
  const isSelect = isMissing
    ? !/^(int|long|boolean|void|java\.lang\.(Integer|Long|Boolean))$/.test(member.returns.name)
    : (element?.name ?? member.builtIn) === 'select' || statements.some(({ name }) => name.startsWith('Select'));
  const mapKey = reader.one(method, 'MapKey')?.value;
  const result = isSelect
    ? signatures.ofSelect(member.returns, mapKey !== undefined, member.parameters)
    : signatures.ofWrite(member.returns);
  if (isMissing) {
    const what = `${owner.path.join('.')}.${method.name} has no statement, in XML or in an annotation.`;
    report.add(
      'left-out',
      placeOf(owner, method),
      what,
      'A call fails, as in Java. Write the statement, or delete the method.',
    );
  }

  const isOne = result.kind === 'one' && statements.length > 0 && statements.every(({ name }) => name === 'Select');
  const implied = isOne
    ? 'one'
    : isSelect && statements.length > 0
      ? 'many'
      : isSelect || isMissing
        ? undefined
        : 'count';
  const written = statements.flatMap(({ arguments: [body] }) => (body instanceof Code ? [] : listOf<string>(body)));
  const sql = element ? migration.xml.sqlOf(element) : written.join(' ');
  noteReads(
    member.parameters.map(({ type }) => type),
    sql,
    migration,
  );
  const params = signatures.params(member.parameters, sql, element?.attributes.parameterType);
  const results = isSelect ? translator.ofResults(method) : [];
  const needsRowType = isSelect && (statements.length > 0 ? !annotationOf(method, 'ResultMap') : results.length > 0);
  const row = result.kind === 'void' ? handledRow(member, reader) : result.row;
  for (const { property, one, many } of listOf(results.find(({ name }) => name === 'Results')?.arguments[0])) {
    const { select, fetchType = migration.sources?.settings.lazyLoadingEnabled ? 'lazy' : 'eager' } = (one ??
      many ??
      {}) as NestedSpec;
    migration.sql.push(`\${${String(property)}}`);
    if (select && fetchType === 'lazy') models.markLazy(row.name, String(property));
  }
  const decorators = [
    ...plusDecorators(method, owner, migration),
    ...statements.map((each) =>
      result.kind === 'one' && each.name === 'Select' ? { ...each, name: 'SelectOne' } : each,
    ),
    ...(statements.length > 0 ? translator.ofStatement(method, isSelect) : []),
    ...(result.kind === 'map'
      ? [decorator('MapKey', mapKey)]
      : result.kind === implied
        ? []
        : [decorator('Returns', result.kind)]),
    ...(params.length > 0 ? [decorator('Params', ...params)] : []),
    ...(needsRowType ? [decorator('ResultType', models.javaType(row))] : []),
    ...results,
  ];
  return { ...common, decorators, returns: result.returns };
}

function handledRow({ method, parameters }: Member, reader: AnnotationReader): Type {
  const declared = reader.one(method, 'ResultType')?.value;
  return typeof declared === 'string'
    ? named(declared)
    : (parameters.find(({ type }) => isHandler(type))?.type.arguments[0] ?? OBJECT);
}

function statementsOf(
  member: Member,
  reader: AnnotationReader,
  file: SourceFile,
  migration: Translating,
): DecoratorSpec[] {
  const { method, owner } = member;
  const label = `${owner.path.join('.')}.${method.name}`;
  return VERBS.flatMap((verb) => [
    ...reader.all(method, verb).map((each) => {
      const spec = pick(each, 'databaseId affectData');
      if (each.value === undefined || listOf<unknown>(each.value).includes(undefined)) {
        return decorator(`${verb}Provider`, notPorted(`The SQL of ${label}`, file), spec);
      }
      migration.sql.push(listOf<string>(each.value).join(' '));
      return decorator(verb, sqlOf(each.value), spec);
    }),
    ...reader.all(method, `${verb}Provider`).map((each) => {
      const provider = translateProvider(each, verb, member, file, migration);
      return decorator(`${verb}Provider`, provider, pick(each, 'databaseId affectData'));
    }),
  ]);
}

import { SourceFile, writeMapperClass, type Export, type MapperSpec } from '../../codegen';
import { annotationOf } from '../../java-reader/annotations';
import { placeOf, type Ancestor, type JavaClass } from '../../java-reader/classes';
import { lastName } from '../../java-reader/syntax';
import { named, spell } from '../../java-reader/types';
import type { Migration } from '../migration';
import { isBaseMethod, type BaseMappers } from '../plus/base-mapper';
import { inheritedDataSource, plusDecorators } from '../plus/decorators';
import { PLUS } from '../plus/library';
import { baseClassOf, translateMembers, type DefaultMethod } from '../translation/default-methods';
import type { Translating } from '../translation/translation';
import { Decorators } from './decorators';
import { AnnotationReader } from './elements';
import { isValue } from './signature';
import { hasStatement, writeMethod, type Member } from './write-method';

export interface WrittenMapper extends Export {
  readonly file: SourceFile;
  readonly spec: MapperSpec;
  readonly java: JavaClass;
  /** The Java name of its entity, if it is a BaseMapper. */
  readonly entity: string | undefined;
  /** Its methods that have a body in Java, without those of a base class. */
  readonly defaults: readonly DefaultMethod[];
}

/**
 * Writes a mapper interface as a class. Inherited methods are written out with their type arguments filled in,
 * but for those of a parent with XML of its own: the class extends that one, and so finds its statements.
 */
export function writeMapper(
  java: JavaClass,
  exported: ReadonlyMap<string, Export>,
  bases: BaseMappers,
  migration: Translating,
): WrittenMapper {
  const { classes, xml, models, report, translation } = migration;
  const { name, from } = exported.get(java.binaryName)!;
  const file = new SourceFile(from, [name]);
  const line = classes.lineage(named(java.binaryName));
  const parent = line.slice(1).find(({ type }) => exported.has(type.name) && xml.statementsOf(type.name).length > 0);
  const parentsLine = parent ? classes.lineage(parent.type) : [];
  const inParent = new Set(
    parentsLine.flatMap((each) => each.class?.syntax.methods.map((method) => method.name) ?? []),
  );
  const entity = bases.entityIn(line);
  const notes: string[] = [];
  const overloads = new Map<string, Member[]>();

  for (const ancestor of line.filter(({ type }) => !parentsLine.some((each) => each.type.name === type.name))) {
    const isPorted = ancestor.class ?? (entity && ancestor === bases.libraryIn(line));
    if (!isPorted) notes.push(...reportLibrary(java, ancestor, file, migration));
    for (const member of membersOf(ancestor, migration)) {
      const { method, owner } = member;
      const label = `${owner.path.join('.')}.${method.name}`;
      if (method.body !== undefined) continue;
      if (!inParent.has(method.name)) {
        overloads.set(method.name, [...(overloads.get(method.name) ?? []), member]);
      } else if (hasStatement(method)) {
        const what = `${label} overrides a method of ${parent!.type.name} with SQL of its own.`;
        report.add(
          'left-out',
          placeOf(owner, method),
          what,
          `Put that SQL into XML of the namespace ${java.binaryName}.`,
        );
      }
    }
  }

  const base = parent && exported.get(parent.type.name)!;
  const { defaults, ...members } = translateMembers(java, file, translation);
  const spec: MapperSpec = {
    name,
    namespace: java.binaryName,
    extends: base ? file.value(base.name, base.from) : bases.parentOf(line, file, baseClassOf(java, file, translation)),
    decorators: [
      ...new Decorators(new AnnotationReader(java, migration), models).ofClass(java.syntax),
      ...plusDecorators(java.syntax, java, migration),
    ],
    methods: [...overloads].flatMap(([id, members]) => {
      const element = [java.binaryName, ...parentsLine.map(({ type }) => type.name)]
        .map((each) => xml.statement(each, id))
        .find(Boolean);
      // Declaring one of BaseMapper's again only narrows its types, unless an annotation changes how it runs.
      const isRepeat = ({ method, owner, parameters }: Member): boolean =>
        isBaseMethod(id, parameters.length) &&
        !hasStatement(method) &&
        plusDecorators(method, owner, migration).length === 0;
      if (entity && !element && members.every(isRepeat)) return [];
      const member = chooseOverload(members, migration);
      const isBuiltIn =
        entity && !element && !hasStatement(member.method) && isBaseMethod(id, member.parameters.length);
      if (!element && !hasStatement(member.method) && !isBuiltIn && !annotationOf(member.method, 'Flush'))
        report.failing.add(`${java.binaryName}.${id}`);
      const builtIn = isBuiltIn ? (/^(select|exists)/.test(id) ? 'select' : 'write') : undefined;
      const written = writeMethod({ ...member, builtIn }, element, file, migration);
      written.decorators = [
        ...inheritedDataSource(member.method, member.owner, java, migration),
        ...written.decorators,
      ];
      if (!entity || !isBaseMethod(id)) return written;
      const replaces = `${file.type('EntityMapper', PLUS)}<${models.typeScript(entity, file)}>['${id}']`;
      return { ...written, replaces };
    }),
    ...members,
    comment: java.syntax.comment,
    notes,
  };
  writeMapperClass(file, spec);
  return { name, from, file, spec, java, entity: entity?.name, defaults };
}

function membersOf({ class: owner, bindings }: Ancestor, migration: Migration): Member[] {
  if (!owner) return [];
  const { classes } = migration;
  const reader = new AnnotationReader(owner, migration);
  return owner.syntax.methods.map((method) => {
    const scope = classes.bind(method.typeParameters, owner, [], bindings);
    const parameters = method.parameters.map((parameter) => {
      const label = reader.one(parameter, 'Param')?.value as string | undefined;
      return { name: parameter.name, type: classes.resolve(parameter.type, owner, scope), label, optional: false };
    });
    return { method, owner, parameters, returns: classes.resolve(method.returns, owner, scope) };
  });
}

/** Overloads share one statement, and a class has one field for it. Those that differ by row bounds alone merge. */
function chooseOverload(members: readonly Member[], { report }: Migration): Member {
  const valuesOf = ({ parameters }: Member): string =>
    parameters
      .filter(isValue)
      .map(({ type }) => spell(type))
      .join(', ');
  const [chosen = members[0]!] = members.toSorted((a, b) => b.parameters.length - a.parameters.length);
  for (const member of members) {
    const isOverridden = member.owner !== chosen.owner && member.parameters.length === chosen.parameters.length;
    if (isOverridden || (valuesOf(member) === valuesOf(chosen) && spell(member.returns) === spell(chosen.returns)))
      continue;
    const what = `This overload of ${member.method.name} has no method. The one at line ${chosen.method.line} has its name.`;
    report.add('left-out', placeOf(member.owner, member.method), what, 'Call that one, or the statement by its id.');
  }
  const isShared = members.some((member) => valuesOf(member) === valuesOf(chosen) && member.parameters.every(isValue));
  const { method, owner } = members.find((member) => hasStatement(member.method)) ?? chosen;
  return {
    ...chosen,
    method,
    owner,
    parameters: chosen.parameters.map((each) => ({ ...each, optional: isShared && !isValue(each) })),
  };
}

function reportLibrary(java: JavaClass, { type }: Ancestor, file: SourceFile, { report, models }: Migration): string[] {
  if (type.name.startsWith('java.')) return [];
  const [entity] = type.arguments.map((argument) => models.javaType(argument));
  const examples = type.name.startsWith('tk.')
    ? ', such as selectByPrimaryKey and insertSelective,'
    : lastName(type.name) === 'BaseMapper'
      ? ', such as selectById and insert,'
      : '';
  const what = `${java.path.join('.')} extends ${spell(type)}. That library's methods${examples} have no SQL in the project.`;
  const advice = `Declare those that you call in \`${file.path}\`, with \`@Select\` and its like${entity ? `, or have \`batisjs generate\` write statements for the table of ${lastName(entity)}` : ''}.`;
  report.add('inherited', placeOf(java), what, advice);
  return [`Not ported: the methods of ${type.name}.`];
}

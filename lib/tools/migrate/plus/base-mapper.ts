import { stringLiteral, type SourceFile } from '../../codegen';
import { annotationOf } from '../../java-reader/annotations';
import { placeOf, type Ancestor } from '../../java-reader/classes';
import { lastName } from '../../java-reader/syntax';
import type { Type } from '../../java-reader/types';
import type { Migration } from '../migration';
import { PLUS } from './library';

const BASE_MAPPER = /^com\.(baomidou\.mybatisplus\..*\.Base|github\.yulichang\..*)Mapper$/;
const OTHER_LIBRARIES = /^(tk\.mybatis|com\.mybatisflex|io\.mybatis|java)\./;

/** BaseMapper's methods, with the numbers of parameters that each may have. */
const METHODS: Readonly<Record<string, readonly number[]>> = {
  insert: [1, 2],
  insertOrUpdate: [1, 2, 3],
  update: [1, 2],
  updateById: [1, 2],
  delete: [1],
  deleteById: [1, 2],
  deleteByIds: [1, 2],
  deleteBatchIds: [1],
  deleteByMap: [1],
  exists: [1],
  selectById: [1],
  selectByIds: [1, 2],
  selectBatchIds: [1, 2],
  selectByMap: [1, 2],
  selectOne: [1, 2],
  selectCount: [1],
  selectList: [1, 2, 3],
  selectMaps: [1, 2, 3],
  selectObjs: [1, 2],
  selectPage: [2],
  selectMapsPage: [2],
};

/** Whether BaseMapper has a method of this name and, if that is given, this many parameters. */
export function isBaseMethod(name: string, parameters?: number): boolean {
  return Object.hasOwn(METHODS, name) && (parameters === undefined || METHODS[name]!.includes(parameters));
}

/** Finds the mappers that extend BaseMapper, and writes what their classes extend. */
export class BaseMappers {
  constructor(private readonly migration: Migration) {}

  /** BaseMapper in a mapper's lineage, or a library's interface that extends it. */
  libraryIn(line: readonly Ancestor[]): Ancestor | undefined {
    return line.find(({ type, class: own }) => !own && (BASE_MAPPER.test(type.name) || this.#mayExtendIt(type)));
  }

  /** The entity of a mapper, where its class is in the project. */
  entityIn(line: readonly Ancestor[]): Type | undefined {
    const entity = this.libraryIn(line)?.type.arguments[0];
    return entity && !entity.bound && this.migration.classes.get(entity.name) ? entity : undefined;
  }

  /** The expression that the class of a mapper with an entity extends. `base` is the project's own base class. */
  parentOf(line: readonly Ancestor[], file: SourceFile, base?: string): string | undefined {
    const { models, report } = this.migration;
    const [entity, library] = [this.entityIn(line), this.libraryIn(line)];
    if (!entity || !library) return undefined;
    models.entities.add(entity.name);
    if (lastName(library.type.name) !== 'BaseMapper') {
      const isIt = ({ name }: { name: string }): boolean => lastName(name) === lastName(library.type.name);
      const user = line.find((each) => each.class?.syntax.interfaces.some(isIt))?.class;
      report.addOnce(
        'inherited',
        placeOf(user ?? line[0]!.class!),
        `Mappers that extend ${library.type.name} have BaseMapper's methods, and none that this library adds.`,
        'Declare those that you call in the mapper’s class, with `@Select` and its like.',
      );
    }
    if (base) return `${file.value('BaseMapper', PLUS)}(${stringLiteral(entity.name)}, ${base})`;
    return `${file.value('BaseMapper', PLUS)}<${models.typeScript(entity, file)}>(${stringLiteral(entity.name)})`;
  }

  /** An unknown library's generic mapper is taken to extend BaseMapper where its argument is marked as an entity. */
  #mayExtendIt({ name, arguments: [entity] }: Type): boolean {
    const { classes, project } = this.migration;
    if (!entity || !name.endsWith('Mapper') || OTHER_LIBRARIES.test(name)) return false;
    if (name === 'BaseMapper') return project.findInBuild(/mybatis-plus/) !== undefined;
    const declarations = classes
      .lineage(entity)
      .flatMap(({ class: own }) => (own ? [own.syntax, ...own.syntax.fields] : []));
    return declarations.some((each) => annotationOf(each, 'TableName', 'TableId'));
  }
}

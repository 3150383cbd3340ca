import type { ClassEntry, JavaClass } from '../../java-reader/classes';
import { named } from '../../java-reader/types';
import type { Migration } from '../migration';
import type { BaseMappers } from '../plus/base-mapper';

/** The base interfaces of MyBatis-Plus, tk.mybatis and their like. A `.*` import leaves only the simple name. */
const LIBRARY_MAPPER =
  /^(com\.baomidou\.|tk\.mybatis\.|com\.mybatisflex\.|com\.github\.yulichang\.|io\.mybatis\.|org\.mybatis\.|BaseMapper$)/;

const ANNOTATIONS = 'org.apache.ibatis.annotations.';
const MYBATIS_ANNOTATION = /(^|\.)(Mapper|CacheNamespace(Ref)?|(Select|Insert|Update|Delete)(Provider)?(\.List)?)$/;

/** The interfaces that have XML or MyBatis's annotations, and those that extend one. */
export function findMappers({ classes, xml, report, project }: Migration, bases: BaseMappers): JavaClass[] {
  const withXml = new Set(xml.namespaces().map((namespace) => classes.entry(namespace)));
  const hasSql = (entry: ClassEntry | undefined): boolean => {
    if (entry?.kind !== 'interface') return false;
    const { syntax } = entry;
    const isOfMyBatis = (written: string): boolean =>
      MYBATIS_ANNOTATION.test(written) &&
      (classes.resolveName(written, entry).startsWith(ANNOTATIONS) ||
        (classes.resolveName(written, entry) === written &&
          entry.file.outline.imports.some(({ name }) => name === `${ANNOTATIONS}*`)));
    return (
      withXml.has(entry) ||
      [syntax, ...syntax.methods].some((each) => each.annotations.some(({ name }) => isOfMyBatis(name)))
    );
  };
  const isMapper = (entry: ClassEntry): boolean =>
    hasSql(entry) ||
    [...classes.ancestorNames(entry)].some(
      (name) =>
        hasSql(classes.entry(name)) ||
        (!classes.entry(name) &&
          /Mapper$/.test(name) &&
          (LIBRARY_MAPPER.test(name) || bases.libraryIn(classes.lineage(named(entry.binaryName))))),
    );

  for (const namespace of xml.namespaces().filter((name) => classes.entry(name)?.kind !== 'interface')) {
    const [statement] = xml.statementsOf(namespace);
    if (!statement) continue;
    const advice = 'Call its statements by id, or through `session.getMapper(namespace)`.';
    const what = `The namespace ${namespace} has no Java interface, so it has no class.`;
    report.add('note', project.placeOf(statement.location), what, advice);
  }
  return (
    classes
      .entries()
      .filter((entry) => entry.kind === 'interface' && isMapper(entry))
      .flatMap(({ binaryName }) => classes.get(binaryName) ?? [])
      // A generic interface only lends its methods to those that extend it.
      .filter(({ binaryName, syntax }) => syntax.typeParameters.length === 0 || xml.statementsOf(binaryName).length > 0)
  );
}

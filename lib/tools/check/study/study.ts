import { builtInType } from '../../../jvm/types/built-in-types';
import type { JavaType } from '../../../jvm/types/java-type';
import type { MethodDeclaration } from '../../../mapping/annotations/declarations';
import type { SqlNode } from '../../../mapping/dynamic-sql/nodes';
import { SqlTemplate } from '../../../mapping/dynamic-sql/template';
import type { Statement } from '../../../mapping/mapper/statement';
import type { Environment } from '../../../runtime/config/create-environment';
import type { Project } from '../../project/project';
import { ParameterTypes } from './parameter-types';
import { ParameterUses } from './parameter-uses';
import { SqlWords } from './sql-words';

/** The Java type that a `jdbcType` suggests. */
const JDBC_TYPES: [RegExp, string][] = [
  [/^(TINYINT|SMALLINT|INTEGER)$/, 'int'],
  [/^BIGINT$/, 'long'],
  [/^(FLOAT|REAL|DOUBLE)$/, 'double'],
  [/^(NUMERIC|DECIMAL)$/, 'decimal'],
  [/^(BIT|BOOLEAN)$/, 'boolean'],
  [/CHAR$|CLOB$/, 'string'],
  [/^(DATE|TIMESTAMP.*)$/, 'date'],
  [/BINARY$|^BLOB$/, 'byte[]'],
];

/** What can be told about one statement without calling it. */
export class Study {
  /** Undefined when code gives the SQL call by call. */
  readonly template: SqlTemplate | undefined;
  readonly nodes: readonly SqlNode[];
  readonly sql: SqlWords;
  readonly parameter: ParameterUses;
  readonly types: ParameterTypes;
  readonly environment: Environment;

  constructor(
    readonly statement: Statement,
    readonly method: MethodDeclaration | undefined,
    private readonly project: Project,
  ) {
    const { environment } = project.configuration.mappers;
    this.environment = environment;
    this.template = statement.source instanceof SqlTemplate ? statement.source : undefined;
    this.nodes = this.template?.nodes ?? [];
    this.sql = new SqlWords(this.nodes, environment.syntax);
    this.parameter = new ParameterUses(this.nodes);
    this.types = new ParameterTypes(statement, method, environment);
  }

  /** The type at a path from the parameter: as it is declared, or else as the mapper files suggest. */
  typeAt(path: readonly string[]): { readonly type: JavaType; readonly isDeclared: boolean } | undefined {
    const { environment, catalog } = this.project.configuration.mappers;
    const { uses } = this.parameter;
    const { whole } = this.types;
    const placeholders = uses.flatMap((use) => (use.path.join() === path.join() && use.placeholder) || []);
    const javaType = placeholders.find((each) => each.javaType !== undefined)?.javaType;
    const isOnlyName = path.length === 1 && uses.every((use) => use.path.length === 0 || use.path.join() === path[0]);
    const isValue = whole?.kind === 'scalar' || whole?.kind === 'enum';
    const declared =
      this.types.at(path).type ??
      (javaType === undefined ? undefined : environment.types.resolve(javaType)) ??
      (isValue && isOnlyName ? whole : undefined);
    if (declared) return { type: declared, isDeclared: true };

    const owner = path.length > 0 ? this.types.at(path.slice(0, -1)).type : undefined;
    const maps = owner?.kind === 'bean' ? [...catalog.resultMaps.values()].filter(({ type }) => type === owner) : [];
    const mappings = maps.flatMap((map) => map.mappings.filter(({ property }) => property === path.at(-1)));
    const hints = [...placeholders, ...mappings];
    if (hints.some(({ typeHandler }) => typeHandler !== undefined)) return undefined;
    const jdbcType = hints.find((hint) => hint.jdbcType !== undefined)?.jdbcType;
    const type = mappings.find((each) => each.type?.kind === 'scalar')?.type ?? typeOfJdbcType(jdbcType);
    return type && { type, isDeclared: false };
  }
}

export function typeOfJdbcType(jdbcType: string | undefined): JavaType | undefined {
  const name = JDBC_TYPES.find(([pattern]) => pattern.test(jdbcType ?? ''))?.[1];
  return name === undefined ? undefined : builtInType(name);
}

/** Each statement, followed by its `<selectKey>`. */
export function studyAll(project: Project): Study[] {
  return [...project.configuration.mappers.catalog.statements.values()].flatMap((statement) =>
    [statement, statement.keys?.select ?? []]
      .flat()
      .map((each) => new Study(each, project.methods.get(statement.id), project)),
  );
}

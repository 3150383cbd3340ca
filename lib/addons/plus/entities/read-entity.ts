import { getProperty } from '../../../base/support/properties';
import { fillVariables } from '../../../base/support/variables';
import { simpleName } from '../../../jvm/types/built-in-types';
import type { BeanType } from '../../../jvm/types/java-type';
import type { FieldStrategy, Table, TableField, TableId } from '../../../jvm/types/table';
import type { LinkEnvironment } from '../../../mapping/mapper/link/link-environment';
import type { DbConfig } from '../../../runtime/config/plus-options';
import { isText, type Column, type Entity, type Field, type Key, type LogicDelete } from './entity';
import { formatted, underscored, withoutQuotes } from './names';

/** These come from annotations of their own. Any other key stands for a `@TableField`. */
const OTHER_ANNOTATIONS = ['logic', 'version', 'orderBy'];
const XML_ESCAPES: Record<string, string> = { lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" };

/** Works out an entity's table and columns by MyBatis-Plus's rules. */
export class EntityReader {
  readonly #table: Table;
  readonly #properties: Readonly<Record<string, string>>;

  constructor(
    private readonly name: string,
    private readonly type: BeanType,
    private readonly config: DbConfig,
    private readonly environment: LinkEnvironment,
  ) {
    this.#table = type.shape!.table!;
    this.#properties = type.shape!.properties!;
  }

  read(): Entity {
    const table = this.#table;
    const names = Object.keys(this.#properties).filter(
      (name) => this.#declared(name).exist !== false && !table.excludeProperty?.includes(name),
    );
    const { id } = table;
    const keyName = names.find((name) => (id ? name === id.property : id !== false && name.toLowerCase() === 'id'));
    const key = keyName === undefined ? undefined : this.#key(keyName, id || undefined);
    const fields = names.filter((name) => name !== keyName).map((name) => this.#field(name));
    const all = [...(key ? [key] : []), ...fields];
    const columns = new Map(all.map((column) => [column.property, column]));
    return {
      name: this.name,
      type: this.type,
      table: this.#tableName(),
      key,
      fields,
      columns,
      byColumnName: new Map(all.map((each) => [withoutQuotes(each.column).toLowerCase(), each])),
      logic: this.#logic(fields),
      version: fields.find(({ property }) => this.#declared(property).version),
      hasFills: { insert: fields.some(({ fills }) => fills.insert), update: fields.some(({ fills }) => fills.update) },
      order: this.#order(names.map((name) => columns.get(name)!)),
      resultMap: table.resultMap || undefined,
      autoResultMap: table.autoResultMap === true,
      keySequence: table.keySequence,
    };
  }

  #declared(property: string): TableField {
    const { fields = {} } = this.#table;
    return (Object.hasOwn(fields, property) && fields[property]) || {};
  }

  #tableName(): string {
    const { name, keepGlobalPrefix, schema } = this.#table;
    const { tablePrefix = '', tableFormat, tableUnderline = true, capitalMode } = this.config;
    const { variables } = this.environment;
    const simple = tableUnderline ? underscored(simpleName(this.type.name)) : simpleName(this.type.name);
    const derived = capitalMode ? simple.toUpperCase() : simple.replace(/^./, (first) => first.toLowerCase());
    const prefixed = name
      ? (keepGlobalPrefix ? tablePrefix : '') + fillVariables(name, variables)
      : tablePrefix + derived;
    const owner = schema ? fillVariables(schema, variables) : this.config.schema;
    return (owner ? `${owner}.` : '') + formatted(tableFormat, prefixed);
  }

  #key(property: string, id: TableId | undefined): Key {
    const { resultMap, autoResultMap } = this.#table;
    const column = id?.column || formatted(this.config.columnFormat, this.#columnName(property, id !== undefined));
    const needsAlias = !resultMap && !autoResultMap && !this.#mapsTo(column, property);
    return {
      ...this.#typed(property),
      column,
      selected: needsAlias ? `${column} AS ${property}` : column,
      idType: id?.type && id.type !== 'NONE' ? id.type : (this.config.idType ?? 'ASSIGN_ID'),
    };
  }

  #field(property: string): Field {
    const declared = this.#declared(property);
    const { config } = this;
    const keepsFormat =
      declared.keepGlobalFormat || Object.keys(declared).every((key) => OTHER_ANNOTATIONS.includes(key));
    const column = formatted(
      keepsFormat ? config.columnFormat : undefined,
      declared.column || this.#columnName(property, true),
    );
    const { resultMap, autoResultMap } = this.#table;
    const path = declared.property || property;
    const needsAlias = declared.property || (!resultMap && !autoResultMap && !this.#mapsTo(column, property));
    const strategy = (name: `${'insert' | 'update' | 'where'}Strategy`): FieldStrategy =>
      [declared[name], config[name]].find((each) => each !== undefined && each !== 'DEFAULT') ?? 'NOT_NULL';
    return {
      ...this.#typed(property),
      column,
      selected: needsAlias ? `${column} AS ${formatted(config.propertyFormat, path)}` : column,
      typeHandler: declared.typeHandler,
      jdbcType: declared.jdbcType === 'UNDEFINED' ? undefined : declared.jdbcType,
      path,
      isSelected: declared.select !== false,
      condition: unescaped(declared.condition) ?? '%s=#{%s}',
      update: unescaped(declared.update),
      strategies: {
        insert: strategy('insertStrategy'),
        update: strategy('updateStrategy'),
        where: strategy('whereStrategy'),
      },
      fills: { insert: declared.fill?.includes('INSERT') === true, update: declared.fill?.includes('UPDATE') === true },
    };
  }

  #typed(property: string): Pick<Column, 'property' | 'typeName' | 'type' | 'valueIn'> {
    const typeName = this.#properties[property]!;
    const valueIn = this.type.readers?.get(property) ?? ((entity: object) => getProperty(entity, property));
    return { property, typeName, type: this.environment.types.resolve(typeName), valueIn };
  }

  #columnName(property: string, mayUnderscore: boolean): string {
    const name = mayUnderscore && this.environment.settings.mapUnderscoreToCamelCase ? underscored(property) : property;
    return this.config.capitalMode ? name.toUpperCase() : name;
  }

  /** Whether automatic mapping finds the property by the column's name alone. */
  #mapsTo(column: string, property: string): boolean {
    const [name, wanted] = [withoutQuotes(column).toUpperCase(), property.toUpperCase()];
    return (
      name === wanted || (this.environment.settings.mapUnderscoreToCamelCase && name.replaceAll('_', '') === wanted)
    );
  }

  #logic(fields: readonly Field[]): LogicDelete | undefined {
    const { logicDeleteField, logicDeleteValue = 1, logicNotDeleteValue = 0 } = this.config;
    const field =
      fields.find(({ property }) => this.#declared(property).logic) ??
      fields.find(({ property }) => property === logicDeleteField && this.#declared(property).logic !== false);
    if (!field) return undefined;
    const { logic } = this.#declared(field.property);
    const { value = '', delval = '' } = typeof logic === 'object' ? logic : {};
    const literal = (own: string | number, global: string | number): string | undefined => {
      const written = String(own === '' ? global : own);
      if (/^null$/i.test(written)) return undefined;
      return isText(field.type) ? `'${written}'` : written;
    };
    const live = literal(value, logicNotDeleteValue);
    return {
      field,
      isLive: live === undefined ? `${field.column} IS NULL` : `${field.column}=${live}`,
      markDeleted: `${field.column}=${literal(delval, logicDeleteValue) ?? 'null'}`,
    };
  }

  #order(columns: readonly Column[]): string[] {
    const keys = columns.flatMap(({ property, column }) => {
      const { orderBy } = this.#declared(property);
      const { asc = false, sort = 32767 } = typeof orderBy === 'object' ? orderBy : {};
      return orderBy ? { sql: `${column} ${asc ? 'ASC' : 'DESC'}`, sort } : [];
    });
    return keys.sort((a, b) => a.sort - b.sort).map(({ sql }) => sql);
  }
}

/** Java puts these texts into XML, so they are written with its escapes. */
function unescaped(sql: string | undefined): string | undefined {
  return (
    sql?.replace(
      /<!\[CDATA\[(.*?)\]\]>|&(lt|gt|amp|quot|apos);/gs,
      (_, raw: string | undefined, name: string) => raw ?? XML_ESCAPES[name]!,
    ) || undefined
  );
}

import type { JavaType } from '../../../jvm/types/java-type';
import { typeOfColumn } from '../../types/jdbc-types';
import type { TypeRegistry } from '../../types/type-registry';
import type { ResultMap } from '../result-map';

// A generated mapper says `parameterType="map"` of several statements, and an Example says nothing of its values.
// Their types are those of the table's rows, which the mapper's BaseResultMap describes.

export function typeOfRowProperty(rows: ResultMap, name: string, types: TypeRegistry): JavaType | undefined {
  const mapping = rows.mappings.find(({ property }) => property === name);
  const usual = mapping?.jdbcType && !mapping.typeHandler ? typeOfColumn(mapping.jdbcType) : undefined;
  return types.propertyType(rows.type, name) ?? mapping?.type ?? usual;
}

/** The arguments that MyBatis Generator gives the statement of this id, with their types. */
export function generatedArguments(id: string, rows: ResultMap, types: TypeRegistry): [string, JavaType][] {
  if (/\.updateByExample(?:Selective|WithBLOBs)?$/.test(id)) return ['row', 'record'].map((name) => [name, rows.type]);
  if (!/\.(?:select|delete)ByPrimaryKey$/.test(id)) return [];
  return rows.mappings.flatMap(({ isId, property = '' }): [string, JavaType][] => {
    const type = isId ? types.propertyType(rows.type, property) : undefined;
    return type ? [[property, type]] : [];
  });
}

import { unknownJdbcType } from '../../../mapping/dynamic-sql/parameter-mapping';
import { JDBC_TYPES } from '../../../mapping/types/jdbc-types';
import type { ConfigElement } from './element';
import {
  MODEL_TYPES,
  SWITCHES,
  type ColumnOverride,
  type ColumnRule,
  type ModelType,
  type Renaming,
  type TableRule,
} from './settings';

export function readTable(table: ConfigElement, defaults: { modelType: ModelType; modelOnly: boolean }): TableRule {
  // Every name is quoted, and only % is a wildcard.
  table.accept('delimitIdentifiers', 'delimitAllColumns', 'escapeWildcards');
  const key = table.child('generatedKey');
  const [runtimeSchema, runtimeCatalog] = [table.text('runtimeSchema'), table.text('runtimeCatalog')];
  return {
    pattern: table.text('tableName')?.trim() ?? '',
    modelType: table.choice('modelType', MODEL_TYPES) ?? defaults.modelType,
    schema: table.text('schema'),
    catalog: table.text('catalog'),
    alias: readWord(table, 'alias'),
    domainObjectName: table.javaName('domainObjectName'),
    mapperName: table.javaName('mapperName'),
    disabled: SWITCHES.filter((name) => !table.flag(`enable${name}`, true)),
    modelOnly: table.flag('modelOnly') || defaults.modelOnly,
    useActualColumnNames: table.flag('useActualColumnNames'),
    ignoreQualifiers: table.flag('ignoreQualifiersAtRuntime'),
    runtimeSchema: runtimeSchema ?? runtimeCatalog,
    runtimeTableName: table.text('runtimeTableName'),
    generatedKey: key && {
      ...readColumn(key),
      statement: key.text('sqlStatement') ?? '',
      identity: key.flag('identity'),
    },
    tableRenaming: readRenaming(table.child('domainObjectRenamingRule')),
    columnRenaming: readRenaming(table.child('columnRenamingRule')),
    overrides: table.children('columnOverride').map(readOverride),
    ignored: table.children('ignoreColumn').map(readColumn),
    ignoredPatterns: table.children('ignoreColumnsByRegex').map((rule) => ({
      pattern: readPattern(rule, 'pattern', true),
      except: rule.children('except').map(readColumn),
    })),
    location: table.location,
  };
}

function readColumn(rule: ConfigElement): ColumnRule {
  return { column: rule.text('column') ?? '', exact: rule.flag('delimitedColumnName'), location: rule.location };
}

function readOverride(rule: ConfigElement): ColumnOverride {
  const jdbcType = rule.text('jdbcType');
  if (jdbcType !== undefined && !JDBC_TYPES.has(jdbcType)) rule.error(`This is an ${unknownJdbcType(jdbcType)}`);
  return {
    ...readColumn(rule),
    property: readWord(rule, 'property'),
    javaType: rule.text('javaType')?.trim(),
    jdbcType,
    typeHandler: rule.javaName('typeHandler'),
    generatedAlways: rule.flag('isGeneratedAlways'),
  };
}

function readWord(element: ConfigElement, key: string): string | undefined {
  const word = element.javaName(key);
  if (word?.includes('.')) element.error(`${key}="${word}" can't hold a dot.`);
  return word;
}

function readRenaming(rule: ConfigElement | undefined): Renaming | undefined {
  return rule && { search: readPattern(rule, 'searchString', false), replacement: rule.text('replaceString') ?? '' };
}

function readPattern(rule: ConfigElement, key: string, whole: boolean): RegExp {
  // JavaScript has no inline flags.
  const [, ignoresCase, source = ''] = /^(\(\?i\))?(.*)$/s.exec(rule.text(key) ?? '') ?? [];
  const flags = `${ignoresCase ? 'i' : ''}${source.includes('\\p{') ? 'u' : ''}`;
  try {
    return whole ? new RegExp(`^(?:${source})$`, flags) : new RegExp(source, `g${flags}`);
  } catch {
    rule.error(`${key}="${source}" is not a regular expression that JavaScript can read.`);
    return /$^/;
  }
}

import type { ElementRules } from '../../../base/xml';
import { SWITCHES } from './settings';

const children = ['property'];
const generator = { required: ['targetPackage'], optional: ['targetProject', 'type'], children };
const column = { required: ['column'], optional: ['delimitedColumnName'] };
const renaming = { required: ['searchString'], optional: ['replaceString'] };

/** What versions 1.3 to 2.0 of MyBatis Generator take. */
export const GRAMMAR: ElementRules = {
  generatorConfiguration: {
    children: ['properties', 'indentationConfiguration', 'javaMergeConfiguration', 'classPathEntry', 'context'],
  },
  properties: { optional: ['resource', 'url'] },
  indentationConfiguration: { optional: ['javaIndentType', 'javaIndentAmount', 'xmlIndentType', 'xmlIndentAmount'] },
  javaMergeConfiguration: { optional: ['lexicalPreserving', 'importSortStrategy', 'mergeStrategy'] },
  classPathEntry: { required: ['location'] },
  context: {
    required: ['id'],
    optional: ['defaultModelType', 'targetRuntime', 'introspectedColumnImpl'],
    children: `property plugin commentGenerator connectionFactory jdbcConnection javaTypeResolver javaModelGenerator
      modelGenerator sqlMapGenerator javaClientGenerator clientGenerator table`.split(/\s+/),
  },
  property: { required: ['name', 'value'] },
  plugin: { required: ['type'], children },
  commentGenerator: { optional: ['type'], children },
  connectionFactory: { optional: ['type'], children },
  jdbcConnection: { required: ['connectionURL'], optional: ['driverClass', 'userId', 'password'], children },
  javaTypeResolver: { optional: ['type'], children },
  javaModelGenerator: generator,
  modelGenerator: generator,
  sqlMapGenerator: generator,
  javaClientGenerator: { ...generator, optional: [...generator.optional, 'implementationPackage'] },
  clientGenerator: generator,
  table: {
    required: ['tableName'],
    optional: [
      ...`catalog schema alias domainObjectName mapperName sqlProviderName modelType escapeWildcards delimitIdentifiers
        delimitAllColumns selectByPrimaryKeyQueryId selectByExampleQueryId`.split(/\s+/),
      ...SWITCHES.map((name) => `enable${name}`),
    ],
    children: `property generatedKey domainObjectRenamingRule columnRenamingRule columnOverride ignoreColumn
      ignoreColumnsByRegex`.split(/\s+/),
  },
  generatedKey: { required: ['column', 'sqlStatement'], optional: ['identity', 'type'] },
  domainObjectRenamingRule: renaming,
  columnRenamingRule: renaming,
  columnOverride: {
    required: ['column'],
    optional: ['property', 'javaType', 'jdbcType', 'typeHandler', 'isGeneratedAlways', 'delimitedColumnName'],
    children,
  },
  ignoreColumn: column,
  ignoreColumnsByRegex: { required: ['pattern'], children: ['except'] },
  except: column,
};

import type { ElementRules } from '../../../base/xml';
import { JDBC_TYPES } from '../../../mapping/types/jdbc-types';

const withProperties = { required: ['type'], children: ['property'] };

export const CONFIG_GRAMMAR: ElementRules = {
  configuration: {
    children: [
      'properties',
      'settings',
      'typeAliases',
      'typeHandlers',
      'objectFactory',
      'objectWrapperFactory',
      'reflectorFactory',
      'plugins',
      'environments',
      'databaseIdProvider',
      'mappers',
    ],
  },
  properties: { optional: ['resource', 'url'], children: ['property'] },
  property: { required: ['name', 'value'] },
  settings: { children: ['setting'] },
  setting: { required: ['name', 'value'] },
  typeAliases: { children: ['typeAlias', 'package'] },
  typeAlias: { required: ['type'], optional: ['alias'] },
  typeHandlers: { children: ['typeHandler', 'package'] },
  typeHandler: { required: ['handler'], optional: ['javaType'], values: { jdbcType: [...JDBC_TYPES] } },
  objectFactory: withProperties,
  objectWrapperFactory: { required: ['type'] },
  reflectorFactory: { required: ['type'] },
  plugins: { children: ['plugin'] },
  plugin: { required: ['interceptor'], children: ['property'] },
  environments: { required: ['default'], children: ['environment'] },
  environment: { required: ['id'], children: ['transactionManager', 'dataSource'] },
  transactionManager: withProperties,
  dataSource: withProperties,
  databaseIdProvider: withProperties,
  mappers: { children: ['mapper', 'package'] },
  mapper: { optional: ['resource', 'url', 'class'] },
  package: { required: ['name'] },
};

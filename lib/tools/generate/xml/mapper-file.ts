import type { NamedTable } from '../model/name-tables';
import { fragmentsOf } from './fragments';
import { element } from './markup';
import { statementXml } from './statements';

const HEAD = [
  '<?xml version="1.0" encoding="UTF-8"?>',
  '<!DOCTYPE mapper PUBLIC "-//mybatis.org//DTD Mapper 3.0//EN" "https://mybatis.org/dtd/mybatis-3-mapper.dtd">',
  '<!-- Written by batisjs generate. Statements that you add are kept when it runs again. -->',
];

export function mapperXml(table: NamedTable): string {
  const statements = table.statements.map((statement) => statementXml(statement, table));
  const mapper = element('mapper', { namespace: table.java.mapper }, fragmentsOf(table), statements);
  return [...HEAD, ...mapper, ''].join('\n');
}

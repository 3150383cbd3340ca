import type { SourceFile } from '../../codegen';
import { classesWith, sitesIn } from '../../java/search';
import { lastName } from '../../java/syntax';
import type { Type } from '../../java/types';
import type { Migration } from '../migration';
import { hasCodes } from './enum-codes';

export const PLUS = 'batisjs/plus';

/** Release 2's Page, in the package `plugins`, is row bounds. */
const PAGE = /^com\.baomidou\.mybatisplus\.(core|extension)\..*\.(I?Page|PageDTO)$/;
const WRAPPER = /^com\.(baomidou|github\.yulichang)\..*Wrapper$/;
const OWN_WRAPPER = /^(Lambda)?(Query|Update)Wrapper$/;

export const isPlusPage = ({ name }: Type): boolean => PAGE.test(name);
export const isPlusWrapper = ({ name }: Type): boolean => WRAPPER.test(name);

/** The base of an entity that can save itself. It has no properties. */
export const isActiveRecord = ({ name }: Type): boolean => /^com\.baomidou\..*\.Model$/.test(name);

/** The TypeScript for a page or a wrapper, given that of its type arguments. */
export function plusType(type: Type, [row]: readonly string[], file: SourceFile): string | undefined {
  if (isPlusPage(type)) return `${file.type('Page', PLUS)}${row === undefined ? '' : `<${row}>`}`;
  if (!isPlusWrapper(type)) return undefined;
  const name = OWN_WRAPPER.test(lastName(type.name)) ? lastName(type.name) : 'Wrapper';
  return `${file.type(name, PLUS)}<${row === undefined || row === 'unknown' ? 'Record<string, unknown>' : row}>`;
}

/** Whether the application's factory is MyBatis-Plus's. Its mappers and models must have been written. */
export function usesPlus({ project, classes, sources, models }: Migration): boolean {
  return (
    models.entities.size > 0 ||
    sources?.plusProperties !== undefined ||
    project.findInBuild(/mybatis-plus[\w-]*-starter/) !== undefined ||
    classes.entries().some((entry) => entry.kind === 'enum' && hasCodes(entry, classes)) ||
    classesWith(/MybatisSqlSessionFactory/, classes)
      .flatMap((owner) => sitesIn('new', { owner }, classes))
      .some(({ node }) => /\bMybatisSqlSessionFactory(Bean|Builder)$/.test(node.type.name))
  );
}

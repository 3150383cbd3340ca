import type { SourceFile } from '../../codegen';
import { lastName } from '../../java-reader/syntax';
import type { Type } from '../../java-reader/types';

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

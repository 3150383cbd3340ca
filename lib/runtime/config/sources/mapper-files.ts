import { ConfigurationError, type Problems, type SourceLocation } from '../../../base/errors';
import { didYouMean } from '../../../base/support/suggest';
import { parseXml, peekRootName, readXmlFile, type XmlElement } from '../../../base/xml';
import { realPath } from './paths';
import type { MapperFile } from './types';

export const IBATIS_2 = 'is iBATIS 2, which MyBatis 3 and batisjs do not read.';

const SQL_MAP =
  `<sqlMap> ${IBATIS_2} Convert the file: <sqlMap> becomes <mapper>, #id# becomes #{id}, ` +
  'resultClass becomes resultType, and <isNotNull> and its like become <if>.';

/** The mapper files found so far, each read once. */
export class MapperFiles {
  readonly files: MapperFile[] = [];
  /** Real paths of the files that are mappers, or broken ones. */
  readonly #taken = new Set<string>();
  readonly #problems: Problems;

  constructor(problems: Problems) {
    this.#problems = problems;
  }

  addText(xml: string, file: string): void {
    const root = this.#problems.attempt(() => parseXml(xml, file));
    if (root) this.#accept({ root });
  }

  /** A file that was named by itself, and so has to be a mapper. */
  addFile(path: string): void {
    const real = realPath(path);
    if (this.#taken.has(real)) return;
    this.#taken.add(real);
    const root = this.#problems.attempt(() => readXmlFile(path));
    if (root) this.#accept({ root, path });
  }

  /** The files that a pattern matched, of which other XML is passed over. Says whether any is a mapper. */
  addMatches(paths: readonly string[]): boolean {
    return paths.filter((path) => this.#problems.attempt(() => this.#addMatch(path)) ?? true).length > 0;
  }

  namespaces(): string[] {
    return this.files.map(({ root }) => root.attributes.namespace ?? '');
  }

  #addMatch(path: string): boolean {
    const real = realPath(path);
    if (this.#taken.has(real)) return true;
    let root: XmlElement;
    try {
      root = readXmlFile(path);
    } catch (error) {
      if (!(error instanceof ConfigurationError)) throw error;
      const name = peekRootName(path);
      if (name === 'mapper' || name === 'sqlMap') throw error;
      const location: SourceLocation = { file: path, line: 1, column: 1 };
      if (name === undefined) this.#problems.warn('not-a-mapper', 'This file holds no XML, and is left out.', location);
      return false;
    }
    const isMisspelt = 'namespace' in root.attributes && didYouMean(root.name, ['mapper']) !== '';
    if (root.name !== 'mapper' && root.name !== 'sqlMap' && !isMisspelt) return false;
    this.#taken.add(real);
    this.#accept({ root, path });
    return true;
  }

  #accept(file: MapperFile): void {
    const { name, location } = file.root;
    if (name === 'mapper') this.files.push(file);
    else if (name === 'sqlMap') this.#problems.error('ibatis-2', SQL_MAP, location);
    else {
      const hint = name === 'configuration' ? ' Give this file as the config option.' : didYouMean(name, ['mapper']);
      this.#problems.error('not-a-mapper', `A mapper file starts with <mapper>, not <${name}>.${hint}`, location);
    }
  }
}

import { readFileSync, realpathSync } from 'node:fs';
import { join, posix, relative, sep } from 'node:path';
import iconv from 'iconv-lite';
import { globSync } from 'tinyglobby';
import { messageOf, Problems, type SourceLocation } from '../../base/errors';
import { isFolder } from '../../runtime/config/sources/paths';
import { readPropertiesFile } from '../../runtime/config/sources/properties-file';
import type { Place } from '../java-reader/faults';
import { JavaFile } from '../java-reader/java-file';
import { UsageError, type Progress } from '../terminal';
import { Build } from './build';
import type { Report } from './report';

/** A file that Java finds on its classpath. */
export interface Resource {
  /** Absolute. */
  readonly path: string;
  /** The classpath folder that it lies in. Absolute. */
  readonly root: string;
  /** Its module's folder in the output, from the resources folder. */
  readonly folder: string;
  /** Its copy, from the resources folder. */
  readonly target: string;
  /** The folder of its build file, from the project's root. */
  readonly module: string;
  /** It lies where a build takes resources from, and not among such files as a deployment's. */
  readonly isBuilt: boolean;
  /** The build file asks for its placeholders to be filled. */
  readonly isFiltered: boolean;
}

const BUILD_FILE = /(^|\/)(pom\.xml|build\.gradle(\.kts)?|libs\.versions\.toml)$/;
const NOT_SOURCE = /^((?!src\/)[^/]+\/)*?((target|build|out|bin)\/|src\/(test\w*|it|site|\w+Test)\/)/;
const STANDARD_LAYOUT = /^(?:(.*?)\/)??(src\/main\/[^/]+)\/(.+)$/;
/** As Eclipse lays a project out. */
const PLAIN_LAYOUT = /^(?:(.*?)\/)??(src|resources?|conf(?:ig)?|WebContent|WebRoot)\/(.+)$/;

/** The files of a Maven or Gradle tree, without its tests and what its build made. It is only read. */
export class Project {
  readonly root: string;
  readonly resources: readonly Resource[];
  readonly build: Build;
  /** From the root. */
  readonly #paths: readonly string[];
  readonly #buildFiles: ReadonlyMap<string, string>;

  /** `out` is absolute, and is passed over. */
  constructor(
    folder: string,
    out: string,
    private readonly report: Report,
  ) {
    if (!isFolder(folder)) throw new UsageError(`${folder} is not a folder. Name the root of a Java project.`);
    this.root = realpathSync(folder);
    const inOut = `${this.nameOf(out)}/`;
    const options = { cwd: this.root, ignore: ['**/node_modules/**'], followSymbolicLinks: false };
    this.#paths = globSync('**/*.{java,kt,groovy,xml,properties,yml,yaml,gradle,kts,toml}', options)
      .filter((path) => !NOT_SOURCE.test(path) && (!path.startsWith(inOut) || STANDARD_LAYOUT.test(path)))
      .sort();
    const builds = this.#paths.filter((path) => BUILD_FILE.test(path));
    this.#buildFiles = new Map(builds.map((path) => [path, this.#read(path)?.toString() ?? '']));
    this.build = new Build(this.#buildFiles, (path) =>
      this.#paths.includes(path) ? (new Problems().attempt(() => readPropertiesFile(join(this.root, path))) ?? []) : [],
    );
    this.resources = this.#findResources();
  }

  /** An absolute path as the report spells it. */
  nameOf(path: string): string {
    return relative(this.root, path).split(sep).join('/');
  }

  placeOf({ file, line }: Pick<SourceLocation, 'file' | 'line'>): Place {
    return { file: this.nameOf(file), line };
  }

  /** A resource's text as the build leaves it. An `@name@` in a Spring file is there to be filled in any case. */
  filtered(text: string, { path, module, isFiltered }: Resource): string {
    return isFiltered || !path.endsWith('.xml') ? this.build.filter(text, module, isFiltered) : text;
  }

  /** Where a build file first has this text. */
  findInBuild(pattern: RegExp): Place | undefined {
    for (const [file, text] of this.#buildFiles) {
      const line = text.split('\n').findIndex((each) => pattern.test(each)) + 1;
      if (line > 0) return { file, line };
    }
    return undefined;
  }

  readJava(progress: Progress): JavaFile[] {
    const builds = [...this.#buildFiles.values()].join('\n');
    const declared = /(?:sourceEncoding>|<encoding>|\.encoding\s*=\s*["'])\s*([\w-]+)/.exec(builds)?.[1];
    const encoding = declared && iconv.encodingExists(declared) && !/^utf/i.test(declared) ? declared : undefined;
    for (const file of this.#paths.filter((path) => /\.(kt|groovy)$/.test(path))) {
      if (!this.#read(file)?.includes('org.apache.ibatis')) continue;
      this.report.add('unreadable', { file, line: 1 }, 'This file uses MyBatis, but is not Java.', 'Port it by hand.');
    }
    const paths = this.#paths.filter((path) => /(?<!module-info|package-info)\.java$/.test(path));
    return paths.flatMap((path, i) => {
      progress.update('Reading Java files', i, paths.length);
      const bytes = this.#read(path);
      return bytes ? [new JavaFile(path, bytes, encoding)] : [];
    });
  }

  #findResources(): Resource[] {
    const folders = this.build.resourceFolders();
    const parts = this.#paths
      .filter((path) => /\.(xml|properties|ya?ml)$/.test(path) && !BUILD_FILE.test(path))
      .flatMap((path) => {
        const around = folders.filter((each) => path.startsWith(`${each.path}/`));
        const [declared] = around.toSorted((a, b) => b.path.length - a.path.length);
        const alternative = folders.find((each) => each.alternatives?.test(path));
        if (alternative && !path.startsWith(`${alternative.path}/`)) return [];
        const [, module = '', root = '', name = path] = declared
          ? [
              path,
              declared.module,
              posix.relative(declared.module, declared.path),
              path.slice(declared.path.length + 1),
            ]
          : (STANDARD_LAYOUT.exec(path) ?? PLAIN_LAYOUT.exec(path) ?? []);
        const isFiltered = around.some((each) => each.isFiltered(path.slice(each.path.length + 1)));
        return { path, module, root, name, isFiltered, isBuilt: declared !== undefined || STANDARD_LAYOUT.test(path) };
      });
    const hasModules = new Set(parts.filter(({ root }) => root !== '').map(({ module }) => module)).size > 1;
    const taken = new Set<string>();
    return parts.map(({ path, module, root, name, ...rest }) => {
      let folder = hasModules ? module.replaceAll('/', '-') || 'main' : '';
      // Two classpath folders of one module may hold the same name.
      if (taken.has(`${folder}/${name}`)) folder = [module, root].filter(Boolean).join('/').replaceAll('/', '-');
      taken.add(`${folder}/${name}`);
      const target = folder === '' ? name : `${folder}/${name}`;
      const place = { path: join(this.root, path), root: join(this.root, module, root), folder, target };
      return { ...place, module: this.build.moduleOf(path), ...rest };
    });
  }

  #read(file: string): Buffer | undefined {
    try {
      return readFileSync(join(this.root, file));
    } catch (error) {
      const what = `Can't read this file: ${messageOf(error)}.`;
      this.report.add('unreadable', { file, line: 1 }, what, 'If the mappers need it, mend that and migrate again.');
      return undefined;
    }
  }
}

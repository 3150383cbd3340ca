import { basename, relative, resolve } from 'node:path';
import { SourceFile, type Export } from './source-file';
import { projectAround } from './style';
import { Code, docComment, literal, stringLiteral } from './text';

export interface IndexSpec {
  /** The config file, as a path from the resources folder. */
  readonly config?: string;
  /** The files of `@PropertySource`, as paths from the resources folder. */
  readonly propertySources?: readonly string[];
  /** Paths from the resources folder. Absent, the folder itself is the classpath. */
  readonly classpath?: readonly string[];
  /** Mapper files, folders or globs, as paths from the resources folder. */
  readonly mapperFiles: readonly string[];
  readonly mapperClasses: readonly Export[];
  /** Shapes by Java name. A string is the name of a type to treat it as. */
  readonly types: ReadonlyMap<string, Export | string>;
  /** Further options, written by `literal`. An `Export` is imported by `file.value`. */
  readonly more?: (file: SourceFile) => Readonly<Record<string, unknown>>;
  /** Files whose exports index.ts passes on. */
  readonly exports: readonly string[];
  /** Passed on by name: under tsx, an ES module can't import what a CommonJS one has from `export *`. */
  readonly namedExports?: readonly Export[];
  readonly comment?: string;
}

/** index.ts, which exports `options` for `createSqlSessionFactory`. It needs the file of `writeResources`. */
export function writeIndex(spec: IndexSpec, file = new SourceFile('index.ts', ['options'])): SourceFile {
  const resource = (path: string): Code =>
    new Code(`${file.value('resource', 'resource.ts')}(${path === '' ? '' : stringLiteral(path)})`);
  const imported = ({ name, from }: Export): Code => new Code(file.value(name, from));
  const types = [...spec.types].map(
    ([name, type]) => [name, typeof type === 'string' ? type : imported(type)] as const,
  );
  const options = {
    config: spec.config === undefined ? undefined : resource(spec.config),
    propertySources: spec.propertySources?.length ? spec.propertySources.map(resource) : undefined,
    classpath: spec.classpath?.length === 0 ? undefined : (spec.classpath ?? ['']).map(resource),
    mappers: [...spec.mapperFiles.map(resource), ...spec.mapperClasses.map(imported)],
    types: Object.fromEntries(types),
    ...spec.more?.(file),
  };
  if (spec.namedExports?.length) file.exportNamed(spec.namedExports);
  if (spec.exports.length > 0) file.exportAll(spec.exports);
  const comment = docComment(spec.comment ?? 'Give these to `createSqlSessionFactory`.');
  file.add(`${comment}export const options = ${literal(options)} satisfies ${file.type('FactoryOptions')};`);
  return file;
}

/**
 * resource.ts, which finds the resources of the output folder `out` from any working folder, compiled or not. `sample`
 * is one of their files.
 */
export function writeResources(out: string, sample = ''): SourceFile {
  const file = new SourceFile('resource.ts', ['resource']);
  file.value('existsSync', 'node:fs');
  for (const name of ['dirname', 'join']) file.value(name, 'node:path');
  file.value('fileURLToPath', 'node:url');
  file.add(`
/** Where the XML lives, from the root of the project. */
const FOLDER = ${literal([...pathInProject(resolve(out)), 'resources'].join('/'))};
/** A file in it, which tells it from another folder of that name. */
const SAMPLE = ${literal(sample)};

/** Neither \`__dirname\` nor \`import.meta\` compiles as both CommonJS and an ES module, so this asks the stack. */
function thisFolder(): string {
  const { prepareStackTrace } = Error;
  Error.prepareStackTrace = (_error, sites) => sites[0]?.getFileName();
  const file = String(new Error().stack);
  Error.prepareStackTrace = prepareStackTrace;
  return dirname(file.startsWith('file:') ? fileURLToPath(file) : file);
}

/** A compiler or bundler copies no XML. So this looks beside itself, then above itself, and last in the working folder. */
function findFolder(): string {
  const steps = FOLDER.split('/');
  const starts = [thisFolder()];
  for (const start of starts) if (dirname(start) !== start) starts.push(dirname(start));
  starts.push(process.cwd());
  const candidates = starts.flatMap((start) => steps.map((_, i) => join(start, ...steps.slice(i))));
  const found =
    candidates.find((path) => existsSync(join(path, SAMPLE))) ??
    starts.map((start) => join(start, FOLDER)).find((path) => existsSync(path));
  // A bundle may carry the files in the \`files\` option, which names them from the working folder.
  return found ?? join(process.cwd(), FOLDER);
}

const folder = findFolder();

/** The absolute path of a mapper or config file. */
export function resource(path = ''): string {
  return join(folder, path);
}`);
  return file;
}

/** The folders from the nearest package.json down to `out`. */
function pathInProject(out: string): string[] {
  const root = projectAround(out);
  return root === undefined ? [basename(out)] : relative(root, out).split(/[\\/]/).filter(Boolean);
}

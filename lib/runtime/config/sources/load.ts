import type { Problem, Problems, SourceLocation } from '../../../base/errors';
import { SettingsReader } from '../../../base/settings/read-settings';
import { embedded } from '../../../base/support/embedded-files';
import { splitTokens } from '../../../base/support/tokens';
import { JDBC_TYPES } from '../../../mapping/types/jdbc-types';
import { remoteScheme, type Classpath } from './classpath';
import { MapperFiles } from './mapper-files';
import { readPropertiesFile } from './properties-file';
import type { SpringEnvironment } from './spring/spring-properties';
import type { DeclaredDataSource, SourceOptions, Sources } from './types';

/** One reading of the files and options: what every reader needs, and the sources that they fill in. */
export class Load {
  readonly sources: Sources;
  readonly settings: SettingsReader;
  readonly mappers: MapperFiles;
  /** The `properties` option, which wins over every file. */
  readonly givenProperties: ReadonlyMap<string, string>;
  /** Packages of mapper interfaces. They are searched last, since their files may be named in other ways too. */
  readonly mapperPackages: { name: string; location: SourceLocation }[] = [];
  /** Options that only some kinds of file give a meaning. */
  readonly usedOptions = new Set<'environment' | 'profiles' | 'propertySources'>();
  /** Set by the reader of a Spring file. */
  spring: SpringEnvironment | undefined;

  constructor(
    readonly options: SourceOptions,
    readonly classpath: Classpath,
    readonly problems: Problems,
  ) {
    this.settings = new SettingsReader(JDBC_TYPES, problems);
    Object.assign(this.settings.settings, options.defaultSettings);
    this.mappers = new MapperFiles(problems);
    const given = Object.entries(options.properties ?? {}).filter(([, value]) => value !== undefined && value !== null);
    this.givenProperties = new Map(given.map(([name, value]) => [name, String(value)]));
    const files = embedded();
    this.sources = {
      settings: this.settings.settings,
      variables: this.givenProperties,
      typeAliases: [],
      aliasPackages: [],
      typeHandlers: [],
      typeHandlerPackages: [],
      plugins: [],
      namedDataSources: new Map(),
      switchedOff: new Set(),
      transactionManager: 'JDBC',
      mapperFiles: this.mappers.files,
      mapperClasses: [],
      readProperties: (resource) =>
        files.during(() => {
          const path = classpath.findFile(resource);
          return path === undefined
            ? undefined
            : new Map(readPropertiesFile(path).map(({ name, value }) => [name, value]));
        }),
    };
  }

  /** Whether the file's data source is of any use. */
  get readsDataSource(): boolean {
    return !this.options.hasDataSource || this.options.inheritsDataSource === true;
  }

  /** The path of a classpath resource or `file:` URL. Reports it when there is none. */
  requireFile(resource: string, location: SourceLocation | undefined): string | undefined {
    if (this.refusesRemote(resource, location)) return undefined;
    const path = this.classpath.findFile(resource);
    if (path !== undefined) return path;
    this.problems.error(
      'missing-file',
      `Can't find ${resource}. ${this.classpath.describeSearch(resource)}`,
      location,
      resource,
    );
    return undefined;
  }

  /** A mapper interface brings the XML file of its own name, if there is one. */
  addMapperClass(name: string, location: SourceLocation): void {
    const path = this.classpath.findFile(`${name.replaceAll('.', '/')}.xml`);
    if (path === undefined) this.sources.mapperClasses.push({ name, location });
    else this.mappers.addFile(path);
  }

  refusesRemote(resource: string, location: SourceLocation | undefined): boolean {
    const scheme = remoteScheme(resource);
    if (scheme === undefined) return false;
    const message = `Only file: URLs are read, not ${scheme}:. Loading makes no network call, so copy the file here.`;
    this.problems.error('remote-url', message, location);
    return true;
  }

  /** As in Java, a variable with no value does not stop the load: `render` needs no data source. */
  declareDataSource(dataSource: DeclaredDataSource): void {
    if (this.options.hasDataSource) return void (this.sources.replacedDataSource = dataSource);
    this.sources.dataSource = dataSource;
    for (const [property, value] of dataSource.properties) {
      const { texts, tokens } = splitTokens(value, '${');
      // Within a longer password, `${` is more likely part of the secret.
      if (/pass|pwd|secret/i.test(property) && texts.join('') !== '') continue;
      for (const token of tokens) {
        const name = token.split(':')[0];
        const advice = token.includes(':')
          ? 'A default needs the property org.apache.ibatis.parsing.PropertyParser.enable-default-value set to true.'
          : 'Set it in the properties option or as an environment variable.';
        const message = `The data source's ${property} uses \${${name}}, which has no value. ${advice}`;
        const { location } = dataSource.origins?.get(property) ?? dataSource;
        this.problems.warn('unresolved-variable', message, location, property);
      }
    }
  }
}

/** Whether the problem is that a variable in the data source's password has no value. */
export const lacksPassword = ({ rule, subject = '' }: Problem): boolean =>
  rule === 'unresolved-variable' && subject.startsWith('pass');

import { basename, dirname, extname, join, resolve, sep } from 'node:path';
import { isClasspathLocation } from '../classpath';
import type { Load } from '../load';
import { findFiles, findFolders, isFolder, resolvePath } from '../paths';
import { ConfigData, type LocationGroup } from './config-data';
import { ConfigLocations, filesNamed, type ConfigLocation } from './config-locations';
import type { SpringProperties } from './spring-properties';

/** What Maven and Gradle put at the top of the jar. */
const JAR = 'src/main/resources';

/** A place that Spring would read, and that is not read since it may be another program's. */
export interface PassedOver {
  readonly location: ConfigLocation;
  /** In Spring, its files would win over the config. */
  readonly wouldWin: boolean;
}

/** Where Spring Boot would look for the files of the application that a config file belongs to. */
export class ConfigSearch {
  readonly data: ConfigData;
  /** The last wins. */
  readonly levels: (() => LocationGroup[])[] = [];
  /** The profile whose file the config is. */
  readonly ownProfile: string | undefined;
  readonly passedOver: PassedOver[] = [];
  readonly #home: string;
  readonly #names: readonly string[];
  readonly #locations: ConfigLocations;
  readonly #load: Load;

  /** `properties` has no file yet. The keys that say which files to read count only outside them. */
  constructor(path: string, properties: SpringProperties, load: Load) {
    const { home, name, ownProfile } = applicationOf(path, load);
    this.ownProfile = ownProfile;
    this.#home = home;
    this.#load = load;
    const locations = (this.#locations = new ConfigLocations(home, load));
    const names = (this.#names = this.#chooseNames(name, properties));
    const data = (this.data = new ConfigData(properties, locations, names, load));
    const add = (group: LocationGroup): void => void this.levels.push(() => [group]);

    if (name === 'application' && properties.flag('spring.cloud.bootstrap.enabled') !== false) {
      add(this.#packaged(['bootstrap']));
    }
    const replacing = properties.list('spring.config.location');
    // Where none of them is there, that is reported, and the config that was named is the best that is left.
    if (!replacing.some((entry) => data.groupOf(entry).some(({ missing }) => missing === undefined))) {
      const isUsual = filesNamed(dirname(path), basename(path, extname(path))).includes(path);
      add(isUsual ? this.#packaged(names) : [locations.exactly(path), ...this.#packaged(names).map(profilesOnly)]);
      const outside = load.options.ignoresWorkingFolder ? undefined : this.#workingFolder(names);
      if (outside && standsForWorkingFolder(path, home)) add([outside]);
      else if (outside) this.passedOver.push({ location: outside, wouldWin: true });
      if (outside && home === resolve()) {
        const inJar = locations.inFolders([resolve(JAR), resolve(JAR, 'config')], names);
        this.passedOver.push({ location: inJar, wouldWin: false });
      }
    }
    for (const entry of [...replacing, ...properties.list('spring.config.additional-location')]) {
      this.levels.push(() => [data.groupOf(entry)]);
    }
    const imports = properties.list('spring.config.import');
    this.levels.push(() => imports.map((entry) => data.groupOf(entry)));
  }

  propertySources(): LocationGroup[] {
    const load = this.#load;
    load.usedOptions.add('propertySources');
    return (load.options.propertySources ?? [])
      .flatMap((each) => (isClasspathLocation(each) ? (load.requireFile(each, undefined) ?? []) : resolvePath(each)))
      .map((file) => [this.#locations.exactly(file)]);
  }

  profilesWithFiles(): string[] {
    return this.#names.flatMap((name) =>
      findFiles(join(this.#home, `{,config/}${name}-*`)).map((path) =>
        basename(path, extname(path)).slice(name.length + 1),
      ),
    );
  }

  #chooseNames(own: string, properties: SpringProperties): string[] {
    const entries = properties.list('spring.config.name');
    const names = entries.map(({ value }) => value);
    if (!entries[0]) return [own];
    const isElsewhere = ['location', 'additional-location'].some((key) => properties.written(`spring.config.${key}`));
    const usual = [...this.#packaged(names), this.#workingFolder(names)];
    if (isElsewhere || usual.some((location) => location.resources().length > 0)) return names;
    const message = `spring.config.name is ${names.join()}, but no file has that name, so the config's own is used.`;
    this.#load.problems.warn('missing-file', message, entries[0].location);
    return [own];
  }

  #packaged(names: readonly string[]): LocationGroup {
    return [this.#locations.onClasspath('', names), this.#locations.onClasspath('config', names)];
  }

  #workingFolder(names: readonly string[]): ConfigLocation {
    const mounted = isFolder(resolve('config')) ? findFolders(resolve('config/*')) : [];
    return this.#locations.inFolders([resolve(), resolve('config'), ...mounted], names);
  }
}

/** The application that a file belongs to: the top of its classpath, and the name of its files. */
function applicationOf(path: string, { classpath }: Load): { home: string; name: string; ownProfile?: string } {
  const folder = dirname(path);
  const home = basename(folder) === 'config' && classpath.folders.includes(dirname(folder)) ? dirname(folder) : folder;
  const ownName = basename(path, extname(path));
  // A profile's file holds only what differs, so naming it means the application under that profile.
  const hasApplication = [folder, home].some((each) => filesNamed(each, 'application').length > 0);
  const match = hasApplication ? /^(?:application|bootstrap)(?:-(.+))?$/.exec(ownName) : null;
  return match ? { home, name: 'application', ...(match[1] && { ownProfile: match[1] }) } : { home, name: ownName };
}

/**
 * Spring lets the working folder's files win over those in the jar. A config that lies elsewhere may be a test's, and
 * the working folder's file must not send that to the real database.
 */
function standsForWorkingFolder(path: string, home: string): boolean {
  return dirname(path) === resolve() || (home.startsWith(resolve() + sep) && home.endsWith(join(JAR)));
}

function profilesOnly(location: ConfigLocation): ConfigLocation {
  return { resources: (profile) => (profile === undefined ? [] : location.resources(profile)) };
}

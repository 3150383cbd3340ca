import { basename, dirname, extname, join, resolve, sep } from 'node:path';
import { Problems } from '../../../errors';
import { isClasspathLocation } from '../classpath';
import type { Load } from '../load';
import { findFolders, isFolder, resolvePath } from '../paths';
import type { Property } from '../properties-file';
import { ConfigData, type LocationGroup } from './config-data';
import { ConfigLocations, filesNamed, type ConfigLocation } from './config-locations';
import { isDataLayerKey } from './keys';
import { activeProfiles, profileNames, profilesInConditions, withIncluded } from './profiles';
import { listIn, SpringProperties } from './spring-properties';

export function isBootFile(path: string): boolean {
  return /\.(?:ya?ml|properties)$/i.test(path);
}

/** Reads an `application.yml` or `.properties`, and all that Spring Boot would read with it. */
export function readBootFiles(path: string, load: Load): SpringProperties {
  const origin = { file: path, line: 1, column: 1 };
  const properties = new SpringProperties(load.givenProperties, origin);
  const { home, name, ownProfile } = applicationOf(path, load);
  const locations = new ConfigLocations(home, load);

  // These four say which files to read, so they count only where they come from outside the files.
  const [givenNames, replacing, additional, imports] = ['name', 'location', 'additional-location', 'import'].map(
    (key) => properties.list(`spring.config.${key}`),
  ) as [Property[], Property[], Property[], Property[]];
  const names = givenNames.length > 0 ? givenNames.map(({ value }) => value) : [name];
  const data = new ConfigData(properties, locations, names, load);

  const packaged = (each: readonly string[]): LocationGroup => [
    locations.atTop(each),
    locations.inFolders([join(home, 'config')], each),
  ];
  const mounted = isFolder(resolve('config')) ? findFolders(resolve('config/*')) : [];
  const outside = locations.inFolders([resolve(), resolve('config'), ...mounted], names);
  const readsOutside = !load.options.ignoresWorkingFolder && standsForWorkingFolder(path, home);
  const isUsual = filesNamed(dirname(path), basename(path, extname(path))).includes(path);
  const usual = [isUsual ? packaged(names) : [locations.exactly(path), ...packaged(names).map(profilesOnly)]];
  if (readsOutside) usual.push([outside]);

  load.usedOptions.add('propertySources');
  const propertySources = (load.options.propertySources ?? [])
    .flatMap((each) => (isClasspathLocation(each) ? (load.requireFile(each, undefined) ?? []) : resolvePath(each)))
    .map((file) => [locations.exactly(file)]);
  const hasBootstrap = name === 'application' && properties.flag('spring.cloud.bootstrap.enabled') !== false;
  const levels = [
    ...(hasBootstrap ? [() => [packaged(['bootstrap'])]] : []),
    ...(replacing.length > 0 ? [] : usual.map((group) => () => [group])),
    ...[...replacing, ...additional].map((entry) => () => [data.groupOf(entry)]),
    () => imports.map((entry) => data.groupOf(entry)),
  ];

  const chosen = [...(load.options.profiles ?? []), ...(ownProfile === undefined ? [] : [ownProfile])];
  data.read(levels);
  const included = data.documents.toReversed().flatMap(({ lookUp }) => listIn(lookUp, 'spring.profiles.include'));
  let profiles = activeProfiles(properties, chosen, load, properties.split(included));
  for (let known = -1; known < profiles.length;) {
    known = profiles.length;
    data.read([() => propertySources, ...levels], profiles);
    profiles = withIncluded(profiles, data.documents, properties, load);
  }
  load.spring = { properties, profiles };

  data.reportImports();
  reportUnknownProfiles(chosen, data, path, load);
  reportLateProfiles(data, properties, profiles, load);
  if (givenNames[0] && data.documents.length === 0) {
    load.problems.error('missing-file', `spring.config.name is ${names.join()}, and no file has that name.`, origin);
  }
  if (!readsOutside && !load.options.ignoresWorkingFolder && replacing.length === 0) {
    reportUnread(outside, data, properties, profiles, load);
  }
  return properties;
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
  return dirname(path) === resolve() || (home.startsWith(resolve() + sep) && home.endsWith(join('src/main/resources')));
}

function profilesOnly(location: ConfigLocation): ConfigLocation {
  return { resources: (profile) => (profile === undefined ? [] : location.resources(profile)) };
}

function reportUnknownProfiles(chosen: readonly string[], data: ConfigData, path: string, load: Load): void {
  for (const profile of chosen) {
    const isGroup = load.spring!.properties.list(`spring.profiles.group.${profile}`).length > 0;
    if (profile === 'default' || isGroup || data.mentioned.has(profile)) continue;
    if (profilesInConditions(load).includes(profile)) continue;
    load.problems.warn('unknown-profile', `No file or document beside ${path} is for the profile "${profile}".`);
  }
}

function reportLateProfiles(data: ConfigData, properties: SpringProperties, profiles: string[], load: Load): void {
  for (const { lookUp } of data.documents.filter(({ profile }) => profile !== undefined)) {
    const named = properties.split(listIn(lookUp, 'spring.profiles.active'));
    const other = profileNames(named, load).find((profile) => !profiles.includes(profile));
    if (other === undefined) continue;
    const message = `spring.profiles.active has no effect in a profile's own settings, so "${other}" is not active. Name it in the profiles option.`;
    load.problems.warn('ignored-property', message, named[0]!.location);
  }
}

/** Warns of each file in the working folder with which Spring would have come to another value. */
function reportUnread(
  outside: ConfigLocation,
  data: ConfigData,
  properties: SpringProperties,
  profiles: readonly string[],
  { problems }: Load,
): void {
  const entries = data.documents.flatMap((document) => document.entries).filter(({ name }) => isDataLayerKey(name));
  const differs = ({ name, value }: Property): boolean =>
    (isDataLayerKey(name) || entries.some((each) => each.value.includes(`\${${name}`))) &&
    properties.written(name)?.value !== value;
  for (const resource of [undefined, ...profiles].flatMap((profile) => outside.resources(profile))) {
    if (data.hasRead(resource)) continue;
    const advice =
      'To read it, name its folder in the property spring.config.additional-location. ' +
      'To leave it out, name only the files to read in spring.config.location.';
    const unreadable = { name: 'anything', location: { file: resource.path!, line: 1, column: 1 } };
    const found = new Problems().attempt(() => resource.read().flat());
    const entry = found ? found.find(differs) : unreadable;
    if (!entry) continue;
    const message = `Spring would read this file of the working folder, where it may set ${entry.name}. It is not read, since the config lies elsewhere.`;
    problems.warn('unread-file', `${message} ${advice}`, entry.location);
  }
}

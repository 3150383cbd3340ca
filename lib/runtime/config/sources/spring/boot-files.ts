import { Problems } from '../../../../base/errors';
import { LIMITS } from '../../../../base/support/limits';
import type { Load } from '../load';
import type { Property } from '../properties-file';
import type { ConfigData } from './config-data';
import { ConfigSearch, type PassedOver } from './config-search';
import { isDataLayerKey } from './keys';
import { activeProfiles, profileNames, profilesInConditions, withIncluded } from './profiles';
import { listIn, SpringProperties } from './spring-properties';

export function isBootFile(path: string): boolean {
  return /\.(?:ya?ml|properties)$/i.test(path);
}

/** Reads an `application.yml` or `.properties`, and all that Spring Boot would read with it. */
export function readBootFiles(path: string, load: Load): SpringProperties {
  const properties = new SpringProperties(load.givenProperties, { file: path, line: 1, column: 1 });
  const search = new ConfigSearch(path, properties, load);
  const { data, levels, ownProfile } = search;
  const chosen = [...(load.options.profiles ?? []), ...(ownProfile === undefined ? [] : [ownProfile])];

  data.read(levels);
  const included = data.documents.toReversed().flatMap(({ lookUp }) => listIn(lookUp, 'spring.profiles.include'));
  let profiles = activeProfiles(properties, chosen, load, properties.split(included));
  // Spring reads these too late for them to name a profile.
  const propertySources = search.propertySources();
  for (let known = -1, round = 0; known < profiles.length && round < LIMITS.elementDepth; round++) {
    known = profiles.length;
    data.read([() => propertySources, ...levels], profiles);
    profiles = withIncluded(profiles, data.documents, properties, load);
  }
  load.spring = { properties, profiles };

  data.reportImports();
  reportUnknownProfiles(chosen, data, path, load);
  reportMisspeltProfiles(
    profiles.filter((profile) => !chosen.includes(profile)),
    search,
    properties,
    load,
  );
  reportLateProfiles(data, properties, profiles, load);
  for (const place of search.passedOver) reportUnread(place, data, properties, profiles, load);
  return properties;
}

/** A profile may well have no file, but `Prod` beside `application-prod.yml` would reach the plain file's database. */
function reportMisspeltProfiles(
  profiles: string[],
  search: ConfigSearch,
  properties: SpringProperties,
  load: Load,
): void {
  const letters = (name: string): string =>
    name
      .normalize('NFKC')
      .toLowerCase()
      .replace(/#.*|[^\p{L}\d]/gu, '');
  const unknown = profiles.filter((profile) => profile !== 'default' && !search.data.mentioned.has(profile));
  const known = unknown.length === 0 ? [] : [...search.data.mentioned, ...search.profilesWithFiles()];
  for (const profile of unknown) {
    const meant = known.find((each) => !profiles.includes(each) && letters(each) === letters(profile));
    if (meant === undefined) continue;
    const message = `No file or document is for the profile "${profile}". Did you mean "${meant}"?`;
    load.problems.warn('unknown-profile', message, properties.list('spring.profiles.active')[0]?.location);
  }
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

/** Warns of each file that is not read, and with which Spring would have come to another value. */
function reportUnread(
  { location: outside, wouldWin }: PassedOver,
  data: ConfigData,
  properties: SpringProperties,
  profiles: readonly string[],
  { problems }: Load,
): void {
  const entries = data.documents.flatMap((document) => document.entries).filter(({ name }) => isDataLayerKey(name));
  const differs = ({ name, value }: Property): boolean =>
    (isDataLayerKey(name) || entries.some((each) => each.value.includes(`\${${name}`))) &&
    (wouldWin ? properties.written(name)?.value !== value : properties.written(name) === undefined);
  for (const resource of [undefined, ...profiles].flatMap((profile) => outside.resources(profile))) {
    if (data.hasRead(resource)) continue;
    const advice =
      `To read it, ${wouldWin ? 'name its folder in the property spring.config.additional-location' : 'make it the config'}. ` +
      'To leave it out, name only the files to read in spring.config.location.';
    const unreadable = { name: 'anything', location: { file: resource.path!, line: 1, column: 1 } };
    const found = new Problems().attempt(() => resource.read().flat());
    const entry = found ? found.find(differs) : unreadable;
    if (!entry) continue;
    const message = `Spring would read this file, where it may set ${entry.name}. It is not read, since the config lies elsewhere.`;
    problems.warn('unread-file', `${message} ${advice}`, entry.location);
  }
}

import { ConfigurationError } from '../../../../base/errors';
import { LIMITS } from '../../../../base/support/limits';
import { remoteScheme } from '../classpath';
import type { Load } from '../load';
import type { Property } from '../properties-file';
import { runsOn } from './cloud-platform';
import { folderOf, type ConfigLocation, type ConfigLocations, type ConfigResource } from './config-locations';
import { matchesProfiles, profilesIn } from './profiles';
import { Documents } from './property-layers';
import { listIn, type SpringProperties } from './spring-properties';

/** Locations at one level. Each profile's files among them win over all the plain ones. */
export type LocationGroup = readonly ConfigLocation[];

/** One document of a file. */
export interface ConfigDocument {
  readonly entries: readonly Property[];
  readonly lookUp: Documents;
  /** The profile that brought it in, by its file's name or by its condition. */
  readonly profile: string | undefined;
}

/** What imports, and what it has imported. In each list the last wins. */
interface Importer {
  readonly document?: ConfigDocument;
  /** Undefined while the document does not apply. */
  readonly imports: (profiles: readonly string[] | undefined) => readonly LocationGroup[] | undefined;
  applies: boolean;
  isOfProfile: boolean;
  /** What it imported before the profiles were known, and after. */
  early: Importer[];
  late: Importer[];
}

/**
 * Follows Spring Boot's two rounds through its files. The first reads what needs no profile, and so learns which are
 * active. The second adds the files and documents of those. In both, a file is read only where it would win most.
 */
export class ConfigData {
  /** The profiles that have a file, or that a document's condition names. */
  readonly mentioned = new Set<string>();
  readonly #parsed = new Map<string, Property[][]>();
  #loaded = new Set<string>();
  #roots: Importer[] = [];
  /** Faults of imports wait for the last round, since a placeholder in one may have a value by then. */
  #reports: (() => void)[] = [];

  constructor(
    private readonly properties: SpringProperties,
    private readonly locations: ConfigLocations,
    private readonly names: readonly string[],
    private readonly load: Load,
  ) {}

  /** The documents that apply, of which the last wins. */
  get documents(): ConfigDocument[] {
    const within = ({ document, applies, early, late }: Importer): ConfigDocument[] =>
      applies ? [...(document ? [document] : []), ...[...early, ...late].flatMap(within)] : [];
    return this.#roots.flatMap(within);
  }

  hasRead({ id }: ConfigResource): boolean {
    return this.#loaded.has(id);
  }

  /** Starts afresh, and leaves the documents in the properties. Without `profiles`, it stops after the first round. */
  read(levels: readonly (() => readonly LocationGroup[])[], profiles?: readonly string[]): void {
    this.#loaded = new Set();
    this.#roots = levels.map((imports) => ({ imports, applies: true, isOfProfile: false, early: [], late: [] }));
    this.#publish();
    for (const round of profiles ? [undefined, profiles] : [undefined]) {
      this.#reports = [];
      for (const root of this.#roots.toReversed()) this.#visit(root, round, 0);
    }
  }

  reportImports(): void {
    for (const report of this.#reports) report();
  }

  /** An entry of `spring.config.import` or the like. Semicolons part the members of a group. */
  groupOf(entry: Property, importer?: ConfigResource): LocationGroup {
    const targets = entry.value.split(';').map((target) => target.trim());
    return targets.filter(Boolean).flatMap((target) => this.#locate(target, entry, importer) ?? []);
  }

  #visit(importer: Importer, profiles: readonly string[] | undefined, depth: number): void {
    if (depth > LIMITS.elementDepth) {
      const message = `Imports are nested more than ${LIMITS.elementDepth} deep.`;
      throw new ConfigurationError([{ rule: 'limit', message, location: importer.document?.entries[0]?.location }]);
    }
    const visitAll = (importers: Importer[]): void => {
      for (const each of importers.toReversed()) this.#visit(each, profiles, depth + 1);
    };
    visitAll(importer.early);
    const groups = importer.imports(profiles);
    if (!groups) return;
    const resources = groups.flatMap((group) =>
      [undefined, ...(profiles ?? [])].flatMap((profile) => group.flatMap((location) => location.resources(profile))),
    );
    const imported = resources
      .toReversed()
      .map((resource) => this.#importersOf(resource, profiles))
      .reverse()
      .flat();
    if (profiles) importer.late = imported;
    else importer.early = imported;
    if (imported.length > 0) this.#publish();
    visitAll(imported);
    if (profiles && raiseProfileFiles(importer)) this.#publish();
  }

  #importersOf(resource: ConfigResource, profiles: readonly string[] | undefined): Importer[] {
    if (resource.profile !== undefined) this.mentioned.add(resource.profile);
    if (this.#loaded.has(resource.id)) return [];
    this.#loaded.add(resource.id);
    if (!this.#parsed.has(resource.id)) this.#parsed.set(resource.id, resource.read());
    const documents = this.#parsed.get(resource.id)!.filter(({ length }) => length > 0);
    return documents.map((entries) => this.#importerOf(entries, resource, profiles));
  }

  #importerOf(entries: Property[], resource: ConfigResource, known: readonly string[] | undefined): Importer {
    const lookUp = new Documents(entries);
    const list = (key: string): Property[] => this.properties.split(listIn(lookUp, key));
    const document = { entries, lookUp, profile: resource.profile };
    const applies = (profiles: readonly string[] | undefined): boolean => {
      const conditions = ['spring.config.activate.on-profile', 'spring.profiles'].flatMap(list);
      const named = conditions.flatMap(({ value }) => profilesIn(value));
      for (const name of named) this.mentioned.add(name);
      if (conditions.length > 0)
        document.profile ??= profiles?.find((name) => named.includes(name)) ?? profiles?.at(-1);
      const [platform] = list('spring.config.activate.on-cloud-platform');
      if (platform && !runsOn(platform, this.properties, this.load.problems)) return false;
      return conditions.length === 0 || conditions.some((each) => profiles && matchesProfiles(each, profiles));
    };
    const importer: Importer = {
      document,
      applies: applies(known),
      isOfProfile: resource.profile !== undefined,
      early: [],
      late: [],
      imports: (profiles) => {
        if (importer.applies !== applies(profiles)) {
          importer.applies = !importer.applies;
          this.#publish();
        }
        if (!importer.applies) return undefined;
        return list('spring.config.import').map((entry) => this.groupOf(entry, resource));
      },
    };
    return importer;
  }

  #locate(written: string, { name, location }: Property, importer?: ConfigResource): ConfigLocation | undefined {
    const { problems } = this.load;
    const target = written.replace(/^optional:/, '');
    const scheme = /^(?:configtree|env|resource):/.test(target) ? undefined : remoteScheme(target);
    if (scheme !== undefined) {
      const key = `spring.cloud.${scheme === 'configserver' ? 'config' : scheme}`;
      const isOff = [`${key}.enabled`, `${key}.config.enabled`].some((each) => this.properties.flag(each) === false);
      const message = `The ${scheme}: import is not read. Give what it holds in the properties option.`;
      const report = (): void => {
        if (!problems.warnings.some((each) => each.message === message)) problems.warn('remote-url', message, location);
      };
      if (!isOff) this.#reports.push(report);
      return undefined;
    }
    const found = this.locations.named(target, folderOf(importer), this.names);
    if (found.missing === undefined) return found;
    const mayLack =
      written !== target || /^ignore$/i.test(this.properties.get('spring.config.on-not-found')?.value ?? '');
    const what = /import/i.test(name) ? `the import ${target}` : `${target}, which ${name} names`;
    // What only the Java deployment provides may be given here in the options instead.
    const isFatal = importer ? !/^(?:configtree|env):/.test(target) : !this.load.options.hasDataSource;
    if (!mayLack) {
      const message = `Can't find ${what}. ${found.missing}`;
      this.#reports.push(() => problems[isFatal ? 'error' : 'warn']('missing-file', message, location));
    } else if (/\$\{.*\}|@[\w.-]+@/.test(target)) {
      const message = `A placeholder has no value in ${what}. Set it in the properties option or as an environment variable.`;
      this.#reports.push(() => problems.warn('unresolved-variable', message, location));
    }
    // A profile's variant may be there, even so.
    return found;
  }

  #publish(): void {
    this.properties.replaceDocuments(() => this.documents.map(({ entries }) => entries));
  }
}

/** Spring lifts the profile's variant of an import above the profile's variant of the file that imports it. */
function raiseProfileFiles(importer: Importer): boolean {
  const raised = importer.early.flatMap((child) => child.late.filter(({ isOfProfile }) => isOfProfile));
  for (const child of importer.early) child.late = child.late.filter(({ isOfProfile }) => !isOfProfile);
  for (const each of raised) each.isOfProfile = false;
  importer.late.push(...raised);
  return raised.length > 0;
}

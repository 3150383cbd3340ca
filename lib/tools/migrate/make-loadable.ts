import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { childElements, readXmlFile, type XmlElement } from '../../base/xml';
import { lacksPassword } from '../../runtime/config/sources/load';
import { placeOf } from '../java-reader/classes';
import type { Place } from '../java-reader/faults';
import { decorator } from './mappers/decorators';
import type { Migration } from './migration';
import type { MigrationPlan } from './plan';
import type { Resource } from './project';
import type { Topic } from './report';
import { elementAt, without } from './set-aside';
import { notPorted } from './stand-ins/not-ported';
import { idOf, trialLoad, type LoadProblem } from './trial-load';

const TOPICS: Readonly<Record<string, Topic>> = {
  'missing-static': 'static',
  'missing-type-handler': 'type-handler',
  'missing-language': 'left-out',
  'ignored-property': 'note',
  'duplicate-id': 'note',
  'empty-pattern': 'note',
  'empty-package': 'note',
};
/** The ignored properties that are worth more than a note. */
const CHANGES_DATA = /(global-?config|default-?(enum|scripting)|object-?(wrapper-?)?factory)/i;
const STATEMENT_DECORATOR = /^(Select|Insert|Update|Delete)(One|Provider)?$/;

/**
 * Loads the plan again and again, and sets aside each statement that fails the load, until the rest loads. Gives the
 * stand-ins that are switched off under the default profile.
 */
export async function makeLoadable(plan: MigrationPlan, migration: Migration): Promise<ReadonlySet<string>> {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'batisjs-migrate-')));
  const mender = new Mender(plan, folder, migration);
  try {
    for (const [path, bytes] of plan.resourceFiles) mender.put(path, bytes);
    let problems;
    do problems = await trialLoad(plan, folder);
    while (mender.mend(problems.errors));
    for (const problem of problems.errors) migration.report.add('load', mender.placeOf(problem), problem.message, '');
    for (const problem of problems.warnings) mender.warn(problem);
    return problems.switchedOff;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

class Mender {
  /** The files, elements and methods that were tried, so that one which still fails ends the search. */
  readonly #tried = new Set<unknown>();
  #changes = 0;

  constructor(
    private readonly plan: MigrationPlan,
    private readonly folder: string,
    private readonly migration: Migration,
  ) {}

  put(path: string, bytes: Buffer): void {
    this.plan.resourceFiles.set(path, bytes);
    mkdirSync(dirname(join(this.folder, path)), { recursive: true });
    writeFileSync(join(this.folder, path), bytes);
  }

  /** Says whether it changed anything. */
  mend(errors: readonly LoadProblem[]): boolean {
    const { xml } = this.migration;
    const before = this.#tried.size + this.#changes;
    for (const resource of new Set(errors.flatMap((each) => each.resource ?? []))) {
      if (xml.loaded.has(resource))
        this.#mendFile(
          resource,
          errors.filter((each) => each.resource === resource),
        );
    }
    for (const problem of errors) this.#mendMethod(problem);
    // The configuration may name a file that was never loaded.
    for (const resource of xml.setAside) {
      const name = resource.target.slice(resource.folder.length).replace(/^\//, '');
      const isNamed = errors.some(({ rule, subject }) => rule === 'missing-file' && subject?.includes(name));
      if (isNamed && this.#isNew(resource)) this.put(resource.target, emptyMapper('not-loaded'));
    }
    return this.#tried.size + this.#changes > before;
  }

  warn(problem: LoadProblem): void {
    const { classes, report, xml } = this.migration;
    const { rule, message, subject = '', resource, location, mapper, method } = problem;
    if (rule.startsWith('missing-') && Object.hasOwn(TOPICS, rule)) {
      const root = resource && xml.loaded.get(resource);
      const element = root && location && elementAt(root, location);
      if (element) xml.markFailing(element, root.attributes.namespace ?? '');
      else if (mapper && method) report.failing.add(idOf(mapper, method));
    }
    // The project's own classes are reported where they are written, and passwords in the summary.
    const isOwnClass =
      (rule === 'missing-static' || rule === 'missing-type-handler') && subject && classes.entry(subject);
    if (isOwnClass || lacksPassword(problem) || rule === 'remote-url') return;
    if (rule === 'ignored-property' && CHANGES_DATA.test(subject)) {
      const advice = 'It decides what Java stores or reads. Give what it sets in `settings`, or in `plus`.';
      return report.addOnce('silent', this.placeOf(problem), message, advice);
    }
    report.addOnce(TOPICS[rule] ?? 'warning', this.placeOf(problem), message, '');
  }

  placeOf({ resource, location, mapper, method }: LoadProblem): Place {
    const { project, config } = this.migration;
    // Only XML keeps its lines in the copy.
    if (resource)
      return project.placeOf({ file: resource.path, line: resource.path.endsWith('.xml') ? location!.line : 1 });
    if (mapper)
      return placeOf(
        mapper.java,
        mapper.java.syntax.methods.find(({ name }) => name === method?.name),
      );
    return config ? project.placeOf({ file: config.resource.path, line: 1 }) : { file: '.', line: 1 };
  }

  #isNew(subject: unknown): boolean {
    return !this.#tried.has(subject) && Boolean(this.#tried.add(subject));
  }

  #mendFile(resource: Resource, errors: readonly LoadProblem[]): void {
    const { report } = this.migration;
    const root = readXmlFile(join(this.folder, resource.target));
    const namespace = root.attributes.namespace ?? '';
    const removed = new Map<XmlElement, 'failing' | 'dropped'>();
    const elements = errors.map(({ location }) => elementAt(root, location!));
    errors.forEach(({ rule }, i) => {
      const element = elements[i];
      if (!element || removed.has(element)) return;
      const isFirstTry = this.#isNew(
        `${resource.target}:${element.location.line}:${element.name}:${element.attributes.id}`,
      );
      removed.set(element, isFirstTry && rule !== 'duplicate-id' ? 'failing' : 'dropped');
    });
    const mended = elements.includes(undefined)
      ? undefined
      : without(this.plan.resourceFiles.get(resource.target)!, root, removed);
    if (!mended && !this.#isNew(resource)) return;
    this.#changes++;
    this.put(resource.target, mended ?? emptyMapper(namespace || 'not-loaded'));
    this.plan.markSetAside(resource);

    const advice = 'The file as it was is under `not-loaded/`. Mend that, and copy it over the one under `resources/`.';
    errors.forEach((problem, i) => {
      const { name, attributes } = elements[i] ?? root;
      const subject = mended ? `The <${name}>${attributes.id === undefined ? '' : ` ${attributes.id}`}` : 'This file';
      report.add('set-aside', this.placeOf(problem), `${subject} was set aside. ${problem.message}`, advice);
    });
    for (const element of mended ? removed.keys() : childElements(root)) {
      const isRepeat = errors.some(({ rule }, i) => elements[i] === element && rule === 'duplicate-id');
      if (!isRepeat) report.failing.add(`${namespace}.${element.attributes.id}`);
    }
  }

  #mendMethod(problem: LoadProblem): void {
    const { mapper, method, rule, message } = problem;
    if (!mapper || !method || !this.#isNew(method)) return;
    const label = `${mapper.java.path.join('.')}.${method.name}`;
    const statement = method.decorators.find(({ name }) => STATEMENT_DECORATOR.test(name));
    const verb = STATEMENT_DECORATOR.exec(statement?.name ?? '')?.[1];
    const kept = method.decorators.filter(({ name }) => /^(Returns|MapKey|Params)$/.test(name));
    const returns = statement?.name === 'SelectOne' ? [decorator('Returns', 'one')] : [];
    const failing =
      verb && rule !== 'duplicate-id'
        ? [decorator(`${verb}Provider`, notPorted(`The SQL of ${label}`, mapper.file))]
        : [];
    method.decorators = [...failing, ...returns, ...kept];
    const advice = 'Write its decorators in its mapper’s class, from the annotations in Java.';
    this.migration.report.add(
      'set-aside',
      this.placeOf(problem),
      `The annotations of ${label} were set aside. ${message}`,
      advice,
    );
  }
}

function emptyMapper(namespace: string): Buffer {
  return Buffer.from(
    `<!-- Set aside: see MIGRATION.md. -->\n<mapper namespace="${namespace.replace(/[<&"]/g, '')}"/>\n`,
  );
}

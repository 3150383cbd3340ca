import { existsSync, watch, type FSWatcher } from 'node:fs';
import { basename, dirname } from 'node:path';
import { formatProblem, messageOf, Problems, type Problem } from '../../base/errors';
import type { Configuration } from './configuration';

/** An editor saves a file in several steps. */
const SETTLE_TIME = 50;
/** A folder that is gone can't be watched, so it is looked for this often. */
const POLL_TIME = 250;

/** Reloads the mappers when an XML file beside one of them changes. It does not keep the process alive. */
export class MapperWatcher {
  // Editors often save by renaming, which ends a watch on the file itself. So its folder is watched.
  readonly #watchers: FSWatcher[] = [];
  #warned: Set<string>;
  #timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly configuration: Configuration,
    warnings: readonly Problem[],
  ) {
    this.#warned = new Set(warnings.map(formatProblem));
    this.#watchFolders();
  }

  close(): void {
    clearTimeout(this.#timer);
    for (const watcher of this.#watchers.splice(0)) watcher.close();
  }

  #folders(): string[] {
    return [...new Set(this.configuration.mappers.files.map((file) => dirname(file)))];
  }

  /**
   * A watch ends with its folder, which a build or a checkout may remove and make again. So all are renewed each time.
   */
  #watchFolders(): void {
    this.close();
    const { warn } = this.configuration;
    const gone: string[] = [];
    for (const folder of this.#folders()) {
      const giveUp = (error: unknown): void => warn(`${folder} is no longer watched: ${messageOf(error)}`);
      try {
        const watcher = watch(folder, { persistent: false }, (_event, name) => {
          if (name === null || name === basename(folder) || /\.xml$/i.test(name))
            this.#after(SETTLE_TIME, () => this.#reload());
        });
        this.#watchers.push(watcher.on('error', giveUp));
      } catch (error) {
        if (existsSync(folder)) giveUp(error);
        else gone.push(folder);
      }
    }
    if (gone.length > 0) this.#waitFor(gone);
  }

  #waitFor(folders: readonly string[]): void {
    this.#after(POLL_TIME, () =>
      folders.some((folder) => existsSync(folder)) ? this.#reload() : this.#waitFor(folders),
    );
  }

  #after(delay: number, action: () => void): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(action, delay).unref();
  }

  #reload(): void {
    const { configuration } = this;
    const problems = new Problems();
    const watched = this.#folders().join();
    // Before the files are read, so that no change falls between the two.
    this.#watchFolders();
    try {
      configuration.reload(problems);
      problems.throwIfAny();
      void configuration.caches.clear();
      if (this.#folders().join() !== watched) this.#watchFolders();
    } catch (error) {
      return configuration.warn(`The mappers were not reloaded, and the last good version stays. ${messageOf(error)}`);
    }
    const warnings = problems.warnings.map(formatProblem);
    for (const warning of warnings) if (!this.#warned.has(warning)) configuration.warn(warning);
    this.#warned = new Set(warnings);
  }
}

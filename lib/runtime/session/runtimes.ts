import { TransactionError } from '../../base/errors';
import type { Configuration } from '../config/configuration';
import type { Destination } from '../config/named-data-sources';
import { Runtime, type PoolOverride, type RuntimeParts } from './runtime';
import { Shutdown } from './shutdown';
import { currentChoices, currentMarks, type DataSourceChoice } from './unit-of-work/context';

/** One factory's runtimes, one for each data source that has been used, and the choice among them. */
export class Runtimes {
  readonly main: Runtime;
  poolOverride: PoolOverride | undefined = undefined;
  readonly shutdown = new Shutdown();
  readonly #closer = new AbortController();
  /** Fires when the factory has closed its connections. */
  readonly closed: AbortSignal = this.#closer.signal;
  readonly #configuration: Configuration;
  readonly #parts: RuntimeParts;
  readonly #byDestination = new Map<Destination, Runtime>();
  /** The data sources of each name. The members of a group are used in rotation. */
  readonly #byName = new Map<string, { readonly members: readonly Runtime[]; turn: number }>();

  constructor(configuration: Configuration, parts: Omit<RuntimeParts, 'factory'>) {
    this.#configuration = configuration;
    this.#parts = { ...parts, factory: this };
    this.main = this.#runtimeOf(configuration);
  }

  /** What the innermost `using` or `@DataSource` around the running code names. A group gives `held` if that is of it. */
  chosen(held?: Runtime): Runtime | undefined {
    const choice = currentChoices().find(({ factory }) => factory === undefined || factory === this);
    return choice && this.resolve(choice, held);
  }

  /** Throws for a name that is unknown. */
  resolve(choice: DataSourceChoice, held?: Runtime): Runtime {
    let group = this.#byName.get(choice.name);
    if (!group) {
      const members = this.#configuration.dataSources.find(choice.name).map((each) => this.#runtimeOf(each));
      this.#byName.set(choice.name, (group = { members, turn: 0 }));
    }
    const { members } = group;
    return held && members.includes(held) ? held : members[(choice.memberIndex ??= group.turn++) % members.length]!;
  }

  checkOpen(): void {
    if (this.shutdown.hasBegun) this.shutdown.checkOpen(currentMarks().afterCommit);
  }

  /** Ends the calls that still wait for something other than a database. */
  close(): void {
    this.#closer.abort();
  }

  #runtimeOf(destination: Destination): Runtime {
    let runtime = this.#byDestination.get(destination);
    if (!runtime)
      this.#byDestination.set(destination, (runtime = new Runtime(this.#configuration, destination, this.#parts)));
    return runtime;
  }
}

/** The refusal of a call for one data source in a transaction or session that is on another. */
export function elsewhere(held: Runtime, wanted: Runtime, advice: string): TransactionError {
  const describe = ({ name }: Runtime): string =>
    name === undefined ? 'the main data source' : `the data source "${name}"`;
  return new TransactionError(
    `This call is for ${describe(wanted)}, but its transaction is on ${describe(held)}. ${advice}`,
  );
}

import { BatisError, keepNames } from './batis-error';
import { formatLocation, type SourceLocation } from './location';

/** Something wrong that was found while loading. */
export interface Problem {
  /** A stable kebab-case name for this kind of problem, such as `unknown-element`. */
  readonly rule: string;
  /** The cause, and what to do about it. */
  readonly message: string;
  readonly location?: SourceLocation | undefined;
  /** The file, class or property that it is about. Only some problems say. */
  readonly subject?: string | undefined;
}

export function formatProblem({ location, message }: Problem): string {
  return location ? `${formatLocation(location)}: ${message}` : message;
}

/**
 * The files or options can't be loaded. It lists everything that is wrong with them.
 *
 * @example
 * try {
 *   await createSqlSessionFactory({ config });
 * } catch (error) {
 *   if (error instanceof ConfigurationError) for (const problem of error.problems) console.error(problem.message);
 *   throw error;
 * }
 */
export class ConfigurationError extends BatisError {
  readonly code = 'BATIS_CONFIGURATION';

  constructor(
    readonly problems: readonly Problem[],
    cause?: unknown,
  ) {
    const lines = problems.map(formatProblem);
    const message = lines.length === 1 ? lines.join('') : [`${lines.length} problems:`, ...lines].join('\n  ');
    super(message, { cause, location: problems[0]?.location });
  }
}

keepNames({ ConfigurationError });

/** Gathers what a load finds, so that one error can report all of it. */
export class Problems {
  readonly errors: Problem[] = [];
  readonly warnings: Problem[] = [];
  // A fragment is read again for each statement that includes it.
  readonly #seen = new Set<string>();

  error(rule: string, message: string, location?: SourceLocation, subject?: string): void {
    this.#add(this.errors, { rule, message, location, ...(subject && { subject }) });
  }

  warn(rule: string, message: string, location?: SourceLocation, subject?: string): void {
    this.#add(this.warnings, { rule, message, location, ...(subject && { subject }) });
  }

  /** Runs `work`, and records a ConfigurationError instead of letting it end the load. */
  attempt<T>(work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof ConfigurationError)) throw error;
      for (const problem of error.problems) this.#add(this.errors, problem);
      return undefined;
    }
  }

  throwIfAny(): void {
    if (this.errors.length > 0) throw new ConfigurationError(this.errors);
  }

  #add(list: Problem[], problem: Problem): void {
    const text = formatProblem(problem);
    if (this.#seen.has(text)) return;
    this.#seen.add(text);
    list.push(problem);
  }
}

import type { Problems, SourceLocation } from '../../base/errors';

/** Where the faults of one data source go. No message may quote a URL or a value: either can hold a password. */
export class ProblemReporter {
  constructor(
    readonly problems: Problems,
    readonly location?: SourceLocation,
  ) {}

  /** For a property that stands elsewhere than the URL. */
  at(location: SourceLocation | undefined): ProblemReporter {
    return location ? new ProblemReporter(this.problems, location) : this;
  }

  error(message: string): undefined {
    this.problems.error('data-source', message, this.location);
    return undefined;
  }

  warn(message: string, rule = 'data-source'): void {
    this.problems.warn(rule, message, this.location);
  }
}

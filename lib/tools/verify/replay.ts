import type { Statement } from '../../mapping/mapper/statement';
import type { ProjectFlags } from '../project/flags';
import type { Project } from '../project/project';
import type { Outcome, RewrittenCall, Verdict } from './verdict';

export interface ReplayOptions {
  readonly recording: string;
  readonly paths: readonly string[];
  /** The replay itself never connects to `database`. */
  readonly flags: ProjectFlags;
  /** Without it, such a call is `unjudged`. */
  readonly judgeRewritten?: (call: RewrittenCall) => Promise<Outcome>;
  /** Runs once, when the mappers have loaded and before any call is made. */
  readonly onLoad?: (project: Project) => void;
  /** Runs for each statement that a call renders, with the parameter that it was rendered from. */
  readonly onRender?: (statement: Statement, parameter: unknown) => void;
  /** Runs as the recording is read. */
  readonly onProgress?: (bytesRead: number, bytes: number) => void;
}

/**
 * Makes each recorded call again, and gives a verdict for each line that is not blank. Throws a ConfigurationError if
 * the mappers don't load, and a UsageError if the recording can't be opened.
 */
export declare function replay(options: ReplayOptions): AsyncGenerator<Verdict, void, undefined>;

import type { Statement } from '../../mapping/mapper/statement';
import type { ProjectFlags } from '../project/flags';
import { readProject, type Project } from '../project/project';
import { MethodFinder } from './calls/find-method';
import { CallReplay } from './calls/replay-call';
import { methodOf, type RecordedCall } from './recording/format';
import { readRecording } from './recording/read-recording';
import { Stage, type StageOptions } from './stage';
import type { Outcome, RecordedPlace, RewrittenCall, Verdict } from './verdict';

export interface ReplayOptions {
  readonly recording: string;
  readonly paths: readonly string[];
  /** The replay itself never connects to `database`. */
  readonly flags: ProjectFlags;
  /** Without it, such a call is `unjudged`. */
  readonly judgeRewritten?: (call: RewrittenCall) => Promise<Outcome>;
  /** Runs before the mappers are first called. They load again for each further database and zone of the recording. */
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
export async function* replay(options: ReplayOptions): AsyncGenerator<Verdict, void, undefined> {
  const { recording, paths, flags, onRender, onProgress } = options;
  const first = await firstDatabaseIn(recording);
  const stages = new Stages({ ...(await readProject(paths, flags)), onRender }, options.onLoad, first.product);
  try {
    stages.for(first);
    for await (const { line, call } of readRecording(recording, onProgress)) {
      if (typeof call === 'string')
        yield { line, method: undefined, statement: undefined, outcome: 'unreadable', why: call };
      else yield await verdictOn(line, call, stages, options);
    }
  } finally {
    await stages.close();
  }
}

const UNPROVEN = {
  paging: "The page's SQL differs from Java's on purpose. Give --database to compare their rows.",
  batch: "The batch's SQL differs from Java's on purpose. Give --database to compare their changes.",
  filter: "The filter's SQL differs from Java's on purpose. Give --database to compare their rows and changes.",
};

async function verdictOn(line: number, call: RecordedCall, stages: Stages, options: ReplayOptions): Promise<Verdict> {
  const { stage, methods } = stages.for({ product: call.database?.product, zone: call.zone });
  const replayed = new CallReplay(call, stage, methods);
  const finding = await replayed.run();
  const { playback } = replayed;
  const method = methodOf(call);
  const id = finding?.statement ?? playback.firstStatement ?? call.statements[0]?.id ?? method;
  const statement = stage.statement(id.replace(/_(mpCount|COUNT)$/, '')) ?? stage.statement(method);
  const place: RecordedPlace = {
    line,
    method,
    statement: statement && { id: statement.id, location: statement.location },
  };

  const cause = playback.rewriting;
  if (!cause || finding?.outcome.outcome === 'differs')
    return { ...place, ...(finding?.outcome ?? { outcome: 'same' }) };
  const sides = options.judgeRewritten && !playback.isStopped && !call.masked ? playback.bothSides() : undefined;
  if (!sides) {
    const why = !options.judgeRewritten
      ? UNPROVEN[cause]
      : 'The SQL differs on purpose, and the recording lacks values to run it with.';
    return { ...place, ...(finding?.outcome.outcome === 'unjudged' ? finding.outcome : { outcome: 'unjudged', why }) };
  }
  const judged = await options.judgeRewritten!({ ...place, ...sides, cause, timeZone: call.zone });
  return { ...place, ...(judged.outcome === 'same' && finding ? finding.outcome : judged) };
}

interface Database {
  readonly product: string | undefined;
  readonly zone: string;
}

/** A line names its database only once a statement has been sent. */
async function firstDatabaseIn(recording: string): Promise<Database> {
  for await (const { call } of readRecording(recording))
    if (typeof call !== 'string' && call.database) return { product: call.database.product, zone: call.zone };
  return { product: undefined, zone: 'UTC' };
}

/** The mappers are linked for one kind of database and one zone, and a recording may have several. */
class Stages {
  readonly #open = new Map<string, { readonly stage: Stage; readonly methods: MethodFinder }>();

  constructor(
    private readonly options: StageOptions,
    private readonly onLoad: ReplayOptions['onLoad'],
    private readonly usualProduct = 'MySQL',
  ) {}

  for({ product = this.usualProduct, zone }: Database): { readonly stage: Stage; readonly methods: MethodFinder } {
    const key = `${product} ${zone}`;
    if (!this.#open.has(key)) {
      const stage = new Stage(this.options, product, zone);
      this.#open.set(key, { stage, methods: new MethodFinder(stage) });
      stage.project.problems.throwIfAny();
      this.onLoad?.(stage.project);
    }
    return this.#open.get(key)!;
  }

  async close(): Promise<void> {
    await Promise.all([...this.#open.values()].map(({ stage }) => stage.factory.close()));
  }
}

import type { ProjectFlags } from '../../project/flags';
import { colorsFor, count, EXIT, Progress, UsageError } from '../../terminal';
import { replay } from '../../verify';
import { DatabaseJudge } from '../../verify/database';
import { Reach } from '../../verify/reach';
import { recorderSource } from '../../verify/recorder';
import { asJson, asText } from './report';
import { Tally } from './tally';

export interface VerifyFlags extends ProjectFlags {
  readonly recorder?: boolean;
  readonly json?: boolean;
  readonly all?: boolean;
}

export async function runVerify(
  recording: string | undefined,
  paths: readonly string[],
  flags: VerifyFlags,
): Promise<void> {
  if (flags.recorder) {
    if (recording !== undefined || Object.keys(flags).length > 1) {
      throw new UsageError('--recorder only prints a Java file, and takes no path and no other flag.');
    }
    process.stdout.write(recorderSource());
    return;
  }
  if (recording === undefined) {
    throw new UsageError('Name a recording, as in: batisjs verify calls.jsonl src/db. To make one, see --recorder.');
  }
  const [tally, reach, progress] = [new Tally(), new Reach(), new Progress()];
  const database = flags.database === undefined ? undefined : new DatabaseJudge(flags.database);
  let percent = 0;
  try {
    await database?.connect();
    const verdicts = replay({
      recording,
      paths,
      flags,
      ...(database && { judgeRewritten: (call) => database.judge(call) }),
      onLoad: (project) => reach.watch(project),
      onRender: (statement) => reach.rendered(statement),
      onProgress: (bytesRead, bytes) => void (percent = bytes > 0 ? Math.floor((100 * bytesRead) / bytes) : 0),
    });
    for await (const verdict of verdicts) {
      tally.add(verdict);
      reach.settle(verdict);
      progress.update(`Replayed ${count(tally.calls, 'call')} (${percent}%), ${tally.totals.differs} different`);
    }
  } finally {
    progress.clear();
    await database?.close();
  }
  if (!tally.passed) process.exitCode = EXIT.problems;
  const report = { recording, tally, coverage: reach.coverage() };
  process.stdout.write(flags.json ? asJson(report) : asText(report, colorsFor(process.stdout), flags.all === true));
}

import { join } from 'node:path';
import { colorsFor, EXIT, printable, Progress } from '../../terminal';
import { migrate, REPORT_FILE } from '../../migrator/migrate';

export async function runMigrate(project: string, { out, force }: { out: string; force?: boolean }): Promise<void> {
  const progress = new Progress();
  const { summary, report } = await migrate(project, out, force === true, progress).finally(() => progress.clear());
  const colors = colorsFor(process.stdout);
  const sections = report.sections().map(([title, findings]) => `  ${title}: ${findings.length}`);
  const lines = [
    printable(summary),
    sections.length === 0
      ? colors.green('Nothing is left to do.')
      : colors.yellow(`${printable(join(out, REPORT_FILE))} lists what needs a person:`),
    ...sections,
    ...(report.has('load') ? [colors.red('What was written does not load until its problems are mended.')] : []),
  ];
  process.stdout.write(`${lines.join('\n')}\n`);
  if (report.has('load')) process.exitCode = EXIT.problems;
}

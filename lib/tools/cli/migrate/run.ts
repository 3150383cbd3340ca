import { join } from 'node:path';
import { migrate, REPORT_FILE, type MigrateOptions } from '../../migrate/migrate';
import { colorsFor, EXIT, printable, Progress } from '../../terminal';

export async function runMigrate(project: string, options: MigrateOptions): Promise<void> {
  const progress = new Progress();
  const { headline, summary, report } = await migrate(project, options, progress).finally(() => progress.clear());
  const colors = colorsFor(process.stdout);
  const sections = report.sections().map(([title, findings]) => `  ${title}: ${findings.length}`);
  const lines = [
    printable(summary),
    headline,
    sections.length === 0
      ? colors.green('Nothing is left to do.')
      : colors.yellow(`${printable(join(options.out, REPORT_FILE))} lists what needs a person:`),
    ...sections,
    ...(report.has('load') ? [colors.red('What was written does not load until its problems are mended.')] : []),
  ];
  process.stdout.write(`${lines.join('\n')}\n`);
  if (report.has('load') || report.has('set-aside')) process.exitCode = EXIT.problems;
}

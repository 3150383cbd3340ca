import { formatProblem, Problems } from '../../../base/errors';
import { generate } from '../../generate/generate';
import type { GenerateOptions } from '../../generate/options';
import { colorsFor, count, printable, Progress } from '../../terminal';

export async function runGenerate(config: string | undefined, options: GenerateOptions): Promise<void> {
  const problems = new Problems();
  const progress = new Progress();
  const { tables, files, changed } = await generate(config, options, problems, progress).finally(() => {
    progress.clear();
    const label = colorsFor(process.stderr).yellow('note:');
    for (const note of problems.warnings) process.stderr.write(`${label} ${printable(formatProblem(note))}\n`);
  });
  const summary = `${count(tables, 'table')}: ${count(changed, 'file')} written, ${files - changed} unchanged`;
  process.stdout.write(`${summary}, in ${printable(options.out)}\n`);
}

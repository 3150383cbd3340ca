import { formatProblem, Problems } from '../../errors';
import { colorsFor, count, printable, Progress } from '../../terminal';
import { generate } from '../../generator/generate';
import type { GenerateOptions } from '../../generator/options';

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

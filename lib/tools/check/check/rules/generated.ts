import type { Study } from '../../study/study';
import type { Finding } from '../finding';
import type { SourceLines } from '../source-lines';

const BY_EXAMPLE = /\.(?:delete|update)ByExample(?:Selective|WithBLOBs)?$/;

/**
 * Whether a finding is only about the way a generator writes, which is not its user's to mend. An error still counts,
 * since it fails a call whoever wrote it.
 */
export function isGeneratorsWay({ rule, severity }: Finding, study: Study, lines: SourceLines): boolean {
  if (severity === 'error') return false;
  const { id, location } = study.statement;
  // Generators are often told to leave their mark out, but an example's loop gives these away.
  const takesExample = BY_EXAMPLE.test(id) && study.parameter.uses.some(({ path }) => path.includes('oredCriteria'));
  return (takesExample && rule === 'vanishing-where') || lines.hasGeneratorsMark(location);
}

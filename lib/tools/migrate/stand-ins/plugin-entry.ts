import type { Condition } from '../../../runtime/config/sources/spring/condition';
import { lineComment, type SourceFile } from '../../codegen';
import type { Excerpt } from '../../java-reader/excerpt';
import type { Migration } from '../migration';

/** One entry of the `plugins` option. */
export interface PluginEntry {
  /** The Java class whose place it takes. */
  readonly name: string;
  /** TypeScript. */
  readonly code: string;
  /** The statements that fail until a person has written it. */
  readonly blocks?: 'selects' | 'writes' | 'all statements' | undefined;
  readonly conditions?: readonly Condition[];
}

/** What writing plugins.ts needs. */
export interface PluginContext {
  readonly file: SourceFile;
  readonly migration: Migration;
}

export const PLUGINS_FILE = 'plugins.ts';

/** Java source as comments, to stand above the placeholder that is to be written from it. */
export function javaBeside(source: Excerpt | string | undefined): string {
  const lines = String(source ?? '')
    .split('\n')
    .filter((line) => line.trim() !== '');
  const indent = Math.min(...lines.map((line) => line.search(/\S/)));
  return lines.length === 0
    ? ''
    : `\n${lineComment(['In Java:', ...lines.map((line) => `  ${line.slice(indent)}`)].join('\n'))}`;
}

/** The end of a sentence about a bean, which says when Spring makes it. */
export function describeConditions(conditions: readonly Condition[]): string {
  const parts = conditions.map(({ profile, property, havingValue, matchIfMissing }) =>
    profile !== undefined
      ? `under the profile ${[profile].flat().join(' or ')}`
      : `where \`${property}\` is ${havingValue ?? 'on'}${matchIfMissing ? ' or not set' : ''}`,
  );
  return parts.length === 0 ? '' : ` It applies only ${parts.join(' and ')}.`;
}

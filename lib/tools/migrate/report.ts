import type { Place } from '../java-reader/faults';
import { count } from '../terminal';

/** In the order of the report, which is worst first. */
const TOPICS = {
  load: 'Problems that stop the load',
  silent: 'Behaviour that was not carried over, and that no error will show',
  plugin: 'Interceptors and fills',
  'set-aside': 'Statements that were set aside',
  'type-handler': 'Type handlers',
  provider: 'SQL providers',
  static: 'Static helpers',
  getter: 'Values that Java objects supply',
  configuration: 'Configuration',
  'default-method': 'Default methods',
  inherited: 'Methods inherited from a library',
  unreadable: 'Files that could not be read',
  'left-out': 'Left out',
  warning: 'Warnings in loading',
  note: 'Notes, which need no work',
} as const;

export type Topic = keyof typeof TOPICS;

export interface Finding extends Place {
  readonly topic: Topic;
  readonly what: string;
  readonly advice: string;
}

/** What a migration leaves for a person to do. */
export class Report {
  /** The full ids of the statements that are known to fail. */
  readonly failing = new Set<string>();
  readonly #findings = new Map<string, Finding>();

  /** Saying the same twice adds nothing. */
  add(topic: Topic, { file, line }: Place, what: string, advice: string): void {
    this.#findings.set(`${file}:${line}:${what}`, { topic, file, line, what, advice });
  }

  /** For what is true of many places, and needs only the first. */
  addOnce(topic: Topic, { file, line }: Place, what: string, advice: string): void {
    if (!this.#findings.has(what)) this.#findings.set(what, { topic, file, line, what, advice });
  }

  /** What needs a person, by the title of its topic. */
  sections(): [title: string, findings: Finding[]][] {
    return this.#sections().filter(([title]) => title !== TOPICS.note);
  }

  has(topic: Topic): boolean {
    return [...this.#findings.values()].some((each) => each.topic === topic);
  }

  /** `headline` says how much runs, and `summary` what was written. */
  markdown(headline: string, summary: string): string {
    const size = this.sections().reduce((sum, [, findings]) => sum + findings.length, 0);
    const verdict =
      size === 0
        ? 'Nothing is left to do.'
        : `${count(size, 'thing needs', 'things need')} a person. The worst are first, and places are in the Java project.`;
    const sections = this.#sections().map(([title, findings]) => `## ${title}\n\n${grouped(findings)}`);
    return `${['# Migration report', headline, verdict, ...sections, `## What was written\n\n${summary}`].join('\n\n')}\n`;
  }

  #sections(): [title: string, findings: Finding[]][] {
    const sorted = [...this.#findings.values()].sort((a, b) =>
      a.file === b.file ? a.line - b.line : a.file < b.file ? -1 : 1,
    );
    return Object.entries(TOPICS)
      .map(([topic, title]): [string, Finding[]] => [title, sorted.filter((each) => each.topic === topic)])
      .filter(([, findings]) => findings.length > 0);
  }
}

/** Findings with the same advice stand together, and it is given once. */
function grouped(findings: readonly Finding[]): string {
  const groups = new Map<string, string[]>();
  for (const { file, line, what, advice } of findings) {
    groups.set(advice, [...(groups.get(advice) ?? []), `- \`${file}:${line}\`: ${what}`]);
  }
  const alone = [...groups]
    .filter(([, items]) => items.length === 1)
    .map(([advice, [item]]) => `${item}\n  ${advice}`.trim());
  const shared = [...groups].filter(([, items]) => items.length > 1);
  const lists = shared.map(
    ([advice, items]) => `${advice && `For each of these ${items.length}: ${advice}\n\n`}${items.join('\n')}`,
  );
  return [alone.join('\n'), ...lists].filter(Boolean).join('\n\n');
}

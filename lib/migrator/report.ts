import type { Place } from '../java/faults';
import { count } from '../terminal';

/** In the order of the report: what changes results silently comes first. */
const TOPICS = {
  load: 'Problems in loading',
  plugin: 'Interceptors',
  'type-handler': 'Type handlers',
  provider: 'SQL providers',
  static: 'Static helpers',
  'default-method': 'Default methods',
  inherited: 'Methods inherited from a library',
  getter: 'Values that Java objects supply',
  configuration: 'Configuration',
  warning: 'Warnings in loading',
  'left-out': 'Left out',
  unreadable: 'Files that could not be read',
} as const;

export type Topic = keyof typeof TOPICS;

export interface Finding extends Place {
  readonly topic: Topic;
  readonly what: string;
  readonly advice: string;
}

/** What a migration leaves for a person to do. */
export class Report {
  readonly #findings = new Map<string, Finding>();

  /** Saying the same twice adds nothing. */
  add(topic: Topic, { file, line }: Place, what: string, advice: string): void {
    this.#findings.set(`${file}:${line}:${what}`, { topic, file, line, what, advice });
  }

  /** For what is true of many places, and needs only the first. */
  addOnce(topic: Topic, { file, line }: Place, what: string, advice: string): void {
    if (!this.#findings.has(what)) this.#findings.set(what, { topic, file, line, what, advice });
  }

  /** By the title of their topic. */
  sections(): [title: string, findings: Finding[]][] {
    const sorted = [...this.#findings.values()].sort((a, b) =>
      a.file === b.file ? a.line - b.line : a.file < b.file ? -1 : 1,
    );
    return Object.entries(TOPICS)
      .map(([topic, title]): [string, Finding[]] => [title, sorted.filter((each) => each.topic === topic)])
      .filter(([, findings]) => findings.length > 0);
  }

  has(topic: Topic): boolean {
    return [...this.#findings.values()].some((each) => each.topic === topic);
  }

  markdown(summary: string): string {
    const { size } = this.#findings;
    const sections = this.sections().map(([title, findings]) => {
      const items = findings.map(({ file, line, what, advice }) =>
        `- \`${file}:${line}\`: ${what}\n  ${advice}`.trim(),
      );
      return `## ${title}\n\n${items.join('\n')}`;
    });
    const verdict =
      size === 0
        ? 'Nothing is left to do.'
        : `${count(size, 'thing needs', 'things need')} a person. Places are in the Java project.`;
    return `${['# Migration report', summary, verdict, ...sections].join('\n\n')}\n`;
  }
}

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

export const ROOT = join(__dirname, '../../..');
export const PAGES = ['README.md', ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)];
export const read = (page: string) => readFileSync(join(ROOT, page), 'utf8');

const FENCED = /^```(\w*)\n(.*?)^```/gms;

/** A page's samples. One whose first line is a comment with a path stands for that file. */
export const samplesIn = (page: string) =>
  [...read(page).matchAll(FENCED)].map(([, language, code]) => ({
    language: language!,
    code: code!,
    file: /^(?:\/\/|<!--|#) ([\w/-]+\.\w+)(?: -->)?\n/.exec(code!)?.[1],
  }));

export type Sample = ReturnType<typeof samplesIn>[number];

export const proseOf = (page: string) => read(page).replace(FENCED, '');

export const pagesWith = (wanted: (sample: Sample) => boolean) => PAGES.filter((page) => samplesIn(page).some(wanted));

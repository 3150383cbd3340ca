import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';

export const CASES = join(__dirname, '../../fixtures/conformance');

export const readCases = (path: string) => JSON.parse(readFileSync(join(CASES, path), 'utf8'));

/** The JSON files of a suite, each with its `name` and `folder`. */
export function scriptsOf(suite: string): any[] {
  const folder = join(CASES, suite);
  const files = readdirSync(folder).filter((file) => file.endsWith('.json'));
  return files.map((file) => ({ ...readCases(join(suite, file)), name: basename(file, '.json'), folder }));
}

/** The steps that have an answer from this database, each with a `label` by which to find it. */
export function stepsFor(script: any, database: string): any[] {
  return script.steps
    .map((step: any, at: number) => ({ ...step, label: `#${at} ${step.statement ?? step.call}` }))
    .filter((step: any) => step.databases.includes(database));
}

export const isObject = (value: unknown): value is Record<string, any> => typeof value === 'object' && value !== null;

export const mapValues = (object: object, change: (value: any) => unknown): any =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value)]));

export type Spellings = Record<string, (content: any, whole: any) => unknown>;

const SPELLINGS: Spellings = {
  $date: (text) => new Date(text),
  $localDateTime: (text) => new Date(text),
  $bigint: (digits) => BigInt(digits),
  $double: (text) => Number(text),
  $decimal: (text) => text,
  $bytes: (hex) => Buffer.from(hex, 'hex'),
  $array: (items) => valueOf(items),
  $set: (items) => new Set(valueOf(items)),
  $map: (entries) => new Map(valueOf(entries)),
};

/** What the notation spells. Each call makes new objects. */
export function valueOf(spelt: unknown, more: Spellings = {}): any {
  if (Array.isArray(spelt)) return spelt.map((item) => valueOf(item, more));
  if (!isObject(spelt)) return spelt;
  const mark = Object.keys(spelt).find((key) => key.startsWith('$')) ?? '';
  const make = more[mark] ?? SPELLINGS[mark];
  return make ? make(spelt[mark], spelt) : mapValues(spelt, (item) => valueOf(item, more));
}

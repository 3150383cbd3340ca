import { inspect, types } from 'node:util';
import { BatisError } from '../../lib';
import { isObject, valueOf } from './cases';

export const show = (value: unknown) => inspect(value, { depth: 3, breakLength: Infinity }).slice(0, 300);

const SAME_SCALAR: Record<string, (expected: any, actual: any) => boolean> = {
  $date: (date, actual) => types.isDate(actual) && actual.getTime() === date.getTime(),
  $bytes: (bytes, actual) => types.isUint8Array(actual) && bytes.equals(actual),
  $bigint: Object.is,
  $decimal: Object.is,
};

/** Each place where our answer is not Java's. It waits for lazy properties. */
export async function differences(
  java: any,
  answer: unknown,
  path = 'result',
  holders: unknown[] = [],
): Promise<string[]> {
  const ours: any = await answer;
  const unless = (isSame: boolean) => (isSame ? [] : [`${path}: Java has ${show(java)}, and we have ${show(ours)}`]);
  if (!isObject(java)) return unless(java === ours);
  const scalar = Object.keys(SAME_SCALAR).find((mark) => mark in java);
  if (scalar) return unless(SAME_SCALAR[scalar]!(valueOf(java), ours));
  if ('$ancestor' in java) return unless(ours === holders.at(-java.$ancestor));
  if ('$orUnset' in java) return ours == null ? [] : differences(java.$orUnset, ours, path, holders);
  if (!isObject(ours)) return unless(false);
  if ('$unordered' in java)
    return unless(Symbol.iterator in ours && (await haveSameItems(java.$unordered, [...(ours as any)], holders)));
  if (Array.isArray(java) !== Array.isArray(ours) || (Array.isArray(java) && java.length !== ours.length))
    return unless(false);

  const found: string[] = [];
  const within = Array.isArray(java) ? holders : [...holders, ours];
  for (const key of new Set([...Object.keys(java), ...Object.keys(ours)])) {
    if (Object.hasOwn(java, key)) found.push(...(await differences(java[key], ours[key], `${path}.${key}`, within)));
    else if (!isUnset(await ours[key])) found.push(`${path}.${key}: Java has null, and we have ${show(ours[key])}`);
  }
  return found;
}

const isUnset = (value: unknown) => value == null || (Array.isArray(value) && value.length === 0);

async function haveSameItems(java: unknown[], ours: unknown[], holders: unknown[]) {
  for (const item of java) {
    const each = await Promise.all(ours.map((candidate) => differences(item, candidate, '', holders)));
    const match = each.findIndex((found) => found.length === 0);
    if (match < 0) return false;
    ours.splice(match, 1);
  }
  return ours.length === 0;
}

/** Holds a call against its step. Where Java failed we must refuse with an error of our own, not by a TypeError. */
export async function judge<T>(
  step: { error?: unknown; label: string },
  call: () => T | Promise<T>,
  compare: (answer: T) => Promise<string[]>,
): Promise<string[]> {
  const [outcome] = await Promise.allSettled([(async () => call())()]);
  let faults: string[];
  if (outcome.status === 'fulfilled')
    faults = step.error ? ['Java fails, and we do not'] : await compare(outcome.value);
  else faults = step.error && outcome.reason instanceof BatisError ? [] : [`we fail with ${outcome.reason}`];
  return faults.map((fault) => `${step.label}: ${fault}`);
}

import { clearTimeout, nextTick, setTimeout } from '../../support/clock';

/** How long one part of a unit of work waits for another that sends nothing, before it takes the two to wait for each other. */
export const PATIENCE = 3000;

/** Resolves when all the promise callbacks that are due have run, and before any timer or socket is looked at. */
export async function afterMicrotasks(): Promise<void> {
  await Promise.resolve();
  await new Promise<void>(nextTick);
}

/** Resolves with `promise`, or once patience is over. */
export async function waitPatiently(promise: Promise<void>): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  await Promise.race([promise, new Promise((resolve) => (timer = setTimeout(resolve, PATIENCE)))]);
  clearTimeout(timer);
}

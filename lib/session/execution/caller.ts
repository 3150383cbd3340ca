import { AsyncResource } from 'node:async_hooks';
import { currentFrames, runWith } from '../unit-of-work/context';

/** Runs work as the code that made a call, so that plugins find that code's tenant or user in its async context. */
export type AsCaller = <T>(work: () => T) => T;

/** For the parts of the running call that come later: a cursor's chunks, and lazy properties. */
export function rememberCaller(): AsCaller {
  const caller = new AsyncResource('batisjs');
  return (work) => {
    // Transactions and hooks are those of the present.
    const frames = currentFrames();
    return caller.runInAsyncScope(() => runWith(frames, work));
  };
}

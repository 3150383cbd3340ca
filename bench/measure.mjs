const ROUNDS = 15;
const SLICE_MS = 80;

export const median = (numbers) => numbers.toSorted((a, b) => a - b)[Math.floor(numbers.length / 2)];

/** Milliseconds for one call, from as many calls as fit in `duration`. */
async function timeOf(work, duration) {
  let calls = 0;
  const start = performance.now();
  do await work(calls++);
  while (performance.now() - start < duration);
  return (performance.now() - start) / calls;
}

/**
 * Warms each contender up for `warmUp` milliseconds, then runs them in turn, round after round, so that a slow moment of
 * the machine hits all.
 * Gives each one's median time, and its median speed as a multiple of the first's.
 */
export async function race(contenders, { between, warmUp = 1500 } = {}) {
  const entries = Object.entries(contenders).filter(([, work]) => work);
  for (const [, work] of entries) await timeOf(work, warmUp);
  const times = entries.map(() => []);
  for (let round = 0; round < ROUNDS; round++) {
    for (let turn = 0; turn < entries.length; turn++) {
      const i = (turn + round) % entries.length;
      await between?.();
      times[i].push(await timeOf(entries[i][1], SLICE_MS));
    }
  }
  return entries.map(([name], i) => ({
    name,
    ms: median(times[i]),
    ratio: median(times[i].map((ms, round) => times[0][round] / ms)),
  }));
}

export function report(title, [baseline, ...others]) {
  const ratios = others.map(({ name, ratio }) => `${name} ${ratio.toPrecision(3)}`).join(', ');
  console.log(`${title.padEnd(42)}${baseline.name} ${baseline.ms.toPrecision(3)} ms; × ${baseline.name}: ${ratios}`);
}

import type { Engine } from '../ssb/answer.ts';

/** How often each thing is timed, and in which of Sinter's engines. */
export interface TimingOptions {
  readonly runs: number;
  readonly modes: readonly Engine[];
}

/** How long some work takes, in milliseconds. */
export async function elapsedMs(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

export const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

/** The middle value, or the mean of the middle two. */
export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The median time of each contender. They take turns, so that a busy moment of the machine slows them all. */
export async function race(
  contenders: readonly (() => Promise<unknown>)[],
  runs: number,
  warmUps: number,
): Promise<number[]> {
  const times = contenders.map((): number[] => []);
  for (let run = 0; run < warmUps + runs; run++) {
    for (const [index, contender] of contenders.entries()) times[index].push(await elapsedMs(contender));
  }
  return times.map((samples) => median(samples.slice(warmUps)));
}

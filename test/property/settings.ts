/** `SINTER_SEED=7` tries other tables and queries. */
export const SEED = Number(process.env.SINTER_SEED ?? 1);

/** `SINTER_ROUNDS=20` tries twenty times as many. */
const ROUNDS = Number(process.env.SINTER_ROUNDS ?? 1);

const SEEDS_PER_RUN = 100_000;

/** A seed for each of `count` tests a round. A test's name holds its seed, and no two runs' seeds overlap. */
export function seeds(count: number): number[] {
  return Array.from({ length: count * ROUNDS }, (_, index) => SEED * SEEDS_PER_RUN + index);
}

/** For cases that take turns: 0 for the first seed of the default run, and one more for the next seed or the next run. */
export const turnOf = (seed: number): number => SEED - 1 + (seed % SEEDS_PER_RUN);

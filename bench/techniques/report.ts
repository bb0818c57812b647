import { geometricMean } from '../../ssb/harness.ts';
import { printTable } from '../report.ts';
import { sum } from '../timing.ts';
import type { Trial } from './trial.ts';
import type { Variant } from './variants.ts';

/** The queries that two variants both answered. */
function paired(base: Variant, other: Variant): { name: string; on: Trial; off: Trial }[] {
  return [...other.trials].flatMap(([name, off]) => {
    const on = base.trials.get(name);
    return on ? [{ name, on, off }] : [];
  });
}

/** Prints each variant beside the first. */
export function reportVariants(title: string, variants: readonly Variant[]): void {
  console.log(`### ${title}\n`);
  printTable(
    ['Variant', 'Time', 'Over all on', 'Tables, MB', 'Peak query memory, MB: mean', 'Most'],
    variants.map((variant) => {
      const pairs = paired(variants[0], variant);
      if (pairs.length === 0) return [variant.name];
      const peaks = pairs.map(({ off }) => off.peakBytes / 1e6);
      return [
        variant.name,
        geometricMean(pairs.map(({ off }) => off.milliseconds)),
        geometricMean(pairs.map(({ on, off }) => off.milliseconds / on.milliseconds)),
        variant.tableBytes / 1e6,
        sum(peaks) / peaks.length,
        Math.max(...peaks),
      ];
    }),
  );
}

const HUNGRIEST = 5;

/** Prints the queries that take the most memory with plain intermediates. */
export function reportHungriest(title: string, compressed: Variant, plain: Variant): void {
  const pairs = paired(compressed, plain).sort((a, b) => b.off.peakBytes - a.off.peakBytes);
  console.log(`### ${title}: the intermediates of the queries that use most memory\n`);
  printTable(
    ['Query', 'Plain, MB', 'Compressed, MB', 'Share', 'Plain, ms', 'Compressed, ms', 'Share'],
    pairs.slice(0, HUNGRIEST).map(({ name, on, off }) => {
      const memory = [off.peakBytes / 1e6, on.peakBytes / 1e6, on.peakBytes / off.peakBytes];
      return [name, ...memory, off.milliseconds, on.milliseconds, on.milliseconds / off.milliseconds];
    }),
  );
}

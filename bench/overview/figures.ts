import { geometricMean } from '../../ssb/harness.ts';
import type { Figure } from '../warm/query-times.ts';
import type { Pass } from './suite.ts';

/** Sums up a figure over the queries that have it, if there are any. */
export function summarise({ times }: Pass, figureOf: Figure, summary = geometricMean): number | undefined {
  const values = [...times.values()].flatMap((query) => figureOf(query) ?? []);
  return values.length > 0 ? summary(values) : undefined;
}

/** How many times faster an engine ran a query in one pass than in another. */
export function gain(name: string, from: Pass, to: Pass, engine: 'compiled' | 'duckdb'): number | undefined {
  const [before, after] = [from, to].map(({ times }) => times.get(name)?.[engine]);
  return before && after && before / after;
}

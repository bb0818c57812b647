import type { Comparison } from '../../support/oracle.ts';
import { Choices } from '../choices.ts';
import { randomQuery } from './queries.ts';
import { loadTable, randomTable, randomWrites } from './table.ts';

/** Around the borders of SIMD vectors, mask words and batches. */
export const SMALL_SIZES = [0, 1, 7, 8, 9, 15, 16, 17, 63, 64, 65, 1023, 1024, 1025, 2049];
/** A full row group and a short one, and then sizes around the borders of groups. */
export const LARGE_SIZES = [67_585, 131_073, 65_536, 65_537, 65_535, 200_000];

/** Fills both engines with a fact table and two dimensions, and gives a writer of queries on them. */
export async function loadScenario(
  comparison: Comparison,
  seed: number,
  factRows: number,
): Promise<(choices: Choices) => string> {
  const choices = Choices.seeded(seed);
  const fact = randomTable(choices, 'fact', factRows);
  const dimensions = [
    randomTable(choices, 'few', choices.pick([1, 7, 8, 17]), fact),
    randomTable(choices, 'many', choices.pick(SMALL_SIZES), fact),
  ];
  for (const table of [fact, ...dimensions]) {
    await loadTable(comparison, table);
    if (choices.oneIn(2)) for (const write of randomWrites(choices, table)) await comparison.exec(write);
  }
  return (queryChoices) => randomQuery(queryChoices, fact, dimensions);
}

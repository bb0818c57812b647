import fc from 'fast-check';
import { expect } from 'vitest';
import type { Comparison } from '../support/oracle.ts';
import { type Choices, SqlArbitrary } from './choices.ts';

/**
 * Checks that random queries give the oracle's rows in both modes, and shrinks the first that does not. A query that the
 * oracle refuses proves nothing, since engines may evaluate in any order, but only a few may be refused.
 */
export async function expectAgreement(
  comparison: Pick<Comparison, 'oracle' | 'expectSame'>,
  write: (choices: Choices) => string,
  { seed, queries }: { seed: number; queries: number },
): Promise<void> {
  const refusals: string[] = [];
  const property = fc.asyncProperty(new SqlArbitrary(write), async (sql) => {
    const answer = await comparison.oracle.answer(sql).catch((error) => void refusals.push(`${sql}: ${error}`));
    if (answer) await comparison.expectSame(sql, answer);
  });
  await fc.assert(property, { seed, numRuns: queries, includeErrorInReport: true });
  expect(refusals.length, refusals.join('\n')).toBeLessThan(queries / 3);
}

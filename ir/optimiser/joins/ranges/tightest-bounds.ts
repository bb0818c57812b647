import { SinterError } from '../../../errors.ts';
import { and } from '../../../expressions/build.ts';
import { evaluate } from '../../../expressions/evaluate.ts';
import type { Column, Expr } from '../../../expressions/expression.ts';
import { forEstimates } from '../../../expressions/parameter-trace.ts';
import type { Join } from '../../../plans/plan.ts';
import { outputSet } from '../../../plans/traverse.ts';
import type { Scalar } from '../../../scalar.ts';
import { profileOf } from '../../estimates/cardinality.ts';
import { columnsOf } from '../../filters/predicates.ts';
import { bandOf, boundsOn } from './inequalities.ts';

const SAMPLED_PAIRS = 512;
/** A prime, by which the right sample is shuffled, so that a self-join does not pair each row with itself. */
const STRIDE = 211;
/** Every two of these are compared. */
const MAX_BOUNDS = 8;

/**
 * Of more than two inequalities, the two that the fewest pairs of sampled rows meet. A band is quickest to join on, so
 * it wins a tie.
 */
export function tightestBounds(join: Join): readonly Expr[] | undefined {
  const terms = boundsOn(join, 'left').map(({ term }) => term);
  if (terms.length <= 2) return undefined;
  const sampled = terms.slice(0, MAX_BOUNDS).flatMap((term) => {
    const passes = outcomesOf(term, join);
    return passes ? [{ term, passes }] : [];
  });
  if (sampled.length < Math.min(terms.length, MAX_BOUNDS)) return undefined;
  const pairs = sampled.flatMap((first, at) =>
    sampled.slice(at + 1).map((second) => {
      const bounds = [first.term, second.term];
      const narrowed = { ...join, condition: and(bounds) };
      const isBand = Boolean(bandOf(narrowed, 'left') ?? bandOf(narrowed, 'right'));
      return { bounds, isBand, hits: first.passes.filter((passes, pair) => passes && second.passes[pair]).length };
    }),
  );
  return pairs.sort((a, b) => a.hits - b.hits || Number(b.isBand) - Number(a.isBand))[0].bounds;
}

/** Whether each pair of sampled rows meets a term, if all of its columns have samples. */
function outcomesOf(term: Expr, { left, right }: Join): boolean[] | undefined {
  const samples = new Map<Column, (pair: number) => Scalar>();
  for (const column of columnsOf(term)) {
    const isLeft = outputSet(left).has(column);
    const origin = profileOf(isLeft ? left : right).column(column)?.origin;
    const sample = origin?.table.estimates(origin.index).sample;
    if (!sample?.length) return undefined;
    samples.set(column, (pair) => sample[(isLeft ? pair : (pair + 1) * STRIDE) % sample.length]);
  }
  const plain = forEstimates(term);
  try {
    const passes = (pair: number) => evaluate(plain, (column) => samples.get(column)?.(pair) ?? null) === 1;
    return Array.from({ length: SAMPLED_PAIRS }, (_, pair) => passes(pair));
  } catch (error) {
    // The sample has rows that a filter keeps from the join.
    if (error instanceof SinterError) return undefined;
    throw error;
  }
}

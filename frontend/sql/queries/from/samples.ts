import type { Node } from 'libpg-query';
import { invalidArgument } from '../../../../ir/errors.ts';
import { call, compare, ref } from '../../../../ir/expressions/build.ts';
import type { Expr } from '../../../../ir/expressions/expression.ts';
import { RANDOM } from '../../../../ir/functions/numbers/randomness.ts';
import { minus, times } from '../../../../ir/functions/scalar/arithmetic.ts';
import { hashOfValues } from '../../../../ir/functions/text/digests.ts';
import { convert } from '../../../../ir/functions/typing/casts.ts';
import { constantOf, doubleLiteral } from '../../../../ir/functions/typing/constants.ts';
import { compute, definitionOf, filter, join, singleRow, windowPositions } from '../../../../ir/plans/build.ts';
import type { Plan, SortKey } from '../../../../ir/plans/plan.ts';
import { DOUBLE } from '../../../../ir/types.ts';
import type { BindContext } from '../../context.ts';
import { binderFor } from '../../expressions/dispatch.ts';
import { EMPTY_SCOPE } from '../../names/scope.ts';
import { nullsLast } from '../../plans/sort-keys.ts';
import type { Sample } from '../../syntax/extensions.ts';
import { invalidQuery, unsupported } from '../../syntax/refusals.ts';
import { rowIdColumn } from './tables.ts';

const METHODS = ['bernoulli', 'system', 'reservoir'];

/** A hash is below this. */
const HASHES = 2 ** 63;

function numberIn(node: Node, what: string, context: BindContext): number {
  const value = constantOf(convert(binderFor(context, EMPTY_SCOPE, what).bind(node), DOUBLE))?.value;
  if (typeof value === 'number') return value;
  throw invalidQuery(`${what} must be a constant that is not NULL`);
}

function numbered(input: Plan, orderBy: readonly SortKey[]) {
  const positions = windowPositions();
  const plan: Plan = { kind: 'window', input, partitionBy: [], orderBy, positions, calls: [] };
  return { plan, row: ref(positions.row), size: ref(positions.size) };
}

/**
 * Draws a lot from 0 to below {@link HASHES} for each row. It is a hash of the seed and the row's place, so it is the
 * same on any number of threads. A scan of a table knows the places; other rows are numbered only if a seed is given.
 */
function withLots(plan: Plan, seed: Expr | undefined): { plan: Plan; lot: Expr } {
  if (plan.kind === 'scan' && !plan.table.isPaged && !plan.table.isUncounted) {
    const { rowId = rowIdColumn() } = plan;
    const drawn = definitionOf(seed ?? call(RANDOM, DOUBLE), 'seed');
    const seeded = join('inner', { ...plan, rowId }, compute(singleRow(), [drawn]), []);
    return { plan: seeded, lot: convert(hashOfValues([ref(drawn.column), ref(rowId)]), DOUBLE) };
  }
  if (!seed) {
    const drawn = definitionOf(times(call(RANDOM, DOUBLE), doubleLiteral(HASHES)), 'lot');
    return { plan: compute(plan, [drawn]), lot: ref(drawn.column) };
  }
  const places = numbered(plan, []);
  return { plan: places.plan, lot: convert(hashOfValues([seed, places.row]), DOUBLE) };
}

/** The rows whose lots lie below a bound or, for a sample of a fixed size, those with the lowest lots. */
export function sampled(rows: Plan, { method, size: written, unit, seed }: Sample, context: BindContext): Plan {
  if (method && !METHODS.includes(method)) throw unsupported(`the sampling method ${method}`);
  const size = numberIn(written, 'the size of a sample', context);
  if (!(size >= 0 && size <= (unit === 'percent' ? 100 : Number.MAX_SAFE_INTEGER))) {
    throw invalidArgument(`a sample cannot have ${size} ${unit}`);
  }
  const { plan, lot } = withLots(rows, seed && doubleLiteral(numberIn(seed, 'the seed of a sample', context)));
  const keys = [nullsLast(lot)];
  if (unit === 'rows')
    return { kind: 'limit', input: { kind: 'sort', input: plan, keys }, offset: 0, count: Math.round(size) };
  if (method !== 'reservoir') return filter(plan, [compare('<=', lot, doubleLiteral((size / 100) * HASHES))]);
  const ranked = numbered(plan, keys);
  const wanted = minus(times(ranked.size, doubleLiteral(size / 100)), doubleLiteral(0.5));
  return filter(ranked.plan, [compare('<=', convert(ranked.row, DOUBLE), wanted)]);
}

import { coalesce, compare } from '../../../ir/expressions/build.ts';
import { join } from '../../../ir/plans/build.ts';
import type { Plan } from '../../../ir/plans/plan.ts';
import { dependenciesOf } from '../../../ir/plans/properties.ts';
import { outputColumns } from '../../../ir/plans/traverse.ts';
import { unsupported } from '../syntax/refusals.ts';
import { SortedPartition } from './partition.ts';
import { nullsLast } from './sort-keys.ts';

/** Pairs the first rows of two sides, then the second and so on, and pads the shorter side with NULLs. */
export function positionalJoin(left: Plan, right: Plan): Plan {
  if (outputColumns(left).some((column) => dependenciesOf(right).has(column)))
    throw unsupported('a POSITIONAL JOIN whose right side reads its left');
  const [first, second] = [new SortedPartition([], []), new SortedPartition([], [])];
  const input = join('full', first.applyTo(left), second.applyTo(right), [compare('=', first.row, second.row)]);
  return {
    kind: 'sort',
    input,
    keys: [nullsLast(coalesce([first.row, second.row]))],
  };
}

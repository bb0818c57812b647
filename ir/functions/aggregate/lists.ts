import { call, literal } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { PACK } from '../../expressions/primitives/nested.ts';
import { listOf } from '../../types.ts';
import type { Accumulate, OverloadedEntry } from '../definition.ts';
import { asElement } from '../nested/build.ts';
import { CONCAT } from './accumulators.ts';

/** The list of a value in each row. Packed lists join as texts do, so this is `string_agg` over lists of one. */
export function collected(value: Expr, accumulate: Accumulate): Expr {
  const element = asElement(value);
  const type = listOf(element.type);
  return accumulate(CONCAT, call(PACK, type, element), literal(type, ''))[0];
}

export const LIST_AGGREGATES: readonly OverloadedEntry<Accumulate>[] = [
  {
    names: ['array_agg', 'list'],
    description: 'The values as a list, NULLs included. No rows give NULL.',
    example: ['array_agg(x ORDER BY x DESC)', '[7, 2, 2, 1]'],
    replaceable: true,
    overloads: [{ params: ['unresolved'], build: ([value], accumulate) => collected(value, accumulate) }],
  },
];

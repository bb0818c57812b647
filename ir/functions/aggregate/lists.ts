import { invalidArgument } from '../../errors.ts';
import { and, call, isNull, literal, not } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { PACK } from '../../expressions/primitives/nested.ts';
import { INTEGER, listOf } from '../../types.ts';
import type { Accumulate, Overload, OverloadedEntry } from '../definition.ts';
import { asElement, sliceOf } from '../nested/build.ts';
import { resolved } from '../typing/casts.ts';
import { constantOf, integerLiteral } from '../typing/constants.ts';
import { CONCAT, filtered } from './accumulators.ts';

/** The list of a value in each row. Packed lists join as texts do, so this is `string_agg` over lists of one. */
export function collected(value: Expr, accumulate: Accumulate): Expr {
  const element = asElement(value);
  const type = listOf(element.type);
  return accumulate(CONCAT, call(PACK, type, element), literal(type, ''))[0];
}

/** How many values an aggregate is to list. */
export function listLength(count: Expr): Expr {
  const constant = constantOf(count);
  if (constant && Number(constant.value) > 0) return constant;
  throw invalidArgument('the number of values to list must be a constant above 0');
}

/** What lets `min` or `arg_min`, say, take a further argument: how many of the values to list, the best first. */
export function listingBest(params: readonly 'any'[], descending: boolean, overloads: readonly Overload<Accumulate>[]) {
  const listing: Overload<Accumulate> = {
    params: [...params, INTEGER],
    build(args, accumulate) {
      const present = filtered(accumulate, and(args.slice(0, -1).map((arg) => not(isNull(arg)))));
      return sliceOf(collected(args[0], present), integerLiteral(0), listLength(args[params.length]));
    },
  };
  const orderOf = (args: readonly Expr[]) =>
    args.length > params.length
      ? { expr: resolved(args[params.length - 1]), descending, nullsFirst: false }
      : undefined;
  return { overloads: [...overloads, listing], orderOf };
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

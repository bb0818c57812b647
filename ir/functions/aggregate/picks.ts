import { and, coalesce, compare, FALSE, isNull, literal, not, onlyIf, or, TRUE } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { type Accumulator, chosenColumn, type Formula } from '../../plans/accumulator.ts';
import type { SortKey } from '../../plans/plan.ts';
import { exactScalar } from '../../scalar.ts';
import { familyOf } from '../../types.ts';
import type { Accumulate, Overload, OverloadedEntry } from '../definition.ts';
import { comparable } from '../typing/comparison.ts';

// Aggregates that keep the values of one row. They need no sort: a row is compared with the one that is kept.

type End = 'first' | 'last';

/** A formula skips a row with a NULL, so a value that may be one travels as a filler and a flag. */
function withFlag(value: Expr): Expr[] {
  const family = familyOf(value.type);
  const filler = family === 'text' ? '' : family === 'float' ? 0 : exactScalar(value.type, 0);
  return [coalesce([value, literal(value.type, filler)]), isNull(value)];
}

const pickers = new Map<string, Accumulator>();

/** Keeps `width` values of the row at one end of an order. Each further operand is a key, and may be descending. */
function picker(end: End, width: number, descending: readonly boolean[] = []): Accumulator {
  const id = `${end} ${width} ${descending}`;
  const offer: Formula = (state, operands) => {
    const wins = descending.reduceRight(
      (later: Expr, descends, key) => {
        const pair = [operands[width + key], state[width + key]] as const;
        return or([compare(descends === (end === 'first') ? '>' : '<', ...pair), and([compare('=', ...pair), later])]);
      },
      end === 'last' ? TRUE : FALSE,
    );
    return { when: or([isNull(state[0]), wins]), values: operands };
  };
  const made = pickers.get(id) ?? {
    name: `${end}_row`,
    state: Array.from({ length: width + descending.length }, (_, at) => chosenColumn(at < width ? end : 'key')),
    update: offer,
    merge: offer,
    observesOrder: true,
    picks: descending.length === 0 ? end : undefined,
  };
  pickers.set(id, made);
  return made;
}

/** Has an accumulator that `picks` take its row by an order, whatever that in which they arrive. */
export function pickInOrder(end: End, operands: readonly Expr[], order: readonly SortKey[], accumulate: Accumulate) {
  const keys = order.flatMap(({ expr }) => withFlag(comparable(expr)).toReversed());
  const descending = order.flatMap((key) => [key.nullsFirst, key.descending]);
  return accumulate(picker(end, operands.length, descending), ...operands, ...keys).slice(0, operands.length);
}

const unflagged = ([value, isAbsent]: readonly Expr[]): Expr => onlyIf(not(isAbsent), value);

/** The value, or the NULL, in the row at one end. */
export const pickRow = (end: End, value: Expr, accumulate: Accumulate): Expr =>
  unflagged(accumulate(picker(end, 2), ...withFlag(value)));

/** The value nearest to one end that is not NULL. */
export const pickValue = (end: End, value: Expr, accumulate: Accumulate): Expr => accumulate(picker(end, 1), value)[0];

const atEnd = (end: End): Overload<Accumulate>[] => [
  { params: ['any'], build: ([value], accumulate) => pickRow(end, value, accumulate) },
];

const atExtreme = (descending: boolean, skipsNullKeys: boolean): Overload<Accumulate>[] => [
  {
    params: ['any', 'any'],
    build([value, key], accumulate) {
      const [filled, flag] = withFlag(value);
      const operands = [filled, skipsNullKeys ? onlyIf(not(isNull(key)), flag) : flag];
      return unflagged(pickInOrder('first', operands, [{ expr: key, descending, nullsFirst: false }], accumulate));
    },
  },
];

export const ROW_PICKS: readonly OverloadedEntry<Accumulate>[] = [
  {
    names: ['first', 'arbitrary'],
    description: 'The value in the first row, even if it is NULL. Without ORDER BY, any row may be the first.',
    example: ['first(x ORDER BY x DESC)', '7'],
    overloads: atEnd('first'),
  },
  {
    names: ['last'],
    description: 'Likewise, in the last row.',
    example: ['last(x ORDER BY x DESC)', '1'],
    overloads: atEnd('last'),
  },
  ...(['min', 'max'] as const).flatMap((extreme): OverloadedEntry<Accumulate>[] => [
    {
      names: [`arg_${extreme}_null`],
      description: `As \`arg_${extreme}\`, but a row whose first argument is NULL counts.`,
      example: [`arg_${extreme}_null(nullif(x, x), x)`, 'NULL'],
      overloads: atExtreme(extreme === 'max', true),
    },
    {
      names: [`arg_${extreme}_nulls_last`],
      description: 'Likewise, and a row whose second argument is NULL counts if there is no other.',
      example: [`arg_${extreme}_nulls_last(x > 0, NULL)`, 'true'],
      overloads: atExtreme(extreme === 'max', false),
    },
  ]),
];

import { call, caseOf, compare } from '../../expressions/build.ts';
import type { Expr, Operation } from '../../expressions/expression.ts';
import { pack, unpack } from '../../nested.ts';
import { BIGINT, DOUBLE, INTEGER, listOf, mapOf } from '../../types.ts';
import type { OrderedEntry, OrderedGroup } from '../definition.ts';
import { elementType, retyped, structValue } from '../nested/build.ts';
import { ofHostMath } from '../operation.ts';
import { convert } from '../typing/casts.ts';
import { doubleLiteral, integerLiteral, nullOf } from '../typing/constants.ts';
import { COUNT, SUM } from './accumulators.ts';
import { binning } from './bins.ts';
import { div, mul, sub } from './double-formulas.ts';
import { collected, listLength } from './lists.ts';
import { pickInOrder } from './picks.ts';

// Aggregates of how often each value occurs.

function mostFrequent(value: Expr, { tallied, descending }: OrderedGroup): Expr {
  const { accumulate, repeats } = tallied(value);
  const order = [
    { expr: repeats, descending: true, nullsFirst: false },
    { expr: value, descending, nullsFirst: false },
  ];
  return pickInOrder('first', [value], order, accumulate)[0];
}

const LOG2 = ofHostMath('log2', 'log2');

/** With `n` values in all, it is log n less the mean over them of the log of how often each occurs. */
function entropy(value: Expr, { tallied }: OrderedGroup): Expr {
  const { accumulate, repeats } = tallied(value);
  const times = convert(repeats, DOUBLE);
  const [count, logs] = [times, mul(times, call(LOG2, DOUBLE, times))].map((each) => accumulate(SUM, each)[0]);
  const [values] = accumulate(COUNT, repeats);
  const bits = sub(call(LOG2, DOUBLE, count), div(logs, count));
  return caseOf([[compare('>', values, integerLiteral(1)), bits]], doubleLiteral(0));
}

function histogram(value: Expr, { tallied }: OrderedGroup): Expr {
  const { accumulate, repeats } = tallied(value, true);
  const entries = collected(structValue([value, convert(repeats, BIGINT)], ['key', 'value']), accumulate);
  return retyped(entries, mapOf(value.type, BIGINT));
}

/** `(histogram, count)`. */
const COMMONEST: Operation = {
  name: 'commonest',
  evaluate([packed, count], { type, args: [{ type: mapType }] }) {
    const entryType = elementType(nullOf(mapType));
    const entries = unpack(mapType, String(packed)).map((entry) => unpack(entryType, String(entry)));
    const best = entries.sort(([, a], [, b]) => Number(b) - Number(a)).slice(0, Number(count));
    return pack(
      type,
      best.map(([key]) => key),
    );
  },
};

export const FREQUENCIES: readonly OrderedEntry[] = [
  {
    names: ['mode'],
    description: 'The most frequent value; of several, the first in the order. `mode(x)` means the same.',
    example: ['mode() WITHIN GROUP (ORDER BY x)', '2'],
    withinGroup: true,
    overloads: [{ params: ['any'], build: ([value], group) => mostFrequent(value, group) }],
  },
  {
    names: ['entropy'],
    description: "Shannon's entropy of the values, in bits; 0 for none.",
    example: ['entropy(x)', '1.5'],
    withinGroup: false,
    replaceable: true,
    overloads: [{ params: ['any'], build: ([value], group) => entropy(value, group) }],
  },
  {
    names: ['histogram'],
    description:
      'A map from each value, in ascending order, to how often it occurs. With a list of bounds, counts the values up to each, and any beyond under the largest value of the type.',
    example: ['histogram(x)', '{1=1, 2=2, 7=1}'],
    withinGroup: false,
    replaceable: true,
    overloads: [{ params: ['any'], build: ([value], group) => histogram(value, group) }, binning(false)],
  },
  {
    names: ['histogram_exact'],
    description: 'Likewise, for the values in a list.',
    example: ['histogram_exact(x, [1, 2, 3, 7])', '{1=1, 2=2, 3=0, 7=1}'],
    withinGroup: false,
    replaceable: true,
    overloads: [binning(true)],
  },
  {
    names: ['approx_top_k'],
    description: 'A list of that many of the most frequent values. It is exact.',
    example: ['approx_top_k(x, 2)', '[2, 1]'],
    withinGroup: false,
    replaceable: true,
    overloads: [
      {
        params: ['any', INTEGER],
        build: ([value, count], group) =>
          call(COMMONEST, listOf(value.type), histogram(value, group), listLength(count)),
      },
    ],
  },
];

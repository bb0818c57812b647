import { invalidArgument } from '../../errors.ts';
import { call } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { checkedExact } from '../../expressions/primitives/exact.ts';
import type { Scalar } from '../../scalar.ts';
import { DOUBLE, INTEGER, MAX_DECIMAL_DIGITS } from '../../types.ts';
import type { ScalarEntry } from '../definition.ts';
import { direct, operation } from '../operation.ts';
import { minus } from '../scalar/arithmetic.ts';
import { convert } from '../typing/casts.ts';
import { decimalWith, scaleOf } from '../typing/type-classes.ts';

const badBuckets = () =>
  invalidArgument('width_bucket needs a number, two different finite bounds and a positive count');

/** The bucket of a value that lies `position` whole buckets past the first bound. */
const bucketAt = (position: number, count: number): Scalar =>
  checkedExact(INTEGER, BigInt(Math.min(Math.max(position + 1, 0), count + 1)));

export const FLOAT_BUCKET = operation('width_bucket', (value: number, low: number, high: number, count: number) => {
  if (count <= 0 || low === high || Number.isNaN(value) || !Number.isFinite(high - low)) throw badBuckets();
  return bucketAt(Math.floor((count * (value - low)) / (high - low)), count);
});

/** Doubles would put 0.29 below the border of the 30th of 100 buckets from 0 to 1. */
export const EXACT_BUCKET = operation('width_bucket', (offset: bigint, width: bigint, count: number) => {
  if (count <= 0 || width === 0n) throw badBuckets();
  return bucketAt(offset * width < 0n ? -1 : Number((BigInt(count) * offset) / width), count);
});

function exactBucket(args: readonly Expr[]): Expr {
  const scale = Math.max(...args.map(({ type }) => scaleOf(type)));
  const [value, low, high] = args.slice(0, 3).map((arg) => convert(arg, decimalWith(MAX_DECIMAL_DIGITS, scale)));
  return call(EXACT_BUCKET, INTEGER, minus(value, low), minus(high, low), args[3]);
}

export const BUCKETS: readonly ScalarEntry[] = [
  {
    names: ['width_bucket'],
    description:
      'The bucket of a value, from 1, among equal buckets between two bounds; 0 or one more than the count outside them.',
    example: ['width_bucket(35, 0, 100, 10)', '4'],
    overloads: [
      { params: ['exact', 'exact', 'exact', INTEGER], build: exactBucket },
      direct([DOUBLE, DOUBLE, DOUBLE, INTEGER], INTEGER, FLOAT_BUCKET),
    ],
  },
];

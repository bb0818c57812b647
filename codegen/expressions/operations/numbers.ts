import type { Call, Operation } from '../../../ir/expressions/expression.ts';
import { SHIFT_LEFT, SHIFT_RIGHT } from '../../../ir/functions/numbers/bitwise.ts';
import { EXACT_BUCKET, FLOAT_BUCKET } from '../../../ir/functions/numbers/buckets.ts';
import { EXACT_SIGN } from '../../../ir/functions/numbers/mathematics.ts';
import { descriptionOf } from '../../../ir/types.ts';
import { asExact, asFloat, asI32, asInt, convert } from '../../values/native.ts';
import { Wide } from '../../values/wide.ts';
import { F64, f64 } from '../../wasm/float.ts';
import { allOf, i64 } from '../../wasm/int.ts';
import { select } from '../../wasm/value.ts';
import { inlineOrPlain } from '../host-call.ts';
import { type CallEmitter, type NativeEmitter, skippingNulls } from '../strict.ts';

const bitsOf = ({ type }: Call): number => 8 * descriptionOf(type).physical.bytes;

const shifting =
  (direction: 'shl' | 'shr'): NativeEmitter =>
  (_, [value, distance], call) => {
    const bits = bitsOf(call);
    const moved = asInt(convert(value, 'i64'))[direction](
      asI32(distance)
        .and(Math.max(bits, 32) - 1)
        .to(64),
    );
    return moved.shl(64 - bits).shr(64 - bits);
  };

const sign: NativeEmitter = (_, [value]) => {
  const { low, high } = Wide.from(asExact(value));
  return high.shr(63).to(32).or(low.or(high).ne(0));
};

/** With more buckets, the one after the last is no INTEGER. */
const MAX_BUCKETS = 2 ** 31 - 2;

const floatBucket: NativeEmitter = (kernel, args, call) => {
  const [[value, low, high], count] = [args.slice(0, 3).map(asFloat), asI32(args[3])];
  const width = kernel.code.let('width', high.sub(low));
  const position = kernel.code.let('position', F64.from(count).mul(value.sub(low)).div(width).apply('floor'));
  const isUsual = allOf([
    count.sub(1).ltU(MAX_BUCKETS),
    ...[width, position].map((each) => each.apply('abs').lt(Infinity)),
  ]);
  return inlineOrPlain(kernel, call, args, isUsual, () =>
    position.max(f64(-1)).min(F64.from(count)).truncated().add(1),
  );
};

const exactBucket: NativeEmitter = (kernel, args, call) => {
  const [[offset, width], count] = [args.slice(0, 2).map((each) => Wide.from(asExact(each))), asI32(args[2])];
  const scaled = Wide.product(kernel.code, offset.low, count.to(64));
  const isUsual = allOf([
    count.sub(1).ltU(MAX_BUCKETS),
    offset.fits64(),
    width.fits64(),
    scaled.fits64(),
    width.low.gt(0),
  ]);
  const inline = () => select(offset.low.lt(0), i64(-1), scaled.low.div(width.low).min(count.to(64))).add(1);
  return inlineOrPlain(kernel, call, args, isUsual, inline);
};

const EMITTERS = new Map<Operation, NativeEmitter>([
  [SHIFT_LEFT, shifting('shl')],
  [SHIFT_RIGHT, shifting('shr')],
  [EXACT_SIGN, sign],
  [FLOAT_BUCKET, floatBucket],
  [EXACT_BUCKET, exactBucket],
]);

export function numberEmitter(call: Call): CallEmitter | undefined {
  const emit = EMITTERS.get(call.operation);
  return emit && bitsOf(call) <= 64 ? skippingNulls(emit) : undefined;
}

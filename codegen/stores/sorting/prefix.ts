import type { Ordering } from '../../../ir/plans/plan.ts';
import { INT64 } from '../../../ir/range.ts';
import type { Kernel } from '../../kernel.ts';
import { asInt, asText, type SqlValue, zeroIfNull } from '../../values/native.ts';
import { type I64, i64 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { select } from '../../wasm/value.ts';
import { Vec } from '../../wasm/vec.ts';

/** A signed number from the first eight bytes of a text. If two of these differ, they sort as their keys do. */
export function prefixOf({ code }: Kernel, { native, isNull }: SqlValue, { descending, nullsFirst }: Ordering): I64 {
  const { address, length } = asText(native);
  const bytes = memory.vec(8, zeroIfNull(address, isNull)).value;
  const positions = code.lanes(8, [7, 6, 5, 4, 3, 2, 1, 0]);
  const bigEndian = asInt(
    bytes
      .swizzle(positions)
      .and(positions.lt(Vec.splat(8, length.min(8))))
      .as(64)
      .lane(0),
  ).to(64);
  const prefix = bigEndian.xor(descending ? INT64.max : INT64.min);
  return isNull ? select(isNull, i64(nullsFirst ? INT64.min : INT64.max), prefix) : prefix;
}

import { domainOf } from '../../ir/expressions/domain.ts';
import type { Expr } from '../../ir/expressions/expression.ts';
import { contains, hull, INT32, type Range, sizeOf } from '../../ir/range.ts';
import type { Kernel } from '../kernel.ts';
import { allOf, type I32 } from '../wasm/int.ts';
import { LaneBlock } from './block.ts';
import type { BlockColumns } from './columns.ts';
import { SimdEligibility } from './eligibility.ts';
import { Gather } from './gather.ts';
import { Lanes } from './lanes.ts';
import type { BlockTest } from './mask.ts';

/** A byte or a bit for each integer in a range, and a last one, always clear, for all others. */
export interface IntegerSet {
  readonly name: string;
  readonly range: Range;
  readonly isBits: boolean;
  address(): I32;
}

/** The test of a block's values against a set, if their slots fit 32-bit lanes. Any value is safe to test. */
export function membersInLanes(
  kernel: Kernel,
  { name, range, isBits, address }: IntegerSet,
  key: Expr,
  columns: BlockColumns,
): BlockTest | undefined {
  if (!new SimdEligibility(columns).value(key) || !contains(INT32, hull(domainOf(key).range, range))) return undefined;
  const { code } = kernel;
  return {
    prepare(block) {
      const [least, outside] = [range.min, sizeOf(range)].map((value) => code.lanes(32, [value]));
      const slots = new LaneBlock(kernel, columns, block)
        .values(key, 32)
        .narrowed(32)
        .map((value) => value.sub(least).minU(outside))
        .pinned(code, 'slots');
      const starts = Lanes.splat(kernel, name, 32, address());
      const gather = new Gather(kernel, block);
      gather.note(slots.zip(starts, (slot, start) => (isBits ? slot.shrU(3) : slot).add(start)));
      if (!isBits) return;
      const [positions] = slots.map((slot) => slot.and(code.lanes(32, [7]))).narrowed(8).vectors;
      code.store(gather.spare, code.lanes(8, [1, 2, 4, 8, 16, 32, 64, 128]).swizzle(positions));
    },
    passing(block) {
      const gather = new Gather(kernel, block);
      const found = isBits ? gather.bytes().and(gather.spare.value) : gather.bytes();
      const absent = found.eq(code.lanes(8, [0])).bitmask();
      return allOf([absent.xor(-1), new LaneBlock(kernel, columns, block).present(key)]);
    },
  };
}

import { domainOf } from '../../ir/expressions/domain.ts';
import type { Expr } from '../../ir/expressions/expression.ts';
import { contains, hull, INT32, type Range, sizeOf } from '../../ir/range.ts';
import type { Kernel } from '../kernel.ts';
import type { Code } from '../wasm/code.ts';
import { allOf, type I32, i32 } from '../wasm/int.ts';
import { memory } from '../wasm/memory.ts';
import { select } from '../wasm/value.ts';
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

/** Such a set as generated code reads it. */
export interface SetOperands {
  readonly isBits: boolean;
  readonly address: I32;
  readonly least: I32;
  readonly size: I32;
}

/** Whether a value's slot in a set is always a 32-bit difference. */
export const hasNarrowSlots = ({ range }: IntegerSet, key: Expr): boolean =>
  contains(INT32, hull(domainOf(key).range, range));

/** 1 if the set has a value, else 0. Any value is safe to test. */
export function isMember(code: Code, { isBits, address, least, size }: SetOperands, value: I32): I32 {
  const offset = code.address('offset', value.sub(least));
  const slot = code.address('slot', select(offset.ltU(size), offset, size));
  if (!isBits) return memory.u8(slot.add(address)).value;
  return memory.u8(slot.shrU(3).add(address)).value.shrU(slot.and(7)).and(1);
}

/** The same test on the values of a block. */
export function membersAmong(kernel: Kernel, set: SetOperands, valuesOf: (block: I32) => Lanes): BlockTest {
  const { code } = kernel;
  const { isBits } = set;
  return {
    prepare(block) {
      const [least, outside, starts] = (['least', 'size', 'address'] as const).map(
        (part) => Lanes.splat(kernel, `set.${part}`, 32, set[part]).vectors[0],
      );
      const slots = valuesOf(block)
        .narrowed(32)
        .map((value) => value.sub(least).minU(outside))
        .pinned(code, 'slots');
      const gather = new Gather(kernel, block);
      gather.note(slots.map((slot) => (isBits ? slot.shrU(3) : slot).add(starts)));
      if (!isBits) return;
      const [positions] = slots.map((slot) => slot.and(code.lanes(32, [7]))).narrowed(8).vectors;
      code.store(gather.spare, code.lanes(8, [1, 2, 4, 8, 16, 32, 64, 128]).swizzle(positions));
    },
    passing(block) {
      const gather = new Gather(kernel, block);
      const found = isBits ? gather.bytes().and(gather.spare.value) : gather.bytes();
      return found
        .eq(code.lanes(8, [0]))
        .bitmask()
        .xor(-1);
    },
  };
}

/** The test of an expression's values against a set, if they can be computed for a block. */
export function membersInLanes(
  kernel: Kernel,
  set: IntegerSet,
  key: Expr,
  columns: BlockColumns,
): BlockTest | undefined {
  if (!new SimdEligibility(columns).value(key) || !hasNarrowSlots(set, key)) return undefined;
  const { isBits, range } = set;
  const operands = { isBits, address: set.address(), least: i32(range.min), size: i32(sizeOf(range)) };
  const { prepare, passing } = membersAmong(kernel, operands, (block) =>
    new LaneBlock(kernel, columns, block).values(key, 32),
  );
  return { prepare, passing: (block) => allOf([passing(block), new LaneBlock(kernel, columns, block).present(key)]) };
}

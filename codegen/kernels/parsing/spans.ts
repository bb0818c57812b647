import { DECLINED, NULL_FIELD, TEXT } from '../../../storage/kernels/text.ts';
import type { BranchLabel, Code } from '../../wasm/code.ts';
import { type I32, type I64, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';

export const spanOf = (row: I32) => ({
  start: memory.i32(row.shl(3), TEXT.spans),
  end: memory.i32(row.shl(3), TEXT.spans + 4),
});

/** One field on its way to a value. */
export interface FieldSpan {
  readonly row: I32;
  readonly start: I32;
  readonly end: I32;
  readonly decline: BranchLabel;
}

/** Leaves the value of an exact type. Without its upper half, it is one of 64 bits. */
export function storeInteger(code: Code, row: I32, low: I64, high = low.shr(63)): void {
  code.store(memory.i64(row.shl(4), TEXT.values), low);
  code.store(memory.i64(row.shl(4), TEXT.values + 8), high);
}

/** The loop of every parser. It flags the NULLs, marks the spans that `parse` declines, and counts those. */
export function eachSpan(
  code: Code,
  first: I32,
  count: I32,
  parse: (span: FieldSpan) => void,
  onNull?: (row: I32) => void,
): I32 {
  const declined = code.variable('declined', i32(0));
  code.for('row', first, count, 1, (row) => {
    code.block('parsed', (parsed) => {
      code.block('decline', (decline) => {
        const start = code.let('start', spanOf(row).start.value);
        code.store(memory.u8(row, TEXT.nulls), start.eq(NULL_FIELD));
        code.when(start.lt(0), () => {
          decline.jumpIf(start.eq(DECLINED));
          onNull?.(row);
          parsed.jump();
        });
        parse({ row, start, end: code.let('end', spanOf(row).end.value), decline });
        parsed.jump();
      });
      code.store(spanOf(row).start, i32(DECLINED));
      declined.set(declined.add(1));
    });
  });
  return declined;
}

import { DECLINED, TEXT } from '../../storage/kernels/text.ts';
import type { BranchLabel, Code } from '../wasm/code.ts';
import { type I32, i32 } from '../wasm/int.ts';
import { memory } from '../wasm/memory.ts';
import { routine } from '../wasm/module.ts';
import { Vec } from '../wasm/vec.ts';
import { blockAt } from './staged-text.ts';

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

/** The loop of every parser. It marks the spans that `parse` declines, and counts them. */
export function eachSpan(code: Code, first: I32, count: I32, parse: (span: FieldSpan) => void): I32 {
  const declined = code.variable('declined', i32(0));
  code.for('row', first, count, 1, (row) => {
    code.block('parsed', (parsed) => {
      code.block('decline', (decline) => {
        const start = code.let('start', spanOf(row).start.value);
        decline.jumpIf(start.eq(DECLINED));
        parse({ row, start, end: code.let('end', spanOf(row).end.value), decline });
        parsed.jump();
      });
      code.store(spanOf(row).start, i32(DECLINED));
      declined.set(declined.add(1));
    });
  });
  return declined;
}

/** Copies text that is ASCII or known to be valid, has no escape to undo, and is short enough for its column. */
export const copyTexts = routine(
  'copy_texts',
  ['first', 'count', 'escaper', 'maxLength', 'out'],
  (code, [first, count, escaper, maxLength, out]) => {
    const escapers = code.let('escapers', Vec.splat(8, escaper));
    const unchecked = code.let('unchecked', Vec.splat(8, memory.i32(i32(TEXT.isValid)).value.sub(1)));
    const size = code.variable('size', i32(0));
    return eachSpan(code, first, count, ({ row, start, end, decline }) => {
      const length = code.let('length', end.sub(start));
      decline.jumpIf(length.gtU(maxLength));
      const done = code.variable('done', i32(0));
      code.loop('each_block', (again) => {
        const block = code.let('block', blockAt(start.add(done)));
        code.store(memory.vec(8, out.add(size).add(done)), block);
        // Only the top bit of each lane counts, which a byte beyond ASCII has by itself.
        const odd = block
          .and(unchecked)
          .or(block.eq(code.lanes(8, [0])))
          .or(block.eq(escapers));
        const left = code.let('left', length.sub(done));
        decline.jumpIf(odd.bitmask().and(i32(1).shl(left.min(16)).sub(1)));
        done.set(done.add(16));
        again.jumpIf(left.gt(16));
      });
      code.store(memory.i32(row.shl(2), TEXT.values), size);
      size.set(size.add(length));
      code.store(memory.i32(row.shl(2), TEXT.values + 4), size);
    });
  },
);

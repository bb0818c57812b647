import { PRIME_1, PRIME_2 } from '../../storage/internal/file/checksum.ts';
import { STRIPE_BYTES, STRIPES } from '../../storage/kernels/checksum.ts';
import { i32 } from '../wasm/int.ts';
import { memory } from '../wasm/memory.ts';
import { routine } from '../wasm/module.ts';

/** The rounds of XXH32. Each waits for a multiplication, which is quicker in a register than in a vector. */
export const mixStripes = routine('mix_stripes', ['from', 'end'], (code, [from, end]) => {
  const lanes = [0, 4, 8, 12].map((offset) => {
    const cell = memory.i32(i32(STRIPES.lanes + offset));
    return { offset, cell, lane: code.variable('lane', cell.value) };
  });
  code.for('stripe', from, end, STRIPE_BYTES, (stripe) => {
    for (const { offset, lane } of lanes) {
      const sum = code.let('sum', lane.add(memory.i32(stripe, offset).value.mul(PRIME_2)));
      lane.set(sum.shl(13).or(sum.shrU(19)).mul(PRIME_1));
    }
  });
  for (const { cell, lane } of lanes) code.store(cell, lane);
  return end;
});

import { SKETCH_REGISTERS, SUMMARY } from '../../../storage/kernels/summaries.ts';
import { VALUES } from '../../../storage/kernels/values.ts';
import type { Code } from '../../wasm/code.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { routine } from '../../wasm/module.ts';
import { hashOf, valueAt } from './byte-strings.ts';

/** The low bits pick a register, which keeps one more than the longest run of leading zeros that it has seen. */
function addToSketch(code: Code, hash: I32, registers: number): void {
  const register = memory.u8(code.let('register', hash.and(SKETCH_REGISTERS - 1)), registers);
  const rank = code.let(
    'rank',
    hash
      .or(SKETCH_REGISTERS - 1)
      .leadingZeros()
      .add(1),
  );
  code.when(rank.gt(register.value), () => code.store(register, rank));
}

export const sketchNumbers = routine('sketch_numbers', ['count'], (code, [count]) => {
  code.for('at', 0, code.let('size', count.shl(3)), 8, (at) => {
    const hash = code.variable('hash', memory.i32(at, SUMMARY.values).value);
    const stir = (shift: number) => hash.xor(hash.shrU(shift));
    hash.set(
      stir(16)
        .mul(0x7feb352d)
        .add(memory.i32(at, SUMMARY.values + 4).value),
    );
    hash.set(stir(16).mul(0x85ebca6b));
    hash.set(stir(13).mul(0xc2b2ae35));
    addToSketch(code, code.let('mixed', stir(16)), SUMMARY.registers);
  });
  return count;
});

export const sketchTexts = routine('sketch_texts', ['count', 'shortest'], (code, [count, shortest]) => {
  code.for('row', 0, count, 1, (row) => {
    const text = valueAt(code, row, i32(0));
    code.when(text.length.ge(shortest), () => addToSketch(code, hashOf(code, text), VALUES.registers));
  });
  return count;
});

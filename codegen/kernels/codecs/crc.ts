import { CRC, CRC_FOLDS, CRC_REST_BYTES } from '../../../storage/kernels/codecs.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { routine } from '../../wasm/module.ts';

const POLYNOMIAL = 0xedb88320;

/**
 * WebAssembly has no carry-less multiplication, but x^300 + x^155 + x^117 + x^89 + 1 is a multiple of the polynomial,
 * and so is its eighth power, in which the exponents count bytes. A byte can therefore be taken off the front of a
 * message and XORed onto four later ones without changing the remainder. That takes no table, and works on vectors.
 */
export const foldCrc = routine('fold_crc', ['length'], (code, [length]) => {
  const withFolded = (at: I32) =>
    CRC_FOLDS.reduce(
      (sum, distance) => sum.xor(memory.vec(8, at, CRC.folded - distance).value),
      memory.vec(8, at, CRC.message).value,
    );
  const taken = code.let(
    'taken',
    length
      .sub(Math.max(...CRC_FOLDS))
      .max(0)
      .and(-16),
  );
  code.for('at', 0, taken, 16, (at) => code.store(memory.vec(8, at, CRC.folded), withFolded(at)));
  code.for('at', taken, taken.add(CRC_REST_BYTES), 16, (at) => {
    code.store(memory.vec(8, at, CRC.folded), code.lanes(8, [0]));
    code.store(memory.vec(8, at.sub(taken), CRC.message), withFolded(at));
  });
  return length.sub(taken);
});

export const divideCrc = routine('divide_crc', ['length'], (code, [length]) => {
  const remainder = code.variable('remainder', i32(0));
  code.for('at', 0, length, 1, (at) => {
    remainder.set(remainder.xor(memory.u8(at, CRC.message).value));
    for (let bit = 0; bit < 8; bit++) remainder.set(remainder.shrU(1).xor(remainder.shl(31).shr(31).and(POLYNOMIAL)));
  });
  return remainder;
});

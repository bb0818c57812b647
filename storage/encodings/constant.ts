import type { Encoding } from './encoding.ts';
import type { Sequence } from './sequence.ts';

function soleValue(sequence: Sequence): number | bigint | undefined {
  if (sequence.kind === 'texts') return undefined;
  if (sequence.kind !== 'doubles') return sequence.min === sequence.max ? sequence.min : undefined;
  const values = sequence.values();
  return values.every((value) => Object.is(value, values[0])) ? values[0] : undefined;
}

/** One number for all rows. */
export const constant: Encoding<'constant'> = {
  propose(sequence) {
    const value = soleValue(sequence);
    return value === undefined ? undefined : { cost: 0, write: () => ({ kind: 'constant', value }) };
  },
  format: () => ({ kind: 'constant' }),
  readNumbers({ value }, rows, out) {
    out.fill(Number(value), 0, rows.count);
  },
  readBigints({ value }, rows, out) {
    const wide = BigInt(value);
    for (let i = 0; i < rows.count; i++) out[i] = wide;
  },
};

import { type Encoding, numbersAt } from './encoding.ts';
import { derivedIntegers, type Integers, type WideIntegers } from './sequence.ts';

function subtractMinimum(sequence: Integers | WideIntegers): Float64Array {
  if (sequence.kind === 'wide') return Float64Array.from(sequence.values(), (value) => Number(value - sequence.min));
  const { min } = sequence;
  const offsets = sequence.values().slice();
  for (let i = 0; i < offsets.length; i++) offsets[i] -= min;
  return offsets;
}

/** Integers as their distances from the least of them. */
export const frameOfReference: Encoding<'for'> = {
  propose(sequence, recipe, terms) {
    if (sequence.kind !== 'integers' && sequence.kind !== 'wide') return undefined;
    const base = BigInt(sequence.min);
    const span = Number(BigInt(sequence.max) - base);
    if (!Number.isSafeInteger(span)) return undefined;
    const distances = derivedIntegers(sequence.count, 0, span, () => subtractMinimum(sequence));
    const offsets = terms.proposePart(distances, recipe.offsets, ['bitpack']);
    return (
      offsets && { cost: offsets.cost, write: (target) => ({ kind: 'for', base, offsets: offsets.write(target) }) }
    );
  },
  format: ({ offsets }, formatOf) => ({ kind: 'for', offsets: formatOf(offsets) }),
  readNumbers(encoded, rows, out, source) {
    source.numbers(encoded.offsets, rows, out);
    const base = Number(encoded.base);
    for (let i = 0, { count } = rows; i < count; i++) out[i] += base;
  },
  readBigints(encoded, rows, out, source) {
    const offsets = numbersAt(source, encoded.offsets, rows);
    for (let i = 0; i < rows.count; i++) out[i] = encoded.base + BigInt(offsets[i]);
  },
};

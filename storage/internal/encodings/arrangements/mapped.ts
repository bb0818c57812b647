import { expected } from '../../../../ir/errors.ts';
import { schemeOf } from '../../../../ir/formats/schemes.ts';
import { temporary } from '../../../memory/arena.ts';
import { type Encoding, numbersAt } from '../encoding.ts';
import { ENCODERS, type Encoder } from '../modules/encoders.ts';
import { type EncoderParameter, type NumberSequence, PARAMETERS } from '../modules/parameters.ts';
import { PENALTY_BITS_PER_ENTRY, proposeList } from '../modules/row-list.ts';
import { patch, splitOff } from '../modules/split.ts';
import { type Integers, integersOf, WINDOW_ROWS } from '../sequence.ts';
import { gather } from '../sequences/gather.ts';
import { distancesFrom } from '../sequences/limbs.ts';
import { shift } from '../sequences/structured.ts';

/** Each row's code, or NaN; absent as soon as there is a NaN, unless there is a split to take it. */
function encodeAll(sequence: NumberSequence, encoder: Encoder, { value, maxCode }: EncoderParameter, split: boolean) {
  const codes = temporary(Float64Array, sequence.count);
  for (let first = 0; first < codes.length; first += WINDOW_ROWS) {
    const out = codes.subarray(first, first + WINDOW_ROWS);
    if (sequence.kind === 'wide') encoder.encode(distancesFrom(BigInt(value), sequence.limbs(), first, out), 0, out);
    else {
      const values = sequence.window(first);
      encoder.encode(values, Number(value), out);
      if (sequence.kind === 'doubles' && sequence.fragile) refuse(out, (i) => Number.isNaN(values[i]));
    }
    if (maxCode !== undefined) refuse(out, (i) => out[i] < 0 || out[i] > maxCode);
    if (!split && out.includes(NaN)) return undefined;
  }
  return codes;
}

function refuse(codes: Float64Array, isRefused: (i: number) => boolean): void {
  for (let i = 0; i < codes.length; i++) if (isRefused(i)) codes[i] = NaN;
}

/** The codes, and the rows for a split's list. Distances from the least value are known without a look at any. */
function encode(
  sequence: NumberSequence,
  encoder: Encoder,
  parameter: EncoderParameter,
  split: boolean,
  budget: number,
) {
  if (parameter.isLeast && !split && sequence.kind === 'integers') return { codes: shift(sequence, -sequence.min) };
  const codes = encodeAll(sequence, encoder, parameter, split);
  const lastRows = codes && split ? splitOff(codes, budget / PENALTY_BITS_PER_ENTRY) : undefined;
  return codes && (lastRows || !split) ? { codes: integersOf(codes), lastRows } : undefined;
}

/** Parameters, an encoder, and perhaps a split. */
export const mapped: Encoding<'mapped'> = {
  propose(sequence, { format: { kind }, scheme, budget, recur }) {
    if (sequence.kind === 'texts') return undefined;
    const parameter = PARAMETERS[scheme.parameters](sequence);
    const found: { codes: Integers; lastRows?: Int32Array } | undefined =
      parameter && encode(sequence, ENCODERS[scheme.encoder], parameter, scheme.split ?? false, budget);
    if (!parameter || !found) return undefined;
    const { lastRows } = found;
    const codes = scheme.recursion?.codes && recur('codes', found.codes);
    const list = lastRows && proposeList({ lastRows, values: gather(sequence, lastRows) }, recur);
    if ((scheme.recursion?.codes && !codes) || (lastRows && !list)) return undefined;
    return {
      cost: (codes?.cost ?? 0) + (list?.cost ?? 0),
      write: (target) => ({
        kind,
        parameter: parameter.value,
        ...(codes && { codes: codes.write(target) }),
        ...list?.write(target),
      }),
    };
  },
  readNumbers(encoded, rows, out, source) {
    if (encoded.codes) source.numbers(encoded.codes, rows, out);
    ENCODERS[schemeOf(encoded.kind).encoder].decode(out, rows.count, Number(encoded.parameter));
    patch(encoded, rows, out, source, (values, entries) => numbersAt(source, values, entries));
  },
  readBigints(encoded, rows, out, source) {
    const decode = expected(ENCODERS[schemeOf(encoded.kind).encoder].decodeWide, 'decoder for wide integers');
    const codes = encoded.codes && numbersAt(source, encoded.codes, rows);
    const parameter = BigInt(encoded.parameter);
    for (let i = 0; i < rows.count; i++) out[i] = decode(codes?.[i] ?? 0, parameter);
    patch(encoded, rows, out, source, (values, entries) => {
      const exceptions: bigint[] = [];
      source.bigints(values, entries, exceptions);
      return exceptions;
    });
  },
  packedCodes({ kind, parameter, codes, runs: exceptions }, of) {
    const packed = codes && !exceptions && ENCODERS[schemeOf(kind).encoder].isShift ? of(codes) : undefined;
    return packed && !packed.entries ? { ...packed, base: packed.base + BigInt(parameter) } : undefined;
  },
};

import type { MappedScheme } from '../../../../ir/formats/modules.ts';

/** Maps a value to an integer code and back, bit for bit. It gives NaN for a value that has no code. */
export interface Encoder {
  encode(values: Float64Array, parameter: number, out: Float64Array): void;
  /** Turns the first `count` codes into values, in place. */
  decode(out: Float64Array, count: number, parameter: number): void;
  /** A value is its code plus the parameter. */
  readonly isShift?: boolean;
  /** Present if it takes integers of any size. They are encoded as their distances from the parameter are from 0. */
  decodeWide?(code: number, parameter: bigint): bigint;
}

/** Generated code turns an integer below this into a double with two additions. */
export const MAX_SCALED = 2 ** 51;

/** Adding this and taking it away again rounds any double below `MAX_SCALED`, several times quicker than `Math.round`. */
const ROUNDING = 3 * MAX_SCALED;

const single = new Float32Array(1);
const singleBits = new Int32Array(single.buffer);

/** The encoders, by their names in a description. */
export const ENCODERS: Readonly<Record<MappedScheme['encoder'], Encoder>> = {
  /** One value needs no code at all. */
  omit: {
    encode(values, omitted, out) {
      for (let i = 0; i < values.length; i++) out[i] = Object.is(values[i], omitted) ? 0 : NaN;
    },
    decode: (out, count, omitted) => out.fill(omitted, 0, count),
    decodeWide: (_, omitted) => omitted,
  },
  /** The distance from a base. */
  subtract: {
    isShift: true,
    encode(values, base, out) {
      for (let i = 0; i < values.length; i++) out[i] = values[i] - base;
    },
    decode(out, count, base) {
      for (let i = 0; i < count; i++) out[i] += base;
    },
    decodeWide: (code, base) => base + BigInt(code),
  },
  /** A double that was written as a decimal is its digits divided by a power of ten. */
  scale: {
    encode(values, factor, out) {
      for (let i = 0; i < values.length; i++) {
        const value = values[i];
        const code = value * factor + ROUNDING - ROUNDING;
        const isExact = Math.abs(code) < MAX_SCALED && code / factor === value && (value !== 0 || 1 / value > 0);
        out[i] = isExact ? code : NaN;
      }
    },
    decode(out, count, factor) {
      for (let i = 0; i < count; i++) out[i] /= factor;
    },
  },
  /** The bits of the equal single-precision float. */
  narrow: {
    encode(values, _, out) {
      for (let i = 0; i < values.length; i++) {
        single[0] = values[i];
        out[i] = Object.is(single[0], values[i]) ? singleBits[0] : NaN;
      }
    },
    decode(out, count) {
      for (let i = 0; i < count; i++) {
        singleBits[0] = out[i];
        out[i] = single[0];
      }
    },
  },
};

import type { SuppressedScheme } from './modules.ts';

/** Null suppression starts anew, at a known address, after this many values. */
export const STRIDE_ROWS = 256;

/** The most values in a piece: the zeros that Simple-8b puts in one word. */
export const MAX_PIECE_ROWS = 240;

/** One shape that a piece can have: its descriptor in the low bits, and then its codes end to end. */
export interface PieceShape {
  readonly descriptor: number;
  readonly descriptorBits: number;
  /** One for each value. */
  readonly widths: readonly number[];
  readonly bytes: number;
}

/** The bits of a descriptor that is the number of one among so many shapes. */
export const numberingBits = (shapes: number): number => Math.ceil(Math.log2(shapes));

/** The widths in each shape. With a width for each value, a shape's position has their positions as its digits. */
function shapesOf({ tokenizer, parameters: { widths, per } }: SuppressedScheme): number[][] {
  const countAt = (width: number): number =>
    'values' in tokenizer
      ? tokenizer.values
      : Math.min(Math.floor((tokenizer.word - numberingBits(widths.length)) / width), MAX_PIECE_ROWS);
  if (per === 'piece') return widths.map((width) => new Array<number>(countAt(width)).fill(width));
  const { length: radix } = widths;
  const count = countAt(widths[0]);
  return Array.from({ length: radix ** count }, (_, shape) =>
    Array.from({ length: count }, (_, digit) => widths[Math.floor(shape / radix ** digit) % radix]),
  );
}

const known = new WeakMap<SuppressedScheme, readonly PieceShape[]>();

/** All the pieces that a description allows. The encoder and both decoders work from this list. */
export function piecesOf(scheme: SuppressedScheme): readonly PieceShape[] {
  const pieces =
    known.get(scheme) ??
    shapesOf(scheme).map((widths, shape, { length }): PieceShape => {
      const [descriptor, descriptorBits] =
        scheme.combiner === 'number' ? [shape, numberingBits(length)] : [2 ** shape - 1, shape + 1];
      const bits = widths.reduce((sum, width) => sum + width, descriptorBits);
      return {
        descriptor,
        descriptorBits,
        widths,
        bytes: Math.ceil(('word' in scheme.tokenizer ? scheme.tokenizer.word : bits) / 8),
      };
    });
  known.set(scheme, pieces);
  return pieces;
}

const knownByByte = new WeakMap<SuppressedScheme, readonly PieceShape[]>();

/** For each value of a piece's first byte, the piece whose descriptor stands in front. */
export function piecesByFirstByte(scheme: SuppressedScheme): readonly PieceShape[] {
  const pieces = piecesOf(scheme);
  const byByte =
    knownByByte.get(scheme) ??
    Array.from(
      { length: 256 },
      (_, byte) => pieces.find((piece) => byte % 2 ** piece.descriptorBits === piece.descriptor) ?? pieces[0],
    );
  knownByByte.set(scheme, byByte);
  return byByte;
}

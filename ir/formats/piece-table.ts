import type { SuppressedScheme } from './modules.ts';
import { type PieceShape, piecesByFirstByte } from './pieces.ts';

/** The offsets in an entry of the table. `widths` has the first four, and a longer piece has all the same. */
export const PIECE = { picks: 0, factors: 16, shift: 32, count: 33, bytes: 34, start: 35, widths: 36, size: 64 };

/** In place of a shift: the piece's codes do not fit four 32-bit lanes. */
export const NO_LANES = 255;

/**
 * The operands that unpack four codes with a swizzle, a multiplication and a shift, as in `unpack`. Codes of whole
 * bytes may differ in width, as the swizzle alone puts them in place.
 */
function describeLanes({ descriptorBits, widths }: PieceShape, entry: DataView): void {
  const starts = widths.map((_, lane) => widths.slice(0, lane).reduce((sum, width) => sum + width, descriptorBits));
  const isBytes = [descriptorBits, ...widths].every((bits) => bits % 8 === 0);
  const fits = widths.every(
    (width, lane) =>
      (isBytes || width === widths[0]) && (starts[lane] % 8) + width <= 32 && starts[lane] + width <= 136,
  );
  entry.setUint8(PIECE.shift, !fits ? NO_LANES : isBytes ? 0 : 32 - widths[0]);
  for (const [lane, start] of starts.entries()) {
    entry.setUint32(PIECE.factors + 4 * lane, isBytes ? 1 : 2 ** (32 - widths[lane] - (start % 8)), true);
    for (let byte = 0; byte < 4; byte++) {
      const isWanted = 8 * byte < (start % 8) + widths[lane];
      entry.setUint8(PIECE.picks + 4 * lane + byte, isWanted ? (start >> 3) - (descriptorBits >> 3) + byte : 255);
    }
  }
}

const known = new WeakMap<SuppressedScheme, Uint8Array>();

/** For each value of a piece's first byte, all that generated code needs to know of the piece. */
export function pieceTable(scheme: SuppressedScheme): Uint8Array {
  const cached = known.get(scheme);
  if (cached) return cached;
  const table = new Uint8Array(256 * PIECE.size);
  for (const [byte, piece] of piecesByFirstByte(scheme).entries()) {
    const { descriptorBits, widths, bytes } = piece;
    const at = byte * PIECE.size;
    table.set([widths.length, bytes, descriptorBits, ...widths.slice(0, 4)], at + PIECE.count);
    if (widths.length === 4) describeLanes(piece, new DataView(table.buffer, at));
  }
  known.set(scheme, table);
  return table;
}

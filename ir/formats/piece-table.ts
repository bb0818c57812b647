import type { SuppressedScheme } from './modules.ts';
import { type PieceShape, piecesByFirstByte } from './pieces.ts';

/**
 * The offsets in an entry of the table. Its lists are of the first four codes, and a longer piece's are all as wide. A
 * piece is unpacked either in 32-bit lanes or in 64-bit lanes, so `masks` lies where `picks` and `factors` would.
 */
export const PIECE = {
  picks: 0,
  factors: 16,
  masks: 0,
  shift: 32,
  count: 33,
  bytes: 34,
  start: 35,
  widths: 36,
  firstBytes: 40,
  firstBits: 44,
  size: 64,
};

/** In place of a shift: the piece's codes do not fit four 32-bit lanes. */
export const NO_LANES = 255;

/** The bit at which each of the first four codes starts. */
const startsOf = ({ descriptorBits, widths }: PieceShape): number[] =>
  widths.slice(0, 4).map((_, lane) => widths.slice(0, lane).reduce((sum, width) => sum + width, descriptorBits));

/** Codes of whole bytes may differ in width within a vector, as the swizzle alone puts them in place. */
const isOfBytes = ({ descriptorBits, widths }: PieceShape): boolean =>
  [descriptorBits, ...widths].every((bits) => bits % 8 === 0);

function fitsNarrowLanes(piece: PieceShape): boolean {
  const { widths } = piece;
  const fits = (start: number, lane: number) => (start % 8) + widths[lane] <= 32 && start + widths[lane] <= 136;
  return (isOfBytes(piece) || widths.every((width) => width === widths[0])) && startsOf(piece).every(fits);
}

/** The operands that unpack four codes with a swizzle, a multiplication and a shift, as in `unpack`. */
function describeNarrowLanes(piece: PieceShape, entry: DataView): void {
  const { descriptorBits, widths } = piece;
  const [starts, isBytes] = [startsOf(piece), isOfBytes(piece)];
  entry.setUint8(PIECE.shift, isBytes ? 0 : 32 - widths[0]);
  for (const [lane, start] of starts.entries()) {
    entry.setUint32(PIECE.factors + 4 * lane, isBytes ? 1 : 2 ** (32 - widths[lane] - (start % 8)), true);
    for (let byte = 0; byte < 4; byte++) {
      const isWanted = 8 * byte < (start % 8) + widths[lane];
      entry.setUint8(PIECE.picks + 4 * lane + byte, isWanted ? (start >> 3) - (descriptorBits >> 3) + byte : 255);
    }
  }
}

/** The operands that unpack each code in a 64-bit lane, with a load, a shift and a mask. */
function describeWideLanes(piece: PieceShape, entry: DataView): void {
  entry.setUint8(PIECE.shift, NO_LANES);
  for (const [lane, start] of startsOf(piece).entries()) {
    entry.setUint8(PIECE.firstBytes + lane, start >> 3);
    entry.setUint8(PIECE.firstBits + lane, start % 8);
    entry.setBigUint64(PIECE.masks + 8 * lane, (1n << BigInt(piece.widths[lane])) - 1n, true);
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
    const isNarrow = 'values' in scheme.tokenizer && widths.length === 4 && fitsNarrowLanes(piece);
    (isNarrow ? describeNarrowLanes : describeWideLanes)(piece, new DataView(table.buffer, at));
  }
  known.set(scheme, table);
  return table;
}

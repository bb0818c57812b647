import { PIECE } from '../../../ir/formats/piece-table.ts';
import type { I32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import type { Vec } from '../../wasm/vec.ts';
import type { StrideSite } from './stride-site.ts';

// Codes that do not fit 32-bit lanes are unpacked two at a time. SIMD128 shifts all lanes alike, so each code is shifted
// in a vector of its own, as in `unpackWide`:
//
//     load       | ........ | .aaaaa.. |    | ........ | bbbbb... |      from each code's first byte on
//     shift      | ........ | ...aaaaa |    | ........ | ...bbbbb |
//     shuffle                 | ...bbbbb | ...aaaaa |
//     mask                    | 000bbbbb | 000aaaaa |

/** The address of the table's entry for the next piece. */
export const entryOf = ({ code, table, at }: StrideSite): I32 =>
  code.address('piece', memory.u8(at).value.mul(PIECE.size).add(table));

/** A code of the next piece, at the bottom of the first lane. */
function shiftedDown({ code, at }: StrideSite, entry: I32, place: number): Vec {
  const [byte, bit] = [PIECE.firstBytes, PIECE.firstBits].map((offset) => memory.u8(entry, offset + place).value);
  return code.let('code', memory.vec(64, at.add(byte)).value.shrU(bit));
}

/** The masks of a code and of the one after it. */
export const masksOf = (entry: I32, place = 0): Vec => memory.vec(64, entry, PIECE.masks + 8 * place).value;

/** A code of the next piece, and the one after it. */
export const pairInPiece = (site: StrideSite, entry: I32, place: number): Vec =>
  shiftedDown(site, entry, place)
    .interleaved(shiftedDown(site, entry, place + 1), 8)
    .and(masksOf(entry, place));

/** Reads two pieces of one value each. `bytesOf` gives the size of the next, on which all that follows has to wait. */
export function readTwoPieces(site: StrideSite, bytesOf: (entry: I32) => I32): void {
  const { code, at } = site;
  const [first, second] = [0, 1].map(() => {
    const entry = entryOf(site);
    const value = code.let('value', shiftedDown(site, entry, 0).and(masksOf(entry)));
    at.set(at.add(bytesOf(entry)));
    return value;
  });
  site.write(first.interleaved(second, 8));
  site.keep(2);
}

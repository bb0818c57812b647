import type { SuppressedScheme } from '../../../ir/formats/modules.ts';
import { NO_LANES, PIECE } from '../../../ir/formats/piece-table.ts';
import { piecesOf } from '../../../ir/formats/pieces.ts';
import { Lanes } from '../../lanes/lanes.ts';
import type { I32 } from '../../wasm/int.ts';
import { loadFirstLane, memory } from '../../wasm/memory.ts';
import { entryOf, masksOf, pairInPiece, readTwoPieces } from './code-pairs.ts';
import type { StrideSite } from './stride-site.ts';
import { flagsInEachByte, flagsInFront } from './varints.ts';

const bytesOf = (entry: I32): I32 => memory.u8(entry, PIECE.bytes).value;

/** Two or four values. Four that fit 32-bit lanes take a swizzle, whose operands the descriptor looks up. */
function countedPiece(site: StrideSite, count: number): void {
  const { code, scheme, at, write, keep } = site;
  const entry = entryOf(site);
  const shift = memory.u8(entry, PIECE.shift).value;

  function inPairs(): void {
    for (let place = 0; place < count; place += 2) write(pairInPiece(site, entry, place), place);
  }

  function inOneVector(): void {
    const codes = memory.vec(32, at, piecesOf(scheme)[0].descriptorBits >> 3).value;
    const [picks, factors] = [PIECE.picks, PIECE.factors].map((offset) => memory.vec(32, entry, offset).value);
    write(codes.swizzle(picks).mul(factors).shrU(shift));
  }

  if (count === 4) code.when(shift.ne(NO_LANES), inOneVector, inPairs);
  else inPairs();
  keep(count);
  at.set(at.add(bytesOf(entry)));
}

/** So many of a word's values are written whether it has them or not, so that most words need no branch on their count. */
const VALUES_PER_ROUND = 8;

/**
 * A word of equally wide codes. Both 64-bit lanes get it, one of them a code further on. A mask then takes two values,
 * and a shift by two codes brings up the next two:
 *
 *     | .fedcb | fedcba |   →   | b | a |
 *     | ...fed | ..fedc |   →   | d | c |
 */
function wordPiece(site: StrideSite, wordBytes: number): void {
  const { code, at, bits, write, keep } = site;
  const entry = entryOf(site);
  const [start, width, count] = [PIECE.start, PIECE.widths, PIECE.count].map((offset) =>
    code.let('field', memory.u8(entry, offset).value),
  );
  const word = code.let('word', loadFirstLane(64, at).shrU(start));
  const masks = code.let('masks', masksOf(entry));

  function inLanes(): void {
    const mask = code.let('mask', bits === 32 ? masks.narrowed(masks) : masks);
    const rest = code.variable('rest', word.interleaved(word.shrU(width), 8));
    code.for('round', 0, count, VALUES_PER_ROUND, (place) => {
      const pairs = Array.from({ length: VALUES_PER_ROUND / 2 }, () => {
        const pair = code.let('pair', rest);
        rest.set(pair.shrU(width.shl(1)));
        return pair;
      });
      for (const [index, vector] of new Lanes(pairs).narrowed(bits).vectors.entries())
        write(vector.and(mask), place.add((index * 128) / bits));
    });
  }

  code.when(count.gtU(1), inLanes, () => write(word.and(masks)));
  keep(count);
  at.set(at.add(wordBytes));
}

function descriptorFirst(site: StrideSite): void {
  const { tokenizer } = site.scheme;
  site.untilFull('each_piece', () => {
    if ('word' in tokenizer) wordPiece(site, tokenizer.word / 8);
    else if (tokenizer.values === 1) readTwoPieces(site, bytesOf);
    else countedPiece(site, tokenizer.values);
  });
}

/** Each piece is one value, with seven bits for each of its bytes. */
const isVarint = (scheme: SuppressedScheme): boolean =>
  piecesOf(scheme).every(({ widths, bytes }, shape) => bytes === shape + 1 && widths.join() === `${7 * bytes}`);

/** The combiners of null suppression, by their names in a description. Each emits the reading of one stride. */
export const COMBINERS: Readonly<Record<SuppressedScheme['combiner'], (site: StrideSite) => void>> = {
  number: descriptorFirst,
  unary: (site) => (isVarint(site.scheme) ? flagsInFront : descriptorFirst)(site),
  flags: flagsInEachByte,
};

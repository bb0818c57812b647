import type { Code, Variable } from '../../wasm/code.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { compressor, MIN_MATCH } from './compression.ts';
import { copyLiteral, copyVector } from './copies.ts';
import { type Decompression, decompressor } from './decompression.ts';

// A block of LZ4 is a list of sequences. Each has a token, a literal, and the two bytes of a match's distance; the last
// ends after its literal. The token's high half is the literal's length, and its low half the match's, less 4.

/** A half of a token that has this value goes on in later bytes, up to one that is not 255. */
const CONTINUED = 15;

function readLength(code: Code, place: Decompression, half: I32): I32 {
  const { from } = place;
  const length = code.variable('length', half);
  code.when(half.eq(CONTINUED), () =>
    code.loop('each_length_byte', (again) => {
      place.failIf(from.geU(place.inputEnd), 'cutShort');
      const byte = code.let('byte', memory.u8(from).value);
      from.set(from.add(1));
      length.set(length.add(byte));
      place.failIf(length.lt(0), 'tooLong');
      again.jumpIf(byte.eq(255));
    }),
  );
  return length;
}

function readSequence(code: Code, place: Decompression): void {
  const { from, to } = place;
  const token = code.let('token', memory.u8(from).value);
  const [high, low] = [code.let('high', token.shrU(4)), code.let('low', token.and(15))];
  from.set(from.add(1));
  code.when(
    high.ne(CONTINUED),
    () => {
      copyVector(code, to, from);
      from.set(from.add(high));
      to.set(to.add(high));
    },
    () => place.literal(readLength(code, place, high)),
  );
  code.when(from.ltU(place.inputEnd), () => {
    const distance = code.let('distance', memory.u16(from).value);
    const length = code.let('length', low.add(MIN_MATCH));
    from.set(from.add(2));
    code.when(
      length.gtU(16).or(distance.ltU(length)).or(place.isOutside(distance)),
      () => {
        place.checkEnds();
        place.match(distance, code.let('length', readLength(code, place, low).add(MIN_MATCH)));
      },
      () => {
        copyVector(code, to, to.sub(distance));
        to.set(to.add(length));
      },
    );
  });
}

export const decompressLz4 = decompressor('decompress_lz4', (code, place) =>
  place.eachElement(() => readSequence(code, place)),
);

function continueLength(code: Code, to: Variable<I32>, length: I32): void {
  const left = code.variable('left', length.sub(CONTINUED));
  code.while('each_length_byte', left.ge(0), () => {
    code.store(memory.u8(to), left.min(255));
    to.set(to.add(1));
    left.set(left.sub(255));
  });
}

export const compressLz4 = compressor('compress_lz4', (code, to, literal, match) => {
  const excess = match ? code.let('excess', match.length.sub(MIN_MATCH)) : i32(0);
  code.store(memory.u8(to), literal.length.min(CONTINUED).shl(4).or(excess.min(CONTINUED)));
  to.set(to.add(1));
  continueLength(code, to, literal.length);
  copyLiteral(code, to, literal.start, literal.length);
  to.set(to.add(literal.length));
  if (!match) return;
  code.store(memory.u16(to), match.distance);
  to.set(to.add(2));
  continueLength(code, to, excess);
});

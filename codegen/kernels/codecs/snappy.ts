import type { Code } from '../../wasm/code.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { select } from '../../wasm/value.ts';
import { compressor } from './compression.ts';
import { copyLiteral, copyVector } from './copies.ts';
import { type Decompression, decompressor } from './decompression.ts';

// An element of Snappy starts with a tag, whose two low bits give its kind:
//
//     llllll 00   a literal of l + 1 bytes; if l is 60 to 63, the next 1 to 4 bytes are its true value
//     ddd lll 01  a copy of l + 4 bytes; the next byte is the low part of its distance
//     llllll 10   a copy of l + 1 bytes; the next two bytes are its distance
//     llllll 11   the same with four

const KIND = { literal: 0, near: 1, far: 2, farthest: 3 };
const MAX_TAG_LITERAL = 60;
const MAX_COPY = 64;

function anyLiteral(code: Code, place: Decompression, upper: I32): void {
  const { from } = place;
  const last = code.variable('last', upper);
  from.set(from.add(1));
  code.when(upper.geU(MAX_TAG_LITERAL), () => {
    last.set(memory.i32(from).value.and(i32(-1).shrU(i32(63).sub(upper).shl(3))));
    from.set(from.add(upper.sub(MAX_TAG_LITERAL - 1)));
    place.failIf(last.eq(-1), 'cutShort');
  });
  place.literal(code.let('length', last.add(1)));
}

export const decompressSnappy = decompressor('decompress_snappy', (code, place) => {
  const { from, to } = place;
  const tag = code.let('tag', memory.u8(from).value);
  const [kind, upper] = [code.let('kind', tag.and(3)), code.let('upper', tag.shrU(2))];
  const trailer = code.let('trailer', memory.u16(from, 1).value);
  const isNear = kind.eq(KIND.near);
  const length = code.let('length', select(isNear, upper.and(7).add(4), upper.add(1)));
  const distance = code.let('distance', select(isNear, trailer.and(255).or(tag.shrU(5).shl(8)), trailer));
  const isOdd = distance.ltU(length).or(place.isOutside(distance)).or(kind.eq(KIND.farthest));
  code.when(
    length.gtU(32).or(isOdd.and(kind.ne(0))),
    () =>
      code.when(
        kind,
        () => {
          const isFarthest = kind.eq(KIND.farthest);
          place.match(code.let('distance', select(isFarthest, memory.i32(from, 1).value, distance)), length);
          from.set(from.add(kind).add(isFarthest).add(1));
        },
        () => anyLiteral(code, place, upper),
      ),
    () => {
      const source = code.let('source', select(kind, to.sub(distance), from.add(1)));
      copyVector(code, to, source);
      copyVector(code, to, source, 16);
      from.set(select(kind, from.add(1).add(kind), from.add(2).add(upper)));
      to.set(to.add(length));
    },
  );
});

export const compressSnappy = compressor('compress_snappy', (code, to, literal, match) => {
  code.when(literal.length, () => {
    const last = code.let('last', literal.length.sub(1));
    code.when(
      last.ltU(MAX_TAG_LITERAL),
      () => {
        code.store(memory.u8(to), last.shl(2));
        to.set(to.add(1));
      },
      () => {
        const bytes = code.let('bytes', i32(4).sub(last.leadingZeros().shrU(3)));
        code.store(memory.u8(to), bytes.add(MAX_TAG_LITERAL - 1).shl(2));
        code.store(memory.i32(to, 1), last);
        to.set(to.add(bytes).add(1));
      },
    );
    copyLiteral(code, to, literal.start, literal.length);
    to.set(to.add(literal.length));
  });
  if (!match) return;
  const { distance } = match;
  const left = code.variable('left', match.length);
  const farCopy = (length: I32) => distance.shl(8).or(length.sub(1).shl(2)).or(KIND.far);
  code.while('each_full_copy', left.gtU(MAX_COPY), () => {
    code.store(memory.i32(to), farCopy(i32(MAX_COPY)));
    to.set(to.add(3));
    left.set(left.sub(MAX_COPY));
  });
  const isNear = code.let('isNear', left.sub(4).ltU(8).and(distance.ltU(2048)));
  const nearCopy = distance.shl(8).or(distance.shrU(8).shl(5)).or(left.sub(4).shl(2)).or(KIND.near);
  code.store(memory.i32(to), select(isNear, nearCopy, farCopy(left)));
  to.set(to.add(3).sub(isNear));
});

import type { Code } from '../../wasm/code.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { select } from '../../wasm/value.ts';
import { compressor } from './compression.ts';
import { copyLiteral, patternPlaces } from './copies.ts';
import { type Decompression, decompressor } from './decompression.ts';
import { runElements } from './snappy-chunks.ts';
import { CHUNK_BYTES, describeElements, ELEMENTS, KIND, MAX_COPY, MAX_TAG_LITERAL } from './snappy-tags.ts';

/** No byte of input gives more bytes of output. */
const MAX_RATIO = Math.ceil(MAX_COPY / 3);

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

function anyElement(code: Code, place: Decompression): void {
  const { from } = place;
  const tag = code.let('tag', memory.u8(from).value);
  const [kind, upper] = [code.let('kind', tag.and(3)), code.let('upper', tag.shrU(2))];
  const [isNear, isFarthest] = [kind.eq(KIND.near), kind.eq(KIND.farthest)];
  const near = memory.u8(from, 1).value.or(tag.shrU(5).shl(8));
  const distance = select(isNear, near, select(isFarthest, memory.i32(from, 1).value, memory.u16(from, 1).value));
  const copy = (): void => {
    place.match(code.let('distance', distance), code.let('length', select(isNear, upper.and(7).add(4), upper.add(1))));
    from.set(from.add(kind).add(isFarthest).add(1));
  };
  code.when(kind, copy, () => anyLiteral(code, place, upper));
}

/**
 * Takes the input in chunks, each of which is first described and then run. The description needs memory, and gets the
 * end of the output, for as long as a chunk cannot reach that. What is left, and what is rare, goes one by one.
 */
export const decompressSnappy = decompressor('decompress_snappy', (code, place, module) => {
  const { from, to, inputEnd, outputEnd } = place;
  const table = code.let('table', outputEnd.sub(ELEMENTS.end).and(-16));
  const room = outputEnd.sub(to).sub(ELEMENTS.end + 2 * MAX_COPY);
  code.when(room.gt(0), () =>
    code.for('distance', 1, 16, 1, (distance) =>
      code.store(memory.vec(8, table.add(distance.shl(4)), ELEMENTS.patterns), patternPlaces(code, distance)),
    ),
  );
  const [chunk, count] = [code.variable('chunk', from), code.variable('count', i32(0))];
  const isDescribed = from.sub(chunk).ltU(count);
  place.eachElement(() => {
    code.when(isDescribed.not(), () => {
      chunk.set(from);
      count.set(room.div(MAX_RATIO).min(inputEnd.sub(from)).min(CHUNK_BYTES).max(0));
      code.when(count, () => module.call(code, describeElements, chunk, count, table));
    });
    code.when(isDescribed, () => {
      const next = module.call(code, runElements, chunk, from.sub(chunk), count, table, to, place.window);
      from.set(next.to(32));
      to.set(next.shrU(32).to(32));
    });
    code.when(from.ltU(inputEnd), () => anyElement(code, place));
  });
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

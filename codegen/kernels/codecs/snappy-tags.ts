import { memory } from '../../wasm/memory.ts';
import { routine } from '../../wasm/module.ts';

// An element of Snappy starts with a tag, whose two low bits give its kind:
//
//     llllll 00   a literal of l + 1 bytes; if l is 60 to 63, the next 1 to 4 bytes are its true value
//     ddd lll 01  a copy of l + 4 bytes; the next byte is the low part of its distance
//     llllll 10   a copy of l + 1 bytes; the next two bytes are its distance
//     llllll 11   the same with four

export const KIND = { literal: 0, near: 1, far: 2, farthest: 3 };
export const MAX_TAG_LITERAL = 60;
export const MAX_COPY = 64;

/** The most bytes of input that are described at a time. */
export const CHUNK_BYTES = 512;

/**
 * For each byte of a chunk, the element that it would start if it were a tag: the bytes that this takes, the bytes that
 * it gives, and in 16 bits its distance, which is 0 for a literal. Then come the patterns for copies that overlap.
 */
export const ELEMENTS = {
  sizes: 0,
  lengths: CHUNK_BYTES,
  distances: 2 * CHUNK_BYTES,
  patterns: 4 * CHUNK_BYTES,
  end: 4 * CHUNK_BYTES + 256,
};

/** Marks the length of a copy that overlaps its source, or whose distance is 0 or has four bytes. */
export const AWKWARD = 128;

/**
 * Decodes `count` bytes as if each were a tag, sixteen at a time. Most are not, but that costs less than decoding the
 * true ones in turn, as the place of each depends on the one before.
 */
export const describeElements = routine('describe_snappy', ['from', 'count', 'table'], (code, [from, count, table]) => {
  const bytes = (byte: number) => code.lanes(8, [byte]);
  code.for('at', 0, count, 16, (at) => {
    const input = code.address('input', from.add(at));
    const [tag, second, third] = [0, 1, 2].map((offset) => code.let('bytes', memory.vec(8, input, offset).value));
    const bitsOfTag = (shift: number, mask: number) => tag.as(16).shrU(shift).as(8).and(bytes(mask));
    const kind = code.let('kind', tag.and(bytes(3)));
    const [isLiteral, isNear, isFar] = [KIND.literal, KIND.near, KIND.far].map((k) =>
      code.let('is', kind.eq(bytes(k))),
    );
    const upper = code.let('upper', bitsOfTag(2, 63));
    const length = code.let('length', isNear.choose(upper.and(bytes(7)).add(bytes(3)), upper).add(bytes(1)));
    const low = code.let('low', second.and(isNear.or(isFar)));
    const high = code.let('high', third.and(isFar).or(bitsOfTag(5, 7).and(isNear)));
    const isAwkward = low
      .minU(bytes(MAX_COPY))
      .lt(length)
      .and(high.eq(bytes(0)));
    const cell = code.address('cell', table.add(at));
    code.store(memory.vec(8, cell, ELEMENTS.sizes), kind.or(length.and(isLiteral)).add(bytes(1)));
    code.store(memory.vec(8, cell, ELEMENTS.lengths), length.or(isAwkward.andNot(isLiteral).and(bytes(AWKWARD))));
    for (const half of [0, 8]) {
      const picks = Array.from({ length: 16 }, (_, place) => half + (place >> 1) + 16 * (place % 2));
      code.store(memory.vec(8, cell.add(at), ELEMENTS.distances + 2 * half), low.shuffle(high, picks));
    }
  });
  return count;
});

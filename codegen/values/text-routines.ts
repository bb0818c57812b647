import type { Code } from '../wasm/code.ts';
import { type I32, type I64, i32, i64 } from '../wasm/int.ts';
import { memory } from '../wasm/memory.ts';
import { routine, type WasmRoutine } from '../wasm/module.ts';
import { select } from '../wasm/value.ts';
import { Vec } from '../wasm/vec.ts';
import type { Text } from './native.ts';

// These work on 8 or 16 bytes at a time, and rely on memory being readable a little past the end of any text.

const bytesAt = (address: I32): Vec => memory.vec(8, address).value;

/** Keeps the bits of a 16-byte mask that lie within the `remaining` bytes. */
export const within = (mask: I32, remaining: I32): I32 =>
  mask.and(select(remaining.ltU(16), i32(1).shl(remaining).sub(1), i32(0xffff)));

/** A 1 for each of 16 bytes that starts a character: any but 10xxxxxx. */
const characterStarts = (code: Code, address: I32): I32 => code.lanes(8, [-65]).lt(bytesAt(address)).bitmask();

/** Visits each block of 16 bytes in which two ranges of equal length differ, with the offset of its first difference. */
function eachDifference(code: Code, a: I32, b: I32, length: I32, visit: (offset: I32) => void): void {
  code.for('at', 0, length, 16, (at) => {
    const equal = bytesAt(a.add(at)).eq(bytesAt(b.add(at)));
    const differing = code.let('differing', within(equal.bitmask().xor(0xffff), length.sub(at)));
    code.when(differing, () => visit(at.add(differing.trailingZeros())));
  });
}

/** The difference of the first bytes in which two ranges of equal length differ, or 0. */
export const compareBytes = routine('compare_bytes', ['a', 'b', 'length'], (code, [a, b, length]) => {
  eachDifference(code, a, b, length, (offset) => {
    const first = code.let('first', offset);
    code.return(memory.u8(a.add(first)).value.sub(memory.u8(b.add(first)).value));
  });
  return i32(0);
});

/** 2^64 divided by the golden ratio: multiplying by it spreads any difference into the top bits. */
export const HASH_FACTOR = 0x9e3779b97f4a7c15n;

/**
 * Hashes at least 16 bytes from their 17th on, in two chains that the processor runs side by side. The last round steps
 * back over bytes that it has had, so that it need mask none.
 */
export const hashBytes: WasmRoutine<I64> = {
  name: 'hash_bytes',
  parameters: ['address', 'length'],
  returns: i64(0),
  body(code, [address, length]) {
    const chains = [0n, HASH_FACTOR].map((seed) => code.variable('hash', i64(seed)));
    const last = code.let('last', length.sub(16));
    code.for('at', 16, length, 32, (at) => {
      for (const offset of [at, at.add(16)]) {
        const words = code.address('words', select(offset.ltU(last), offset, last).add(address));
        for (const [lane, hash] of chains.entries()) {
          hash.set(hash.xor(memory.i64(words, 8 * lane).value).mul(HASH_FACTOR));
          hash.set(hash.xor(hash.shrU(32)));
        }
      }
    });
    return chains[0].mul(HASH_FACTOR).add(chains[1]);
  },
};

export const countCharacters = routine('count_characters', ['address', 'length'], (code, [address, length]) => {
  const count = code.variable('count', i32(0));
  code.for('at', 0, length, 16, (at) => {
    count.set(count.add(within(characterStarts(code, address.add(at)), length.sub(at)).popcount()));
  });
  return count;
});

/** The length in UTF-16, in which a character of four bytes counts twice. */
export const countUnits = routine('count_units', ['address', 'length'], (code, [address, length]) => {
  const count = code.variable('count', i32(0));
  code.for('at', 0, length, 16, (at) => {
    const bytes = code.let('bytes', bytesAt(address.add(at)));
    const startsOfFour = code.lanes(8, [-17]).lt(bytes).bitmask().and(bytes.bitmask());
    for (const starts of [characterStarts(code, address.add(at)), startsOfFour])
      count.set(count.add(within(starts, length.sub(at)).popcount()));
  });
  return count;
});

/** The address after `count` characters, or `end` if there are fewer. */
export const skipCharacters = routine('skip_characters', ['from', 'end', 'count'], (code, [from, end, count]) => {
  const left = code.variable('left', count);
  code.for('at', from, end, 16, (at) => {
    const starts = code.variable('starts', within(characterStarts(code, at), end.sub(at)));
    code.when(left.lt(starts.popcount()), () => {
      code.for('skipped', 0, left, 1, () => starts.set(starts.and(starts.sub(1))));
      code.return(at.add(starts.trailingZeros()));
    });
    left.set(left.sub(starts.popcount()));
  });
  return end;
});

export const isAscii = routine('is_ascii', ['address', 'length'], (code, [address, length]) => {
  code.for('at', 0, length, 16, (at) =>
    code.when(within(bytesAt(address.add(at)).bitmask(), length.sub(at)), () => code.return(i32(0))),
  );
  return i32(1);
});

/** Copies bytes 16 at a time. So it writes up to 15 more, for which arenas and buffers leave room. */
export function copyInBlocks(code: Code, to: I32, from: I32, length: I32): void {
  code.for('copied', 0, length, 16, (at) => code.store(memory.vec(8, to.add(at)), bytesAt(from.add(at))));
}

/** The same as a routine, which returns the address after the copy. */
export const copyText = routine('copy_text', ['to', 'from', 'length'], (code, [to, from, length]) => {
  copyInBlocks(code, to, from, length);
  return to.add(length);
});

export const startsCharacter = (address: I32): I32 => memory.u8(address).value.and(0xc0).ne(0x80);

/**
 * Visits the address of each occurrence of a needle that is not empty, also of those that overlap. Sixteen places at a
 * time are tested for the needle's first and last byte; only those that have both are compared in full.
 */
export function eachOccurrence(
  code: Code,
  text: Pick<Text, 'address' | 'end'>,
  { address: needle, length }: Pick<Text, 'address' | 'length'>,
  visit: (place: I32) => void,
): void {
  code.when(text.end.sub(text.address).geU(length), () => {
    const stop = code.let('stop', text.end.sub(length).add(1));
    const first = code.let('first', Vec.splat(8, memory.u8(needle).value));
    const last = code.let('last', Vec.splat(8, memory.u8(needle.add(length).sub(1)).value));
    code.for('at', text.address, stop, 16, (at) => {
      const ends = bytesAt(at)
        .eq(first)
        .and(bytesAt(at.add(length).sub(1)).eq(last));
      const candidates = code.variable('candidates', ends.bitmask());
      code.block('candidates', (beyond) =>
        code.while('each_candidate', candidates, () => {
          const place = code.let('place', at.add(candidates.trailingZeros()));
          beyond.jumpIf(place.geU(stop));
          candidates.set(candidates.and(candidates.sub(1)));
          code.block('candidate', (differs) => {
            code.when(length.gtU(2), () => eachDifference(code, place, needle, length, differs.jump));
            visit(place);
          });
        }),
      );
    });
  });
}

/** The address of the first occurrence of a needle that is not empty, or 0. */
export const findBytes = routine(
  'find_bytes',
  ['from', 'end', 'needle', 'length'],
  (code, [from, end, needle, length]) => {
    eachOccurrence(code, { address: from, end }, { address: needle, length }, (place) => code.return(place));
    return i32(0);
  },
);

/** Copies text, and flips the case of the 26 letters from `first` on. Returns 0, and gives up, if it is not ASCII. */
export const changeAsciiCase = routine(
  'change_ascii_case',
  ['from', 'length', 'to', 'first'],
  (code, [from, length, to, first]) => {
    const [before, after] = [first.sub(1), first.add(26)].map((bound) => code.let('bound', Vec.splat(8, bound)));
    code.for('at', 0, length, 16, (at) => {
      const bytes = code.let('bytes', bytesAt(from.add(at)));
      code.when(within(bytes.bitmask(), length.sub(at)), () => code.return(i32(0)));
      const isLetter = before.lt(bytes).and(bytes.lt(after));
      code.store(memory.vec(8, to.add(at)), bytes.xor(isLetter.and(code.lanes(8, [0x20]))));
    });
    return i32(1);
  },
);

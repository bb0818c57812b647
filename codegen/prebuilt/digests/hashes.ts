import { SEEDED_HASHES } from '../../../ir/functions/text/digests.ts';
import type { Code } from '../../wasm/code.ts';
import { type I64, i64 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { select } from '../../wasm/value.ts';
import { implement } from '../definition.ts';
import type { Site } from '../site.ts';

/** Each bit of the word decides about half of those of the result: the finaliser of SplitMix64. */
function absorbed(code: Code, hash: I64, word: I64): I64 {
  const folded = (value: I64, shift: number) => value.xor(value.shrU(shift));
  const sum = code.let('sum', hash.xor(word).add(0x9e3779b97f4a7c15n));
  const first = code.let('first', folded(sum, 30).mul(0xbf58476d1ce4e5b9n));
  return code.let('hash', folded(code.let('second', folded(first, 27).mul(0x94d049bb133111ebn)), 31));
}

/** A NULL arrives as 0 or empty, and is told from that by the last word. */
const finished = (site: Site, hash: I64, last: I64): I64 =>
  absorbed(site.code, hash, select(site.isNull(0), i64(0x6e756c6c), last)).shrU(1);

const exact = implement(SEEDED_HASHES.exact, (site, [{ low, high }, seed]) =>
  finished(site, absorbed(site.code, seed, low), high),
);

/** All NaNs are one value, and adding 0 turns -0 into 0. */
const float = implement(SEEDED_HASHES.float, (site, [value, seed]) =>
  finished(site, absorbed(site.code, seed, select(value.isNaN(), i64(-1), value.add(0).bitPattern())), i64(0)),
);

const text = implement(SEEDED_HASHES.text, (site, [{ address, length }, seed]) => {
  const { code } = site;
  const hash = code.variable('hash', seed);
  code.for('word', 0, length, 8, (at) => {
    const beyond = at.add(8).sub(length).max(0).shl(3);
    hash.set(absorbed(code, hash, memory.i64(address.add(at)).value.shl(beyond.to(64))));
  });
  return finished(site, hash, length.to(64).shl(32));
});

export const HASH_FUNCTIONS = [exact, float, text];

import { LEADING_BYTES, STATE } from '../../../ir/regex/layout.ts';
import type { Code, Variable } from '../../wasm/code.ts';
import { allOf, type I32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { select } from '../../wasm/value.ts';
import { Vec } from '../../wasm/vec.ts';

// Passing over text a vector at a time. Each byte is looked up by its two halves, in tables that fit a vector.

const lanes = (...bytes: number[]): Vec => Vec.constant(8, bytes);

const upperHalves = (bytes: Vec): Vec => bytes.as(16).shrU(4).and(lanes(15)).as(8);

/** Moves to the first place for which `stopsIn` sets a bit, or to the end. */
function skip(code: Code, at: Variable<I32>, end: I32, stride: number, stopsIn: (bytes: Vec) => I32): void {
  code.block('skipped', (done) =>
    code.while('skip', at.ltU(end), () => {
      const stops = code.let('stops', stopsIn(code.let('bytes', memory.vec(8, at).value)));
      code.when(stops, () => {
        at.set(at.add(stops.trailingZeros()));
        done.jump();
      });
      at.set(at.add(stride));
    }),
  );
  at.set(select(at.ltU(end), at, end));
}

/** Moves to the first place whose next few bytes could begin a match. */
export function skipToCandidate(code: Code, tables: I32, at: Variable<I32>, end: I32): void {
  const [lower, upper] = [0, 16].map((half) => code.let('table', memory.vec(8, tables, half).value));
  skip(code, at, end, 17 - LEADING_BYTES, (bytes) => {
    const offsets = code.let('offsets', lower.swizzle(bytes.and(lanes(15))).and(upper.swizzle(upperHalves(bytes))));
    const fitting = (offset: number) =>
      offsets
        .as(16)
        .shl(7 - offset)
        .as(8)
        .bitmask();
    return allOf(Array.from({ length: LEADING_BYTES }, (_, offset) => fitting(offset).shrU(offset)));
  });
}

/** Passes over the characters that are known to lead from a state to itself. */
export function skipLoop(code: Code, state: I32, at: Variable<I32>, end: I32): void {
  const [ascii, beyond] = [0, 16].map((half) => memory.vec(8, state, STATE.loopingBytes + half).value);
  skip(code, at, end, 16, (bytes) => {
    const index = code.let('index', bytes.and(lanes(0x8f)));
    const row = ascii.swizzle(index).or(beyond.swizzle(index.xor(lanes(0x80))));
    const bit = lanes(1, 2, 4, 8, 16, 32, 64, 128).swizzle(upperHalves(bytes));
    const continuesCharacter = bytes.lt(lanes(-64));
    return row.and(bit).or(continuesCharacter).eq(lanes(0)).bitmask();
  });
}

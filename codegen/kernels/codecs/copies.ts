import type { Code } from '../../wasm/code.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { Vec } from '../../wasm/vec.ts';

// The copies of LZ77. They move whole vectors, and so read and write up to 15 bytes too many.

/** From here on, a call of the host's `memmove` is quicker than a loop. */
const BULK_BYTES = 256;

export function copyVector(code: Code, to: I32, from: I32): void {
  code.store(memory.vec(8, to), memory.vec(8, from).value);
}

function inSteps(code: Code, length: I32, step: I32 | number, visit: (done: I32) => void): void {
  const done = code.variable('done', i32(0));
  code.loop('each_vector', (again) => {
    visit(done);
    done.set(done.add(step));
    again.jumpIf(done.ltU(length));
  });
}

export function copyVectors(code: Code, to: I32, from: I32, length: I32): void {
  inSteps(code, length, 16, (done) => copyVector(code, to.add(done), from.add(done)));
}

export function copyLiteral(code: Code, to: I32, from: I32, length: I32): void {
  code.when(
    length.ltU(BULK_BYTES),
    () => copyVectors(code, to, from, length),
    () => code.copyBytes(to, from, length),
  );
}

/**
 * A match that starts less than a vector back repeats a pattern. These places spread it over a vector in one swizzle.
 * That is then stored at steps of as many whole patterns as fit:
 *
 *     distance 3    places  0 1 2 0 1 2 0 1 2 0 1 2 0 1 2 0    step 15
 */
export function patternPlaces(code: Code, distance: I32): Vec {
  const places = code.variable('places', code.lanes(8, [...new Array(16).keys()]));
  // A remainder by long division: a difference that would be negative wraps, and is then not the least.
  for (const shift of [3, 2, 1, 0]) places.set(places.minU(places.sub(Vec.splat(8, distance.shl(shift)))));
  return places;
}

export function storePattern(code: Code, to: I32, vector: Vec, lastPlace: I32, length: I32): void {
  const [pattern, step] = [code.let('pattern', vector), code.let('step', i32(15).sub(lastPlace))];
  inSteps(code, length, step, (done) => code.store(memory.vec(8, to.add(done)), pattern));
}

/** Repeats the bytes from `distance` before `to`. */
export function copyMatch(code: Code, to: I32, distance: I32, length: I32): void {
  const from = code.let('match', to.sub(distance));
  code.when(
    distance.geU(16),
    () => copyVectors(code, to, from, length),
    () => {
      const places = patternPlaces(code, distance);
      storePattern(code, to, memory.vec(8, from).value.swizzle(places), places.lane(15) as I32, length);
    },
  );
}

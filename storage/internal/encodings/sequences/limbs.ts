/**
 * Integers of 64 or 128 bits in two's complement, as a plain array has them: each is `width` words of 32 bits, the
 * lowest first. Loops over these allocate nothing, whereas each bigint is an object.
 */
export interface Limbs {
  readonly words: Int32Array;
  readonly width: 2 | 4;
}

/** A view of integers that take 8 or 16 bytes each. */
export const limbsIn = ({ buffer, byteOffset, byteLength }: ArrayBufferView, bytes: number): Limbs => ({
  words: new Int32Array(buffer, byteOffset, byteLength / 4),
  width: bytes > 8 ? 4 : 2,
});

const longsIn = ({ buffer, byteOffset, length }: Int32Array) => new BigInt64Array(buffer, byteOffset, length / 2);

export function limbsOfBigints(values: readonly bigint[]): Limbs {
  if (values.every((value) => BigInt.asIntN(64, value) === value)) return limbsIn(new BigInt64Array(values), 8);
  const longs = new BigInt64Array(2 * values.length);
  for (let row = 0; row < values.length; row++) {
    longs[2 * row] = values[row];
    longs[2 * row + 1] = values[row] >> 64n;
  }
  return limbsIn(longs, 16);
}

/** The limbs of safe integers. */
export function limbsOfNumbers(values: Float64Array, words: Int32Array = new Int32Array(2 * values.length)): Limbs {
  for (let row = 0; row < values.length; row++) {
    const high = Math.floor(values[row] / 2 ** 32);
    words[2 * row] = values[row] - high * 2 ** 32;
    words[2 * row + 1] = high;
  }
  return { words, width: 2 };
}

/** Fills an array with the first integers, or those in the given places. Tells whether all are safe; any other gives NaN. */
export function readSafeIntegers({ words, width }: Limbs, out: Float64Array, places?: Int32Array): boolean {
  let areSafe = true;
  for (let i = 0; i < out.length; i++) {
    const at = width * (places ? places[i] : i);
    const high = words[at + 1];
    const value = high * 2 ** 32 + (words[at] >>> 0);
    const fits = width === 2 || ((words[at + 2] ^ (high >> 31)) | (words[at + 3] ^ (high >> 31))) === 0;
    if (fits && Math.abs(value) <= Number.MAX_SAFE_INTEGER) out[i] = value;
    else {
      out[i] = NaN;
      areSafe = false;
    }
  }
  return areSafe;
}

/** The integers of the rows from `start` up to `end`. */
export function bigintsOf({ words, width }: Limbs, start = 0, end = words.length / width): bigint[] {
  const longs = longsIn(words);
  const values: bigint[] = [];
  for (let row = start; row < end; row++)
    values.push(width === 2 ? longs[row] : (longs[2 * row + 1] << 64n) | BigInt.asUintN(64, longs[2 * row]));
  return values;
}

/** Below zero if the integer of one row is less than that of another, and zero if they are equal. */
export function compareRows({ words, width }: Limbs, a: number, b: number): number {
  let limb = width - 1;
  let order = words[a * width + limb] - words[b * width + limb];
  while (order === 0 && limb-- > 0) order = (words[a * width + limb] >>> 0) - (words[b * width + limb] >>> 0);
  return order;
}

/** Lists the rows whose integer is another than the next one's, for as long as there is room, and returns how many. */
export function listLimbChanges({ words, width }: Limbs, out: Int32Array): number {
  let count = 0;
  for (let row = 0, at = width; at < words.length && count < out.length; row++, at += width) {
    let differences = 0;
    for (let limb = at; limb < at + width; limb++) differences |= words[limb] ^ words[limb - width];
    out[count] = row;
    count += (differences | -differences) >>> 31;
  }
  return count;
}

/** The least and the greatest integer. */
export const boundsOf = (limbs: Limbs): bigint[] => extremeRows(limbs).flatMap((row) => bigintsOf(limbs, row, row + 1));

function extremeRows(limbs: Limbs): number[] {
  const { words, width } = limbs;
  let [least, greatest, low, high] = [0, 0, words[width - 1], words[width - 1]];
  for (let row = 1, count = words.length / width; row < count; row++) {
    const top = words[(row + 1) * width - 1];
    if (top <= low && compareRows(limbs, row, least) < 0) {
      least = row;
      low = top;
    } else if (top >= high && compareRows(limbs, row, greatest) > 0) {
      greatest = row;
      high = top;
    }
  }
  return [least, greatest];
}

export function gatherLimbs({ words, width }: Limbs, rows: Int32Array): Limbs {
  const gathered = new Int32Array(rows.length * width);
  for (let i = 0; i < rows.length; i++) {
    for (let limb = 0; limb < width; limb++) gathered[i * width + limb] = words[rows[i] * width + limb];
  }
  return { words: gathered, width };
}

/** Copies the integers to the start of an array of the same or another width, which must hold them. */
export function copyLimbs({ words, width }: Limbs, out: Limbs): void {
  if (width === out.width) out.words.set(words);
  else {
    for (let from = 0, to = 0; from < words.length; from += width, to += out.width) {
      for (let limb = 0; limb < out.width; limb++)
        out.words[to + limb] = limb < 2 ? words[from + limb] : words[from + 1] >> 31;
    }
  }
}

/**
 * Fills an array with the distances from a base of the integers from `first` on, or NaN where that is not safe. Only the
 * last step of a safe distance could round, and its result is a double.
 */
export function distancesFrom(base: bigint, { words, width }: Limbs, first: number, out: Float64Array): Float64Array {
  const digits = Float64Array.from({ length: width }, (_, limb) => {
    const shifted = base >> BigInt(32 * limb);
    return Number(limb < width - 1 ? BigInt.asUintN(32, shifted) : shifted);
  });
  for (let i = 0, at = first * width; i < out.length; i++, at += width) {
    let distance = words[at + width - 1] - digits[width - 1];
    for (let limb = width - 2; limb >= 0; limb--)
      distance = distance * 2 ** 32 + ((words[at + limb] >>> 0) - digits[limb]);
    out[i] = Math.abs(distance) <= Number.MAX_SAFE_INTEGER ? distance : NaN;
  }
  return out;
}

import type { FormatElement } from '../../../../ir/format.ts';
import { type Encoded, padded } from '../../../../ir/formats/encoded.ts';
import { contains, INT32, INT64, type Range } from '../../../../ir/range.ts';
import { boundsOf, familyOf, MILLIS_PER_DAY, type SqlType } from '../../../../ir/types.ts';
import { viewOf } from '../../../bytes.ts';
import { ELEMENT_BYTES } from '../../../internal/encodings/arrangements/plain.ts';
import { ARROW, arrowBench } from '../../../kernels/arrow.ts';
import { rowsIn } from '../../../row-counts.ts';
import type { ArraySlice } from '../array.ts';
import type { ArrowType } from '../metadata/schema.ts';
import { type StagedSegment, stageBits, stageValidity, stageValues } from './staging.ts';

/** The values of some slices on their way through the kernels. They have a filler under each NULL once they are loaded. */
export class StagedNumbers {
  readonly bench = arrowBench();
  readonly rows: number;
  nullCount = 0;
  /** Of one value. */
  bytes = 0;
  private address = ARROW.first;

  constructor(private readonly slices: readonly ArraySlice[]) {
    this.rows = rowsIn(slices);
  }

  /** Makes the values as wide as 4 or 8 bytes. Tells whether the kernels can, for this type and these values. */
  load(type: ArrowType): boolean {
    if (type.kind === 'bool') {
      stageBits(this.bench, this.slices, 'values', this.address);
      this.convert('from_bits', 4);
    } else {
      if (!('width' in type) || type.width > 16 || (type.kind === 'float' && type.width < 4)) return false;
      stageValues(this.bench, this.slices, type.width, this.address);
      this.bytes = type.width;
      const sign = type.kind === 'int' && !type.isSigned ? 'u' : type.kind === 'float' ? 'f' : 'i';
      const isReady = type.width === 8 || (type.width === 4 && sign === 'i');
      if (!isReady && this.convert(`from_${sign}${8 * type.width}`, type.width < 4 ? 4 : 8)) return false;
    }
    if (stageValidity(this.bench, this.slices)) this.fillNulls();
    return true;
  }

  /** Runs a kernel that makes values of so many bytes, and tells whether it has flagged any. */
  convert(kernel: string, bytes: number, parameter = 0): boolean {
    const out = this.address === ARROW.first ? ARROW.second : ARROW.first;
    const isFlagged = this.bench.kernels[kernel](this.address, this.rows, out, parameter) !== 0;
    [this.address, this.bytes] = [out, bytes];
    return isFlagged;
  }

  measure(): Range {
    this.bench.kernels[`measure${8 * this.bytes}`](this.address, this.rows, ARROW.bounds);
    const view = viewOf(this.bench.bytes);
    return { min: view.getBigInt64(ARROW.bounds, true), max: view.getBigInt64(ARROW.bounds + 8, true) };
  }

  finish(encoded: Encoded, range?: Range): StagedSegment {
    const { bench, address, rows, bytes, nullCount } = this;
    const size = padded(rows) * bytes;
    bench.bytes.fill(0, address + rows * bytes, address + size);
    return { bench, address, size, encoded, rows, nullCount, range };
  }

  /** The filler is the first value that is not NULL, which leaves the bounds as they are. */
  private fillNulls(): void {
    const { bench, address, rows, bytes } = this;
    const words = bench.words.subarray(ARROW.validity / 4, ARROW.validity / 4 + padded(rows) / 32);
    const word = words.findIndex((bits) => bits !== 0);
    const filler = word < 0 ? ARROW.zeros : address + bytes * (32 * word + 31 - Math.clz32(words[word] & -words[word]));
    this.nullCount = bench.kernels[`fill_nulls${8 * bytes}`](ARROW.validity, rows, address, filler);
  }
}

/** What the kernels make of a type's values. They leave decimals beyond 64 bits to the general way. */
export function plainElementOf(type: SqlType): FormatElement {
  const family = familyOf(type);
  if (family !== 'exact') return family === 'text' ? 'text' : 'f64';
  return type.kind === 'interval' ? 'i128' : contains(INT32, boundsOf(type)) ? 'i32' : 'i64';
}

const plain = (element: FormatElement): Encoded => ({ kind: 'plain', element, offset: 0 });

/** How many of the stored units make one of the SQL type's, or the other way round. */
function unitsOf(type: ArrowType): { factor: number; divisor: number } {
  const digits = 'digits' in type ? type.digits : 6;
  const divisor = type.kind === 'date' && type.width === 8 ? MILLIS_PER_DAY : 10 ** Math.max(0, digits - 6);
  return { factor: 10 ** Math.max(0, 6 - digits), divisor };
}

/** A plain array of numbers or times. It is undefined if the kernels do not take the type, or one of the values. */
export function stageNumbers(
  slices: readonly ArraySlice[],
  type: SqlType,
  onRounding: () => void,
): StagedSegment | undefined {
  const held = slices[0].array.field.type;
  const numbers = new StagedNumbers(slices);
  if (held.kind === 'interval' || held.kind === 'fixedBinary' || !numbers.load(held)) return undefined;
  if (held.kind === 'float') return numbers.finish(plain('f64'));
  let range = numbers.measure();
  if (held.kind === 'int' && !held.isSigned && range.min < 0n) return undefined;
  const { factor, divisor } = unitsOf(held);
  if (factor * divisor > 1 && numbers.bytes === 4) numbers.convert('widen', 8);
  if (factor > 1) {
    range = { min: range.min * BigInt(factor), max: range.max * BigInt(factor) };
    if (!contains(INT64, range)) return undefined;
    numbers.convert('multiply', 8, factor);
  } else if (divisor > 1) {
    if (numbers.convert('divide', 8, divisor) && held.kind !== 'date') onRounding();
    range = numbers.measure();
  }
  if (held.kind === 'duration') {
    numbers.convert('to_intervals', 16);
    range = { min: range.min << 64n, max: range.max << 64n };
  }
  if (!contains(boundsOf(type), range)) return undefined;
  const element = plainElementOf(type);
  if (numbers.bytes !== ELEMENT_BYTES[element])
    numbers.convert(element === 'i32' ? 'narrow' : 'widen', ELEMENT_BYTES[element]);
  return numbers.finish(plain(element), range);
}

import { type Encoded, padded } from '../../../../ir/formats/encoded.ts';
import type { Range } from '../../../../ir/range.ts';
import type { EncodedSegment } from '../../../../ir/sources/row-group.ts';
import { aligned, bytesBetween } from '../../../bytes.ts';
import { ARROW, type ArrowBench } from '../../../kernels/arrow.ts';
import type { BlockScope } from '../../../memory/block.ts';
import { rowsIn } from '../../../row-counts.ts';
import type { ArraySlice } from '../array.ts';

/** A segment that lies in the kernels' memory, with its validity in the usual place. */
export interface StagedSegment {
  readonly bench: ArrowBench;
  readonly address: number;
  /** Of its array, which is padded. */
  readonly size: number;
  readonly encoded: Encoded;
  readonly rows: number;
  readonly nullCount: number;
  readonly range?: Range;
}

/** Sets the bits that are set in a part of another bitmap, a byte at a time. */
function addBits(from: Uint8Array, first: number, count: number, to: Uint8Array, at: number): void {
  const bytes = bytesBetween(from, Math.floor(first / 8), Math.ceil((first + count) / 8));
  const [lead, shift, start] = [first % 8, at % 8, at >> 3];
  const whole = lead === 0 && shift === 0 ? count >> 3 : 0;
  to.set(bytes.subarray(0, whole), start);
  for (let i = whole; 8 * i < count; i++) {
    const pair = bytes[i] | (i + 1 < bytes.length ? bytes[i + 1] << 8 : 0);
    const bits = ((pair >> lead) & (0xff >> Math.max(0, 8 * i + 8 - count))) << shift;
    to[start + i] |= bits;
    to[start + i + 1] |= bits >> 8;
  }
}

const ONES = new Uint8Array(2 ** 13).fill(0xff);

/** Joins the slices' validities, or their values if those are bits. Rows without a bitmap get ones. */
export function stageBits(
  { bytes }: ArrowBench,
  slices: readonly ArraySlice[],
  role: 'validity' | 'values',
  address: number,
): void {
  const bitmap = bytes.subarray(address, address + padded(rowsIn(slices)) / 8 + 1).fill(0);
  let at = 0;
  for (const { array, first, rows } of slices) {
    const bits = array[role];
    addBits(bits ?? ONES, bits ? array.firstBit + first : 0, rows, bitmap, at);
    at += rows;
  }
}

/** Joins the slices' validities, and tells whether any has one. */
export function stageValidity(bench: ArrowBench, slices: readonly ArraySlice[]): boolean {
  const mayHaveNulls = slices.some(({ array }) => array.validity);
  if (mayHaveNulls) stageBits(bench, slices, 'validity', ARROW.validity);
  return mayHaveNulls;
}

/** Joins the slices' values, which take `width` bytes each. */
export function stageValues(
  { bytes }: ArrowBench,
  slices: readonly ArraySlice[],
  width: number,
  address: number,
): void {
  let at = address;
  for (const { array, first, rows } of slices) {
    bytes.set(bytesBetween(array.values, first * width, (first + rows) * width), at);
    at += rows * width;
  }
}

/** Copies a segment into the database's memory. */
export function storeSegment(staged: StagedSegment, blocks: BlockScope): EncodedSegment {
  const { bench, address, size, encoded, rows, nullCount, range } = staged;
  const [validity, validityBytes] = nullCount > 0 ? [aligned(size), padded(rows) / 8] : [undefined, 0];
  if (validity) bench.bytes.copyWithin(address + validity, ARROW.validity, ARROW.validity + validityBytes);
  const block = blocks.store(bench.bytes.subarray(address, address + (validity ?? size) + validityBytes));
  return { block, encoded, rows, nullCount, validity, range: nullCount < rows ? range : undefined };
}

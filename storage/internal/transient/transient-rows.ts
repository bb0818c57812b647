import { GROUP_ROWS } from '../../../ir/formats/encoded.ts';
import type { TransientFormat } from '../../../ir/pipelines/transforms.ts';
import { lowerBound } from '../../../ir/scalar.ts';
import { aligned, viewOf } from '../../bytes.ts';

/** A column as an encoding sink writes it. It is plain data, which any thread can take. */
export interface TransientColumn {
  readonly format: TransientFormat;
  readonly values: Uint8Array;
  /** For text, the byte after each row's. For runs, the row after each. */
  readonly ends: Uint32Array | undefined;
  /** 1 for each NULL; absent if there can be none, and for runs. */
  readonly nulls: Uint8Array | undefined;
}

/** The rows of some columns from `start` up to `end`. */
export interface TransientSlice {
  readonly columns: readonly TransientColumn[];
  readonly start: number;
  readonly end: number;
}

export const rowCountOf = (slices: readonly TransientSlice[]): number =>
  slices.reduce((sum, { start, end }) => sum + end - start, 0);

/** The same rows in slices of at most a row group. */
export const inGroups = (slices: readonly TransientSlice[]): TransientSlice[] =>
  slices.flatMap(({ columns, start, end }) =>
    Array.from({ length: Math.ceil((end - start) / GROUP_ROWS) }, (_, at) => ({
      columns,
      start: start + at * GROUP_ROWS,
      end: Math.min(end, start + (at + 1) * GROUP_ROWS),
    })),
  );

/** The parts of a column's buffers that some rows have. A run may reach beyond them at either side. */
export function partOf({ format, values, ends, nulls }: TransientColumn, start: number, end: number) {
  const own = nulls?.subarray(start, end);
  if (!ends) return { values: values.subarray(start * format.bytes, end * format.bytes), nulls: own };
  if (format.kind === 'text') {
    const first = start > 0 ? ends[start - 1] : 0;
    return { values: values.subarray(first, ends[end - 1]), ends: ends.subarray(start, end), first, nulls: own };
  }
  const [from, to] = [lowerBound(ends, start + 1), lowerBound(ends, end) + 1];
  return {
    values: values.subarray(from * format.bytes, to * format.bytes),
    ends: ends.subarray(from, to),
    first: start,
  };
}

/** The offset of a slice's first row in one column, if that is written as runs. */
export function firstRunOf({ columns, start }: TransientSlice, position: number): number | undefined {
  if (columns[position].format.kind !== 'runs') return undefined;
  const { values } = partOf(columns[position], start, start + 1);
  return viewOf(values).getUint32(0, true);
}

/** Copies some slices, one after another, into one buffer, from `start` on. Only the given columns are taken. */
export function joinSlices<Buffer extends ArrayBufferLike>(
  slices: readonly TransientSlice[],
  positions: readonly number[],
  allocate: (bytes: number) => Buffer,
  start = 0,
): { columns: TransientColumn[]; buffer: Buffer; bytes: number } {
  const parts = positions.map((at) => slices.map(({ columns, start, end }) => partOf(columns[at], start, end)));
  const sizes = parts.map((each) =>
    (['values', 'ends', 'nulls'] as const).map((name) =>
      each.reduce((sum, part) => sum + (part[name]?.byteLength ?? 0), 0),
    ),
  );
  const bytes = sizes.flat().reduce((sum, size) => sum + aligned(size), 0);
  const buffer = allocate(bytes);
  let next = start;
  const columns = positions.map((at, i): TransientColumn => {
    const [valuesAt, endsAt, nullsAt] = sizes[i].map((size) => {
      next += aligned(size);
      return next - aligned(size);
    });
    const [valueBytes, endBytes, nullBytes] = sizes[i];
    const { format } = slices[0].columns[at];
    const values = new Uint8Array(buffer, valuesAt, valueBytes);
    const ends = endBytes > 0 ? new Uint32Array(buffer, endsAt, endBytes / 4) : undefined;
    const nulls = nullBytes > 0 ? new Uint8Array(buffer, nullsAt, nullBytes) : undefined;
    let [row, byte, item] = [0, 0, 0];
    for (const [j, part] of parts[i].entries()) {
      const rows = slices[j].end - slices[j].start;
      values.set(part.values, byte);
      if (part.nulls) nulls?.set(part.nulls, row);
      if (ends && part.ends) {
        copyShifted(part.ends, (format.kind === 'text' ? byte : row) - part.first, ends.subarray(item));
        item += part.ends.length;
        if (format.kind === 'runs') ends[item - 1] = row + rows;
      }
      row += rows;
      byte += part.values.length;
    }
    return { format, values, ends, nulls };
  });
  return { columns, buffer, bytes };
}

function copyShifted(from: Uint32Array, by: number, to: Uint32Array): void {
  for (let i = 0; i < from.length; i++) to[i] = from[i] + by;
}

/** The same rows in memory of their own. */
export function copyOf(slices: readonly TransientSlice[]): TransientSlice {
  const { columns } = joinSlices(slices, [...slices[0].columns.keys()], (bytes) => new ArrayBuffer(bytes));
  return { columns, start: 0, end: rowCountOf(slices) };
}

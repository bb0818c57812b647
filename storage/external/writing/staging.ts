import { NULL_RUN } from '../../../ir/pipelines/transforms.ts';
import type { Datum } from '../../../ir/scalar.ts';
import { descriptionOf, familyOf, type SqlType } from '../../../ir/types.ts';
import type { TransientColumn } from '../../internal/transient/transient-rows.ts';
import { MAX_SYMBOL_BYTES } from '../../kernels/symbols.ts';
import type { Workbench } from '../../kernels/writing.ts';
import { decodeText } from '../../utf8.ts';
import type { ColumnPart, TaskColumn } from './task.ts';

/** An array in the kernels' memory, of integers, doubles or spans. */
export interface Values {
  readonly address: number;
  readonly count: number;
  readonly width: 8 | 16;
}

/** A column in the kernels' memory. A NULL has a mark, and neither a value nor a code. */
export interface StagedColumn {
  /** One for each row; or, with codes, only such as are used. */
  readonly values: Values;
  /** The address of a position among the values for each row, in 32 bits. */
  readonly codes: number | undefined;
  /** The address of a byte for each row, if any is NULL. */
  readonly nulls: number | undefined;
  /** The number of rows that are not NULL. */
  readonly present: number;
}

/** Spells out runs as offsets, and marks their NULLs. */
function expandRuns({ words, bytes }: Workbench, runs: TransientColumn, offsets: number, nulls: number): void {
  const { values, ends = new Uint32Array() } = runs;
  const each = new Uint32Array(values.buffer, values.byteOffset, ends.length);
  for (let run = 0, row = 0; run < ends.length; run++) {
    if (each[run] === NULL_RUN) bytes.fill(1, nulls + row, nulls + ends[run]);
    for (const [offset, end] = [each[run], ends[run]]; row < end; row++) words[(offsets >> 2) + row] = offset;
  }
}

/** Writes a value for each row, from `to` on. `nulls` has room for the marks of runs. */
function stageRows(bench: Workbench, column: TransientColumn, to: Values, isFloat: boolean, nulls = 0): void {
  const { kernels } = bench;
  const { format, values, ends } = column;
  const { address, count, width } = to;
  if (format.kind === 'text' && ends) kernels.locate_texts(bench.put(ends), count, bench.put(values), address);
  else if (isFloat || (format.bytes === width && format.kind === 'integers')) bench.bytes.set(values, address);
  else
    bench.briefly(() => {
      const from = format.kind === 'runs' ? bench.take(4 * count) : bench.put(values);
      if (format.kind === 'runs') expandRuns(bench, column, from, nulls);
      const [base, narrow] = ['base' in format ? format.base : 0, width === 8 ? address : bench.take(8 * count)];
      const widen = kernels[`widen_${format.kind === 'doubles' ? 'doubles' : format.bytes}`];
      widen(from, count, narrow, base % 2 ** 32, Math.floor(base / 2 ** 32));
      if (width === 16) kernels.extend_signs(narrow, count, address);
    });
}

/** Writes a value for each row of a part that is not NULL, and counts those. */
function stagePresent(bench: Workbench, part: ColumnPart, to: Omit<Values, 'count'>, isFloat: boolean, nulls: number) {
  const { column, rows, symbols } = part;
  if (column.nulls) bench.bytes.set(column.nulls, nulls);
  stageRows(bench, column, { ...to, count: rows }, isFloat, nulls);
  const hasNulls = bench.bytes.subarray(nulls, nulls + rows).includes(1);
  const present = hasNulls ? bench.kernels[`drop_nulls_${to.width}`](to.address, nulls, rows) : rows;
  if (symbols) {
    const table = bench.put(symbols);
    bench.fill(MAX_SYMBOL_BYTES * column.values.length, (out) =>
      bench.kernels.decode_symbols(to.address, present, out, table),
    );
  }
  return present;
}

/** Brings the parts of a column into one form. If any has codes, all get them, and their entries lie end to end. */
export function stage(bench: Workbench, { type, parts }: TaskColumn, rows: number): StagedColumn {
  const { kernels, words } = bench;
  const isFloat = familyOf(type) === 'float';
  const width = descriptionOf(type).physical.bytes > 8 ? 16 : 8;
  const [address, nulls] = [bench.take(width * rows), bench.zeroed(rows)];
  const codes = parts.some(({ entries }) => entries) ? bench.take(4 * rows) : undefined;
  let [row, present, count] = [0, 0, 0];
  for (const part of parts) {
    const { entries } = part;
    const [to, codesTo] = [address + width * count, (codes ?? 0) + 4 * present];
    if (entries) {
      const all: Values = { address: bench.take(width * entries.count), count: entries.count, width };
      stageRows(bench, entries.column, all, isFloat);
      bench.briefly(() => {
        const [own, used] = [bench.take(8 * part.rows), bench.take(4 * part.rows)];
        const filled = stagePresent(bench, part, { address: own, width: 8 }, false, nulls + row);
        const found = kernels.renumber(
          own,
          filled,
          bench.zeroed(4 * entries.count),
          entries.count,
          used,
          codesTo,
          count,
        );
        count += kernels[`gather_${width}`](all.address, used, found, to);
        present += filled;
      });
    } else {
      const filled = stagePresent(bench, part, { address: to, width }, isFloat, nulls + row);
      if (codes) for (let at = 0; at < filled; at++) words[codesTo / 4 + at] = count + at;
      count += filled;
      present += filled;
    }
    row += part.rows;
  }
  return { values: { address, count, width }, codes, nulls: present < rows ? nulls : undefined, present };
}

/** Puts the spans of a column's byte strings in the kernels' memory. */
export function stageSpans(bench: Workbench, column: TransientColumn): Values {
  const count = column.ends?.length ?? 0;
  const spans: Values = { address: bench.take(8 * count), count, width: 8 };
  stageRows(bench, column, spans, false);
  return spans;
}

/** Values as JavaScript's, for the types and options that no kernel serves. */
export function datumsOf(bench: Workbench, type: SqlType, { address, count, width }: Values): Datum[] {
  const integers = new BigInt64Array(bench.bytes.buffer, address, (count * width) / 8);
  const readers = {
    text: (at: number) => decodeText(bench.spanAt(address, at)),
    float: (at: number) => bench.doubles[address / 8 + at],
    exact: (at: number) =>
      width === 8 ? integers[at] : (integers[2 * at + 1] << 64n) + BigInt.asUintN(64, integers[2 * at]),
  };
  const read = readers[familyOf(type)];
  return Array.from({ length: count }, (_, at) => read(at));
}

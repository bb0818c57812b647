import { GROUP_ROWS } from '../../../ir/formats/encoded.ts';
import { transientValues } from '../../internal/transient/column-values.ts';
import { takeColumn } from '../../internal/transient/take-rows.ts';
import { copyOf, joinSlices, rowCountOf, type TransientSlice } from '../../internal/transient/transient-rows.ts';
import { bytesOf, type Coding, type Entries, type OutputSlice, type PickedColumn } from './output-rows.ts';
import type { ColumnPart, TaskColumn } from './task.ts';

/** Slices of one column that are to become one part. */
interface Stretch {
  readonly slices: TransientSlice[];
  readonly coding: Coding | undefined;
}

/** With more entries than this for each row, it is quicker to pick the rows' own than to copy all. */
const MAX_ENTRIES_PER_ROW = 8;

/** What aligning the arrays of one part can add. */
const PADDING_BYTES = 48;

function stretchesOf(slices: readonly OutputSlice[], at: number): Stretch[] {
  const stretches: Stretch[] = [];
  let latestForm = '';
  for (const { columns, codings, start, end } of slices) {
    const { format, nulls } = columns[at];
    const form = `${Object.values(format)} ${nulls !== undefined}`;
    if (form !== latestForm || codings[at] !== stretches.at(-1)?.coding)
      stretches.push({ slices: [], coding: codings[at] });
    stretches[stretches.length - 1].slices.push({ columns: [columns[at]], start, end });
    latestForm = form;
  }
  return stretches.map(withFewEntries);
}

function withFewEntries(stretch: Stretch): Stretch {
  const [rows, entries] = [rowCountOf(stretch.slices), stretch.coding?.entries];
  if (!entries || rows > GROUP_ROWS || entries.count <= MAX_ENTRIES_PER_ROW * rows) return stretch;
  const { sequence, nulls, nullCount } = transientValues(copyOf(stretch.slices).columns[0], rows);
  if (sequence.kind !== 'integers') return stretch;
  const column = takeColumn(entries.column, new Int32Array(sequence.values()));
  return {
    slices: [{ columns: [{ ...column, nulls: nullCount ? nulls : undefined }], start: 0, end: rows }],
    coding: {},
  };
}

const sliceOf = ({ column, count }: Entries): TransientSlice => ({ columns: [column], start: 0, end: count });

/** Copies some columns of a group of rows into one buffer, with the entries that they need. */
export function packColumns<Buffer extends ArrayBufferLike>(
  slices: readonly OutputSlice[],
  picked: readonly PickedColumn[],
  allocate: (bytes: number) => Buffer,
): { columns: TaskColumn[]; buffer: Buffer; bytes: number } {
  const stretches = picked.map(({ position }) => stretchesOf(slices, position));
  const all = stretches.flat();
  const dictionaries = [...new Set(all.flatMap(({ coding }) => coding?.entries ?? []))];
  const copied = [...all.flatMap((stretch) => stretch.slices), ...dictionaries.map(sliceOf)];
  const buffer = allocate(
    copied.reduce((sum, { columns, start, end }) => sum + bytesOf(columns[0], start, end) + PADDING_BYTES, 0),
  );
  let used = 0;
  const pack = (some: readonly TransientSlice[]) => {
    const { columns, bytes } = joinSlices(some, [0], () => buffer, used);
    used += bytes;
    return columns[0];
  };
  const packed = new Map(dictionaries.map((entries) => [entries, { ...entries, column: pack([sliceOf(entries)]) }]));
  const partOf = ({ slices: some, coding }: Stretch): ColumnPart => ({
    column: pack(some),
    rows: rowCountOf(some),
    entries: coding?.entries && packed.get(coding.entries),
    symbols: coding?.symbols,
  });
  const columns = picked.map(({ type }, at) => ({ type, parts: stretches[at].map(partOf) }));
  return { columns, buffer, bytes: used };
}

import { bytesOf, type Entries, type OutputSlice } from './output-rows.ts';
import { type GroupLimits, RowCutter } from './row-cutter.ts';

/** The rows that a file gets next. Only its last group can be empty. */
export interface FileGroup {
  readonly file: string;
  readonly slices: readonly OutputSlice[];
  readonly isLast: boolean;
}

/** Cuts the rows of one file into groups. The file is there even if it has no rows. */
export async function* groupsOfFile(
  file: string,
  rows: AsyncIterable<OutputSlice>,
  limits: GroupLimits,
): AsyncIterable<FileGroup> {
  const cutter = new RowCutter(limits);
  for await (const slice of rows) for (const slices of cutter.add(slice)) yield { file, slices, isLast: false };
  yield { file, slices: cutter.takeRest(), isLast: true };
}

/** About what a slice takes beside its rows. */
const SLICE_BYTES = 128;

/**
 * Cuts rows into groups for any number of files. A few rows that wait keep the whole slice that they came in alive, so
 * whenever `budget` bytes have come, all that wait leave, though their groups are not full.
 */
export async function* groupsOfFiles(
  rows: AsyncIterable<OutputSlice>,
  split: (slice: OutputSlice) => (readonly [file: string, OutputSlice])[],
  limits: GroupLimits,
  budget: number,
): AsyncIterable<FileGroup> {
  const cutters = new Map<string, RowCutter>();
  const dictionaries = new Set<Entries>();
  let held = 0;
  for await (const whole of rows) {
    for (const [file, slice] of split(whole)) {
      const cutter = cutters.get(file) ?? new RowCutter(limits);
      cutters.set(file, cutter);
      for (const slices of cutter.add(slice)) yield { file, slices, isLast: false };
      held += SLICE_BYTES;
    }
    for (const column of whole.columns) held += bytesOf(column, whole.start, whole.end);
    for (const entries of whole.codings.flatMap((coding) => coding?.entries ?? [])) {
      if (!dictionaries.has(entries)) held += bytesOf(entries.column, 0, entries.count);
      dictionaries.add(entries);
    }
    if (held < budget) continue;
    for (const [file, cutter] of cutters) {
      const slices = cutter.takeRest();
      if (slices.length > 0) yield { file, slices, isLast: false };
    }
    dictionaries.clear();
    held = 0;
  }
  for (const [file, cutter] of cutters) yield { file, slices: cutter.takeRest(), isLast: true };
}

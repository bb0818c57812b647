import { Load } from '../../../internal/loading/load.ts';
import { blocksOf, type RowGroup } from '../../../internal/segment.ts';
import type { Table } from '../../../internal/table.ts';
import { rowsIn } from '../../../row-counts.ts';
import type { AppendedValues } from '../../interchange/append.ts';
import type { ParquetSource } from '../read.ts';
import { type PlannedPart, SourceGroup } from './source-group.ts';
import type { ParquetSplit, Rounding, SplitPart } from './split.ts';
import { SplitEncoder } from './split-encoder.ts';
import { type Stretch, stretchesOf } from './stretches.ts';

/** A stretch of up to so many groups is one split. A longer one is cut into splits of at least so many. */
const [MAX_UNCUT_GROUPS, SPLIT_GROUPS] = [5, 2];

/**
 * The table with all the rows of some Parquet files. The main thread only reads their pages; whichever thread takes a
 * split decompresses, decodes and encodes it. There is no table if the kernels do not read all the columns, or if
 * anything goes wrong. The general way then gives the rows, or words the error.
 */
export async function appendParquet(
  table: Table,
  sources: readonly ParquetSource[],
  { positionsIn, defaults = [], threads }: AppendedValues,
): Promise<Table | undefined> {
  const groups = sources.flatMap((source) => {
    const positions = positionsIn(source);
    return source.file.rowGroups.flatMap(({ rows }, at) =>
      rows > 0 ? new SourceGroup(source, at, positions, defaults) : [],
    );
  });
  const rows = rowsIn(groups);
  // What is written to the database file while the workers are busy need not be written by the commit.
  const save = (group: RowGroup): void => {
    if (group.full && table.memory.backing?.writable) for (const block of blocksOf(group)) block.save();
  };
  const load = new Load(table, threads, 0, save);
  try {
    try {
      if (!groups.every((group) => group.isReadable)) return undefined;
      if (rows > load.builder.groupRows) threads.expect(8 * table.columns.length * rows);
      const local = new SplitEncoder(table.memory);
      for (const stretch of stretchesOf(groups, load.builder.groupRows)) {
        for await (const { parts, isLast } of splitsOf(stretch))
          await submit(parts, { groupRows: stretch.groupRows, isLast }, load, local);
      }
      await load.builder.drain();
    } catch {
      await threads.pause();
      return undefined;
    }
    return await load.finish();
  } finally {
    load.close();
  }
}

/** A page that two splits share is decoded twice, so no split is shorter than the pages are. */
async function* splitsOf({
  groups,
  rows,
  groupRows,
  isLast,
}: Stretch<SourceGroup>): AsyncGenerator<{ parts: PlannedPart[]; isLast: boolean }> {
  const last = groups[groups.length - 1];
  const isCut = rows > MAX_UNCUT_GROUPS * groupRows;
  if (!isCut) return yield { parts: groups.map((group) => group.part(0, group.rows)), isLast };
  // The groups before the last are too few rows to need cutting.
  const before = rows - last.rows;
  const step = groupRows * Math.max(SPLIT_GROUPS, Math.ceil((await last.open()) / groupRows));
  let parts = groups.slice(0, -1).map((group) => group.part(0, group.rows));
  for (
    let first = 0, end = step * Math.ceil((before + 1) / step) - before;
    first < last.rows;
    first = end, end += step
  ) {
    parts.push(last.part(first, Math.min(end, last.rows) - first));
    yield { parts, isLast: isLast && end >= last.rows };
    parts = [];
  }
  last.close();
}

async function submit(
  planned: readonly PlannedPart[],
  cut: Pick<ParquetSplit, 'groupRows' | 'isLast'>,
  { builder }: Load,
  local: SplitEncoder,
): Promise<void> {
  const bytes = planned.reduce((sum, part) => sum + part.bytes, 0);
  const allowance = planned[0].group.source.reading.allowance.rest();
  allowance.take(bytes, 'the pages of a split');
  const buffer = builder.hasWorkers ? builder.buffers.take(bytes) : local.bufferFor(bytes);
  const parts: SplitPart[] = [];
  let offset = 0;
  for (const part of planned) {
    parts.push(await part.read(new Uint8Array(buffer, offset, part.bytes)));
    offset += part.bytes;
  }
  const split = { ...cut, parts, maxBytes: allowance.left };
  const report = (roundings: readonly Rounding[] = []): void => {
    for (const [part, column] of roundings) {
      const { source, positions } = planned[part].group;
      source.file.onRounding(positions[column], source.reading.notify)();
    }
  };
  const encodeHere = async () => report((await builder.addMade((...args) => local.encode(split, ...args))).roundings);
  if (buffer instanceof ArrayBuffer) return encodeHere();
  if (!builder.hasModel) return encodeHere().then(() => builder.buffers.giveBack(buffer));
  builder.submit({
    input: { pages: split },
    buffer,
    bytes,
    async retire(output, keep) {
      if (!output) return encodeHere();
      keep(output);
      report(output.roundings);
    },
  });
  await builder.pace();
}

import type { ParallelBuilder } from '../../internal/loading/parallel-builder.ts';
import type { PausingBuilder } from '../../internal/loading/pausing-builder.ts';
import { rowsIn } from '../../row-counts.ts';
import { sourceOf } from '../files/byte-source.ts';
import { builderSink } from '../text/builder-sink.ts';
import { TextFile } from '../text/text-file.ts';
import { TextTable, type TextTableState } from '../text/text-table.ts';
import type { DelimitedLayout } from './detection/layout.ts';
import { RecordReader } from './record-reader.ts';

/**
 * The records of one row group, and the state of the reader when they were cut. A split that would teach the reader
 * something, such as that a column is no number, is left to the main thread. That happens only a few times in a file.
 */
export interface InputSplit {
  readonly bytes: Uint8Array;
  readonly records: number;
  readonly layout: DelimitedLayout;
  readonly textTable: TextTableState;
  readonly spare: number | undefined;
  readonly isEncodingCertain: boolean;
  /** The pass is spoiled, so the rows are only checked against the guesses. */
  readonly isSpoiled: boolean;
}

/** What a split adds to the counts of the file's reader. */
export interface SplitCounts {
  readonly lines: number;
  readonly emptyRows: number;
}

const knowledgeOf = ({ file, textTable }: RecordReader): string =>
  JSON.stringify([file.isCertain, textTable.state.guesses]);

/** Reads a split into a builder, on any thread. It gives nothing if the reader has learnt something. */
export async function readSplit(split: InputSplit, builder: PausingBuilder): Promise<SplitCounts | undefined> {
  const file = new TextFile(sourceOf('', split.bytes), split.isEncodingCertain ? 'utf-8' : undefined, 0, () => {});
  const textTable = TextTable.from(split.textTable);
  if (!split.isSpoiled) textTable.begin(builderSink(builder));
  const reader = RecordReader.from(split, file, textTable, builder);
  const before = knowledgeOf(reader);
  await reader.feedInSlices(split.bytes, true);
  if (knowledgeOf(reader) !== before) return undefined;
  return { lines: reader.input.line - 1, emptyRows: reader.tallies.emptyRows };
}

/** Has the next records of a reader's file read ahead of their turn. */
export function submitSplit(
  reader: RecordReader,
  builder: ParallelBuilder,
  bytes: Uint8Array<SharedArrayBuffer>,
): void {
  const { file, textTable, layout, filter, input } = reader;
  const knowledge = knowledgeOf(reader);
  const split = {
    bytes,
    records: builder.groupRows,
    layout,
    textTable: textTable.state,
    spare: filter.spare,
    isEncodingCertain: file.isCertain,
    isSpoiled: textTable.isSpoiled,
  };
  builder.submit({
    input: { split },
    buffer: bytes.buffer,
    bytes: bytes.length,
    async retire(output, keep) {
      if (output?.counts && knowledgeOf(reader) === knowledge) {
        input.line += output.counts.lines;
        filter.tallies.emptyRows += output.counts.emptyRows;
        textTable.countRows(rowsIn(output.groups));
        if (!textTable.isSpoiled) keep(output);
      } else {
        await reader.feedInSlices(bytes, true);
        if (!textTable.isSpoiled) builder.endGroup(true);
      }
    },
  });
}

import type { ParallelBuilder } from '../../internal/loading/parallel-builder.ts';
import type { PausingBuilder } from '../../internal/loading/pausing-builder.ts';
import { sourceOf } from '../interchange/source.ts';
import { TextFile } from '../text/encoding.ts';
import { Sheet, type SheetState } from '../text/sheet.ts';
import type { Layout } from './layout.ts';
import { RecordReader } from './record-reader.ts';

/**
 * The records of one row group, and the state of the reader when they were cut. A piece that would teach the reader
 * something, such as that a column is no number, is left to the main thread. That happens only a few times in a file.
 */
export interface Piece {
  readonly bytes: Uint8Array;
  readonly records: number;
  readonly layout: Layout;
  readonly sheet: SheetState;
  readonly spare: number | undefined;
  readonly isEncodingCertain: boolean;
  /** The pass is spoiled, so the rows are only checked against the guesses. */
  readonly isSpoiled: boolean;
}

/** What a piece adds to the counts of the file's reader. */
export interface PieceCounts {
  readonly lines: number;
  readonly emptyRows: number;
}

const knowledgeOf = ({ file, sheet }: RecordReader): string => JSON.stringify([file.isCertain, sheet.state.guesses]);

/** Reads a piece into a builder, on any thread. It gives nothing if the reader has learnt something. */
export async function readPiece(piece: Piece, builder: PausingBuilder): Promise<PieceCounts | undefined> {
  const file = new TextFile(sourceOf('', piece.bytes), piece.isEncodingCertain ? 'utf-8' : undefined, 0, () => {});
  const sheet = Sheet.from(piece.sheet);
  if (!piece.isSpoiled) sheet.begin(builder);
  const reader = new RecordReader(file, sheet, { ...piece.layout, skip: 0, hasHeader: false }, builder);
  reader.filter.spare = piece.spare;
  const before = knowledgeOf(reader);
  await reader.feedInSlices(piece.bytes, true);
  if (knowledgeOf(reader) !== before) return undefined;
  return { lines: reader.input.line - 1, emptyRows: reader.filter.emptyRows };
}

/** Has the next records of a reader's file read out of turn. */
export function orderPiece(reader: RecordReader, builder: ParallelBuilder, bytes: Uint8Array<SharedArrayBuffer>): void {
  const { file, sheet, layout, filter, input } = reader;
  const knowledge = knowledgeOf(reader);
  const piece = {
    bytes,
    records: builder.groupRows,
    layout,
    sheet: sheet.state,
    spare: filter.spare,
    isEncodingCertain: file.isCertain,
    isSpoiled: sheet.isSpoiled,
  };
  builder.order({
    input: { piece },
    buffer: bytes.buffer,
    bytes: bytes.length,
    async settle(outcome, keep) {
      if (outcome?.counts && knowledgeOf(reader) === knowledge) {
        input.line += outcome.counts.lines;
        filter.emptyRows += outcome.counts.emptyRows;
        if (!sheet.isSpoiled) keep(outcome);
      } else {
        await reader.feedInSlices(bytes, true);
        if (!sheet.isSpoiled) builder.endGroup(true);
      }
    },
  });
}

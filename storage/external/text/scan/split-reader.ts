import type { DelimitedState } from '../../delimited/record-reader.ts';
import type { JsonState } from '../../json/records.ts';
import { SLICE_BYTES, type StreamWindow } from '../window.ts';

/** What a format's reader has found out about its file, in a form that another thread can take up. */
export type ReaderState = DelimitedState | JsonState;

/** A reader of records, as a scan that shares its file among threads sees it. */
export interface SplitReader {
  readonly input: StreamWindow;
  /** Absent if no other reader could take this one's place at the start of its next record. */
  readonly state: ReaderState | undefined;
  /** What it has met so far that a notice will count. */
  readonly tallies: Record<string, number>;
  /** Reads the records that a chunk completes. With `closed`, it ends where a record does. */
  feed(chunk: Uint8Array, closed: boolean): Promise<unknown>;
  /** A late place in some text at which a record seems to start, or 0. The text before it is unknown, so this may err. */
  lastRecordStart(text: Uint8Array): number;
}

/** A stretch of a file's text, in pieces that lie wherever they were read. */
export type Split = readonly Uint8Array[];

/** Has a reader take all the whole records of a split. */
export async function feedSplit(reader: SplitReader, split: Split, afterSlice: () => Promise<void>): Promise<void> {
  for (const piece of split) {
    for (let at = 0; at < piece.length; at += SLICE_BYTES) {
      await reader.feed(piece.subarray(at, at + SLICE_BYTES), false);
      await afterSlice();
    }
  }
  if (reader.input.size > 0) await reader.feed(new Uint8Array(0), false);
}

/**
 * Cuts text where records seem to start. Each split has at most `size()` bytes besides what the one before it left
 * over, and is cut anywhere if those hold no such place.
 */
export async function* splitsOf(
  chunks: AsyncIterable<Uint8Array>,
  reader: SplitReader,
  size: () => number,
): AsyncGenerator<Split> {
  let pieces: Uint8Array[] = [];
  let [inherited, room] = [0, size()];
  for await (let chunk of chunks) {
    while (chunk.length > 0) {
      pieces.push(chunk.subarray(0, room));
      [chunk, room] = [chunk.subarray(room), room - chunk.length];
      if (room > size() / 2) break;
      const rest = cutOff(pieces, inherited, reader);
      yield pieces;
      [pieces, inherited, room] = [rest, rest.length, size()];
    }
  }
  if (pieces.length > 0) yield pieces;
}

/** Takes away what follows the last start of a record, if that is in the piece `first` or a later one. */
function cutOff(pieces: Uint8Array[], first: number, reader: SplitReader): Uint8Array[] {
  for (let at = pieces.length - 1; at >= first; at--) {
    const piece = pieces[at];
    const cut = reader.lastRecordStart(piece);
    if (cut > 0) return [piece.subarray(cut), ...pieces.splice(at, Infinity, piece.subarray(0, cut)).slice(1)];
  }
  return [];
}

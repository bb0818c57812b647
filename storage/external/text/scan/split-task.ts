import type { FileColumn } from '../../../../ir/files.ts';
import type { Pause } from '../../../../ir/resumable.ts';
import { RecordReader } from '../../delimited/record-reader.ts';
import { sourceOf } from '../../files/byte-source.ts';
import { JsonRecords } from '../../json/records.ts';
import { TextFile } from '../text-file.ts';
import { TextTable, type TextTableState } from '../text-table.ts';
import { type PlainGroup, PlainGroupSink } from './plain-groups.ts';
import { feedSplit, type ReaderState, type Split, type SplitReader } from './split-reader.ts';

/** All that decides what a reader makes of the records that come next. */
export interface Premises {
  readonly reader: ReaderState;
  readonly textTable: TextTableState;
  readonly isEncodingCertain: boolean;
  readonly wanted: readonly FileColumn[];
  /** The same for equal premises. */
  readonly key: string;
}

/** A reader has none while it holds part of a record. */
export function premisesOf(
  { state, input }: SplitReader,
  file: TextFile,
  textTable: TextTable,
  wanted: readonly FileColumn[],
): Premises | undefined {
  if (!state || input.size > 0) return undefined;
  const premises = { reader: state, textTable: textTable.state, isEncodingCertain: file.isCertain, wanted };
  return { ...premises, key: JSON.stringify(premises) };
}

/** The reading of a split ahead of its turn, on any thread. It has no effects, and its errors are not shown. */
export interface SplitTask {
  readonly premises: Premises;
  readonly split: Split;
  /** Takes the bytes of the output back, as far as they fit. */
  readonly parcel: SharedArrayBuffer;
}

export interface SplitOutput {
  readonly groups: readonly PlainGroup[];
  readonly lines: number;
  readonly tallies: SplitReader['tallies'];
}

/** Short records that lack many columns grow a thousandfold. The main thread reads those, and holds only a few. */
const MAX_OUTPUT_BYTES = 32 * 2 ** 20;

/** Runs the split tasks of one thread. It keeps its reader for as long as the premises stay. */
export class SplitRunner {
  private spare: ReturnType<typeof readerUnder> | undefined;

  /** A split gives nothing if it changes the premises, as one does that ends within a record. */
  async run({ premises, split, parcel }: SplitTask, pause: Pause): Promise<SplitOutput | undefined> {
    const own = this.spare?.key === premises.key ? this.spare : readerUnder(premises);
    this.spare = undefined;
    const { reader, file, textTable, sink } = own;
    const { input, tallies } = reader;
    const { line } = input;
    for (const name in tallies) tallies[name] = 0;
    sink.parcel = new Uint8Array(parcel);
    const groups: PlainGroup[] = [];
    await feedSplit(reader, split, () => {
      groups.push(...sink.take());
      const bytes = groups.flatMap(({ segments }) => segments).reduce((sum, { bytes }) => sum + bytes.length, 0);
      if (bytes > MAX_OUTPUT_BYTES) throw new Error('the split has too many values');
      return pause();
    });
    if (premisesOf(reader, file, textTable, premises.wanted)?.key !== premises.key) return undefined;
    sink.endGroup();
    this.spare = own;
    return { groups: [...groups, ...sink.take()], lines: input.line - line, tallies: { ...tallies } };
  }
}

function readerUnder({ reader: state, textTable: known, isEncodingCertain, wanted, key }: Premises) {
  const file = new TextFile(sourceOf('', new Uint8Array(0)), isEncodingCertain ? 'utf-8' : undefined, 0, () => {});
  const textTable = TextTable.from(known);
  const reader: SplitReader =
    'keys' in state ? JsonRecords.from(state, file, textTable) : RecordReader.from(state, file, textTable);
  const sink = new PlainGroupSink(textTable, wanted);
  textTable.begin(sink);
  return { key, reader, file, textTable, sink };
}

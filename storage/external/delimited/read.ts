import { SinterError } from '../../../ir/errors.ts';
import type { ParallelBuilder } from '../../internal/loading/parallel-builder.ts';
import { decodeText } from '../../utf8.ts';
import type { FilePass, RecordFormat } from '../text/load.ts';
import { detectLayout } from './detection/layout.ts';
import { submitSplit } from './input-split.ts';
import { escapesLate, learnIrregularity, learnLateEscape } from './irregular/lessons.ts';
import { rewritten } from './irregular/rewriter.ts';
import { RecordReader } from './record-reader.ts';
import { InputSplitter } from './splitter.ts';

const NOTHING = new Uint8Array(0);

/**
 * Reads CSV and its kin. A file is taken to be regular until a record is malformed. Backslashes are then tried for
 * escapes, if one stands before a quote nearby, and last the rewriter.
 */
export const readDelimited: RecordFormat = async (pass) => {
  const { file, textTable, builder, notify } = pass;
  const filled = textTable.filled?.map(({ definition }) => definition);
  const layout = await detectLayout(file, textTable.options, filled, notify);
  const { dialect, rewrittenFrom, tolerates } = layout;
  const reader = new RecordReader(file, textTable, layout, builder);
  try {
    await readRecords(rewrittenFrom ? { ...pass, chunks: rewritten(pass, layout, rewrittenFrom) } : pass, reader);
  } catch (error) {
    if (rewrittenFrom || !(error instanceof SinterError) || error.code !== 'INVALID_FILE') throw error;
    if (escapesLate(file)) learnLateEscape(file, false);
    const { bytes, end } = reader.input;
    const mayEscape = layout.isEscapeOpen && escapesLate(file) === undefined;
    if (mayEscape && decodeText(bytes.subarray(0, end)).includes(`\\${dialect.quote}`)) learnLateEscape(file, true);
    if (textTable.options.nullPadding || Object.values(tolerates).includes(true)) learnIrregularity(file);
    throw error;
  }
  return (rewrittenFrom ?? dialect).delimiter;
};

/** The main thread reads up to the end of a row group, and from there on shares out splits. */
async function readRecords(
  { file, chunks, textTable, builder, scan, notify }: FilePass,
  reader: RecordReader,
): Promise<void> {
  const { layout, missing, filter, input } = reader;
  if (!textTable.filled && missing.length > 0 && layout.names.length > 0) {
    notify(`${file.name} has no column "${textTable.readers[missing[0]].name}", so it is NULL there`);
  }

  let mayShare = !filter.keepsBlankLines && !missing.some((position) => textTable.variesByRow(position));
  const sharesNow = () =>
    mayShare && !!builder?.hasWorkers && (textTable.isSpoiled || builder.room === builder.groupRows);
  if (scan) await scan.read(reader, chunks, (layout.rewrittenFrom ?? layout.dialect).delimiter);
  else {
    for await (const chunk of chunks) {
      if (!(await reader.feed(chunk, false, sharesNow)) || !builder) continue;
      mayShare = false;
      await reader.feedInSlices(await shareSplits(reader, builder, input.take(), chunks), false);
    }
  }
  await reader.feed(NOTHING, true);

  const { emptyRows, assumedNulls } = filter.tallies;
  if (assumedNulls > 0) {
    const lines =
      assumedNulls === 1 ? '1 empty line was taken for a row' : `${assumedNulls} empty lines were taken for rows`;
    notify(`${file.name}: ${lines}; keep_empty_rows = false skips such lines`);
  }
  if (emptyRows > 0) {
    notify(
      `${file.name}: skipped ${emptyRows} empty row${emptyRows === 1 ? '' : 's'}; keep_empty_rows keeps such rows`,
    );
  }
}

/** Goes on until the text ends or its records prove too long, and returns what has been taken but not read. */
async function shareSplits(
  reader: RecordReader,
  builder: ParallelBuilder,
  first: Uint8Array,
  chunks: AsyncIterator<Uint8Array>,
): Promise<Uint8Array> {
  const splitter = new InputSplitter(reader.layout.dialect, builder.groupRows, builder.buffers);
  try {
    for (let chunk: Uint8Array | undefined = first; chunk; ) {
      for (const split of splitter.take(chunk)) {
        submitSplit(reader, builder, split);
        await builder.pace();
      }
      chunk = splitter.isOverfull ? undefined : (await chunks.next()).value;
    }
    return splitter.rest;
  } finally {
    // Even if the file cannot be read further, a fault in an earlier split comes first.
    await builder.drain();
  }
}

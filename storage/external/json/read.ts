import type { RecordFormat } from '../text/load.ts';
import { detectJsonLayout } from './framing.ts';
import { JsonRecords } from './records.ts';

/** Reads arrays of records, and records that follow each other as in JSON Lines. */
export const readJson: RecordFormat = async ({ file, chunks, textTable, builder, scan, notify }) => {
  const { framing, ignoreErrors = false } = textTable.options;
  const layout = await detectJsonLayout(file, framing, ignoreErrors);
  const records = new JsonRecords(file, textTable, layout, notify, builder);
  if (scan) await scan.read(records, chunks);
  else for await (const chunk of chunks) await records.feed(chunk, false);
  await records.feed(new Uint8Array(0), true);
  records.report();
  return undefined;
};

import { placed } from '../interchange/decoding.ts';
import type { RecordFormat } from '../text/load.ts';
import { detectJsonLayout } from './framing.ts';
import { JsonRecords } from './records.ts';

/** Reads arrays of records, and records that follow each other as in JSON Lines. */
export const readJson: RecordFormat = async ({ file, chunks, textTable, builder, notify }) => {
  const { framing, ignoreErrors = false } = textTable.options;
  const records = new JsonRecords(file, textTable, await detectJsonLayout(file, framing, ignoreErrors), notify);
  const { input } = records;
  const drain = async (): Promise<void> => {
    try {
      while (records.readUntil(() => builder?.isBehind ?? false)) await builder?.catchUp();
    } catch (error) {
      throw placed(input.place, error);
    }
  };
  for await (const chunk of chunks) await input.feed(chunk, false, drain);
  await input.feed(new Uint8Array(0), true, drain);
  records.report();
  return undefined;
};

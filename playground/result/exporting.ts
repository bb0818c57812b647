import { quoteText } from '../../frontend/sql/syntax/spelling.ts';
import type { Database } from '../../runtime/index.ts';
import { readWritten, removeWritten } from '../data/written-files.ts';
import type { Outcome } from '../query/running.ts';

/** A form in which a result leaves the page. */
export interface ExportFormat {
  readonly label: string;
  readonly extension: string;
  /** Those of `COPY … TO`. */
  readonly options: string;
}

export const DOWNLOAD_FORMATS: readonly ExportFormat[] = [
  { label: 'CSV, safe in a spreadsheet', extension: 'csv', options: 'FORMAT csv, ESCAPE_FORMULAS' },
  { label: 'CSV, exact text', extension: 'csv', options: 'FORMAT csv' },
  { label: 'Parquet', extension: 'parquet', options: 'FORMAT parquet' },
  { label: 'JSON', extension: 'json', options: 'FORMAT json, ARRAY' },
];

/** What a spreadsheet takes from the clipboard. */
export const CLIPBOARD_FORMAT: ExportFormat = {
  label: 'Tab-separated',
  extension: 'tsv',
  options: "FORMAT csv, DELIMITER '\t', ESCAPE_FORMULAS",
};

/**
 * Has the engine write a result. It is given back the very rows that are shown, as Arrow, since the statement might not
 * give them again. Only a result that was too large to hold is found anew.
 */
export async function exportResult(
  db: Database,
  { result, statement }: Outcome,
  { extension, options }: ExportFormat,
  signal: AbortSignal,
): Promise<File> {
  if (!result.isWhole && !statement.isRepeatable)
    throw new Error('This result is too large to hold, and its statement writes, so it is not run again.');
  const stem = `.${crypto.randomUUID()}`;
  const [input, output] = [`${stem}.arrows`, `${stem}.${extension}`];
  const query = result.isWhole ? `SELECT * FROM read_arrow(${quoteText(input)}, nested = true)` : statement.text;
  const streams = result.isWhole ? result.batches.map((batch) => new Blob([batch.toArrow().slice()])) : [];
  await db.registerFile(input, new Blob(streams));
  try {
    await db.exec(`COPY (${query}) TO ${quoteText(output)} (${options})`, { signal });
    return new File([await readWritten(output).finally(() => removeWritten(output))], `result.${extension}`);
  } finally {
    await db.unregisterFile(input);
  }
}

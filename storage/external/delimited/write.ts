import { invalidArgument } from '../../../ir/errors.ts';
import type { FileColumn, WriteOptions } from '../../../ir/files.ts';
import { VARCHAR } from '../../../ir/types.ts';
import { textColumn } from '../writing/from-vectors.ts';
import type { LineLayout } from '../writing/lines.ts';
import { lineFormat, type OutputFormat } from '../writing/output-format.ts';
import { linesOf } from '../writing/run-task.ts';
import { checkDialect } from './dialect.ts';

/** CSV, or the same without quotes. */
export function delimitedFormat(columns: readonly FileColumn[], options: WriteOptions): OutputFormat {
  const { delimiter, quote, escape: escaper, alwaysQuoted, escapeFormulas, newline, nullText } = options;
  if (delimiter === '') throw invalidArgument('the delimiter cannot be empty');
  if (quote && !escaper) throw invalidArgument('the escape cannot be empty');
  if (!quote && alwaysQuoted.length > 0) throw invalidArgument('FORCE_QUOTE needs a quote');
  checkDialect({ delimiter, quote, escape: escaper });
  const quoting = { delimiter, quote, escape: escaper, alwaysQuoted, escapeFormulas };
  const layout: LineLayout = { joints: ['', ...columns.slice(1).map(() => delimiter), newline], nullText, quoting };
  const names = columns.map(({ name }) => ({ type: VARCHAR, parts: [{ column: textColumn([name]), rows: 1 }] }));
  const header = () => linesOf(names, 1, { ...layout, quoting: { ...quoting, alwaysQuoted: [] } });
  return lineFormat(layout, options.header ? header() : new Uint8Array(), '');
}

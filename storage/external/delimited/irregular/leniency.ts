import type { ReadOptions } from '../../../../ir/files.ts';
import type { SampleRow } from '../detection/sample.ts';
import { hasWidth } from '../detection/shape.ts';
import type { CsvDialect } from '../dialect.ts';

/** The irregularities that a file may have without being refused. */
export interface Leniency {
  readonly strayQuotes: boolean;
  readonly unclosedQuotes: boolean;
  /** Any number of delimiters may follow a record's last field. */
  readonly spareDelimiters: boolean;
  /** Comments and counts of rows are skipped, if they do not have the table's width. */
  readonly remarks: boolean;
}

/**
 * Unless `strict_mode` is given, only what can hardly be a sign of damage is tolerated. Between tabs that is much, as
 * most programs that write them know no quotes. COPY, whose rows are kept, tolerates less than a query does.
 */
export function leniencyOf(
  body: readonly SampleRow[],
  width: number,
  { delimiter, quote }: CsvDialect,
  { strict, format, nullPadding }: ReadOptions,
  isCopy: boolean,
): Leniency {
  const hasTabs = delimiter === '\t';
  const allows = (byDefault: boolean) => (strict === undefined ? byDefault && format !== 'text' : !strict);
  // An unquoted delimiter in a text looks like a spare one if the last column is empty.
  const rows = body.filter((row) => hasWidth(row, width));
  const isLastFilled = rows.every(({ cells }) => cells[width - 1] !== '');
  const areSparesUsual = 2 * rows.filter(({ cells }) => cells.length > width).length > rows.length;
  return {
    strayQuotes: allows(hasTabs || !isCopy),
    unclosedQuotes: allows(hasTabs),
    spareDelimiters: allows(hasTabs || quote === '' || areSparesUsual || (isLastFilled && !isCopy)),
    remarks: allows(!isCopy) && !nullPadding,
  };
}

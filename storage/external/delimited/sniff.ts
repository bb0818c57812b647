import type { ReadOptions } from '../../../ir/files.ts';
import { decodeText } from '../../utf8.ts';
import { type CsvDialect, checkDialect } from './dialect.ts';
import type { FileSample, SampleRow } from './sample.ts';
import { shapeOf, type TableShape } from './shape.ts';

/** Commas come last, because they also turn up within the fields of the other dialects. */
const DELIMITERS = ['\t', '|', ';', ','];

/** Far more than a guess needs. It only bounds the array for a sample that is mostly delimiters. */
const MAX_SAMPLED_FIELDS = 1 << 16;

interface Trial extends TableShape {
  readonly dialect: CsvDialect;
  readonly rows: readonly SampleRow[];
}

function dialectsFor({ delimiter, quote, escape: escaper, format }: ReadOptions, text: string): CsvDialect[] {
  const quotes = quote === undefined ? [format === 'text' ? '' : usualQuote(text)] : [quote];
  const delimiters = delimiter === undefined ? DELIMITERS.filter((each) => text.includes(each)) : [delimiter];
  return [...delimiters, ...(delimiter === undefined ? [''] : [])].flatMap((each) =>
    quotes.flatMap((mark) => {
      const escapers = escaper ? [escaper] : mark && text.includes(`\\${mark}`) ? [mark, '\\'] : [mark];
      const isPadded = format !== 'text' && hasPadding(text, each);
      return escapers.map((other) => ({ delimiter: each, quote: mark, escape: other, isPadded }));
    }),
  );
}

/** Apostrophes are quotes only if every field of the first line has them. */
const usualQuote = (text: string): string => (/^'[^'\n]*'(?:[,;|\t] ?'[^'\n]*')+\r?\n/.test(text) ? "'" : '"');

/** Whether a space follows each delimiter that stands between two values. */
function hasPadding(text: string, delimiter: string): boolean {
  if (delimiter.trim() === '') return false;
  const [, ...fields] = text.replace(/"[^"]*"/g, '""').split(delimiter, MAX_SAMPLED_FIELDS);
  return (
    fields.length > 1 &&
    /^ /.test(fields[0] ?? '') &&
    fields.slice(0, -1).every((field) => /^(?:[ "\r\n]|$)/.test(field))
  );
}

/**
 * The dialect that cuts the largest share of the rows into the same number of fields. A delimiter that the table's first row lacks is
 * none: the file then has one column.
 */
export function sniff(sample: FileSample, text: string, options: ReadOptions, fields: number | undefined): Trial {
  const mayHaveTitles = options.skip === undefined && options.format !== 'text';
  const trials = dialectsFor(options, text).map((dialect): Trial => {
    checkDialect(dialect);
    const rows = sample.rows(dialect, decodeText);
    return { dialect, rows, ...shapeOf(rows, mayHaveTitles) };
  });
  const merit = ({ width, fitting, dialect, rows }: Trial): number => {
    const isWanted = fields === undefined ? width > 1 : width === fields || width === fields + 1;
    const share = fitting / Math.max(1, rows.length);
    // With no delimiter every row fits, which proves nothing.
    if (dialect.delimiter === '') return fields === 1 ? 3 : 0;
    return isWanted ? 1 + share : width > 1 ? share / 2 + 0.5 : -1;
  };
  return trials.reduce((best, trial) => (merit(trial) > merit(best) ? trial : best));
}

import type { ReadOptions } from '../../../../ir/files.ts';
import { decodeText } from '../../../utf8.ts';
import { type CsvDialect, checkDialect } from '../dialect.ts';
import type { FileSample, SampleRow } from './sample.ts';
import { shapeOf, type TableShape } from './shape.ts';

/** Commas come last, because they also turn up within the fields of the other dialects. */
const DELIMITERS = ['\t', '|', ';', ','];

/** Spaces part the fields only under a header such as R writes: `"height" "weight"`, or `"x"` above `"1" 5`. */
const SPACED_WORDS = /^"[^"\n]*"(?:(?: "[^"\n]*")+\r?\n|\r?\n"1" \S)/;

/** Far more than a guess needs. It only bounds the array for a sample that is mostly delimiters. */
const MAX_SAMPLED_FIELDS = 1 << 16;

interface Trial extends TableShape {
  readonly dialect: CsvDialect;
  readonly rows: readonly SampleRow[];
}

function dialectsFor(options: ReadOptions, text: string): CsvDialect[] {
  const { delimiter, format, comment } = options;
  const quote = options.quote ?? (format === 'text' ? '' : usualQuote(text));
  const found = [...DELIMITERS.filter((each) => text.includes(each)), ...(SPACED_WORDS.test(text) ? [' '] : []), ''];
  const delimiters = delimiter === undefined ? found.filter((each) => each !== comment || each === '') : [delimiter];
  return delimiters.flatMap((each) => {
    const marks = { delimiter: each, quote, comment, isPadded: format !== 'text' && hasPadding(text, each) };
    return escapingsFor(options, marks, text).map((escaping) => ({ ...marks, ...escaping }));
  });
}

/** The ways of escaping that are worth a trial, the most usual first. */
function escapingsFor(
  { escape: given, format, detects }: ReadOptions,
  { delimiter, quote }: Pick<CsvDialect, 'delimiter' | 'quote'>,
  text: string,
): Pick<CsvDialect, 'escape' | 'escapesAll'>[] {
  const hasQuotes = quote !== '' && text.includes(quote);
  const escapesBare = (escaper: string) => [delimiter || '\n', '\n'].some((mark) => text.includes(escaper + mark));
  if (given && given !== quote && given !== '"') {
    const all = { escape: given, escapesAll: true };
    if (quote === '' || (delimiter === '\t' && !hasQuotes)) return [all];
    return escapesBare(given) ? [{ escape: given }, all] : [{ escape: given }];
  }
  if (given !== undefined || detects === false || format === 'text') return [{ escape: given || quote }];
  return [
    { escape: quote },
    ...(hasQuotes && text.includes(`\\${quote}`) ? [{ escape: '\\' }] : []),
    ...(delimiter === '\t' && escapesBare('\\') ? [{ escape: '\\', escapesAll: true }] : []),
  ];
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
  const isRagged = options.header === false && (options.nullPadding || options.ignoreErrors);
  const mayHaveTitles = options.skip === undefined && options.format !== 'text' && !isRagged;
  const trials = dialectsFor(options, text).map((dialect): Trial => {
    checkDialect(dialect);
    const { rows } = sample.records(dialect, decodeText);
    return { dialect, rows, ...shapeOf(rows, dialect.delimiter, mayHaveTitles) };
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

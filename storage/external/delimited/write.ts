import { SinterError } from '../../../ir/errors.ts';
import type { FileColumn, WriteOptions } from '../../../ir/files.ts';
import { isFloat } from '../../../ir/functions/typing/type-classes.ts';
import { excerpt } from '../../../ir/types/invalid.ts';
import { descriptionOf } from '../../../ir/types.ts';
import type { LineFormat } from '../interchange/lines.ts';
import { checkDialect } from './dialect.ts';

const FORMULA_START = /^\s*[=+\-@]|^[\t\r]/;

/** A text with an apostrophe before it, if a spreadsheet would run it as a formula. */
const defused = (text: string): string => (FORMULA_START.test(text) ? `'${text}` : text);

/** Spreadsheets split at any of the usual delimiters, and trim spaces. A bare zero byte marks a binary file. */
const NEEDS_QUOTES = /^$|[",;\t\r\n\0]|^\s|\s$/;

/** CSV, or the same without quotes. A float always has a fraction or an exponent, so that it is read back as one. */
export function delimitedFormat(columns: readonly FileColumn[], options: WriteOptions): LineFormat {
  const { delimiter, nullText, escapeFormulas } = options;
  const quote = options.format === 'text' ? '' : '"';
  if (delimiter === '') throw new SinterError('INVALID_ARGUMENT', 'the delimiter cannot be empty');
  checkDialect({ delimiter, quote, escape: quote });
  const spell = (written: string, isText: boolean): string => {
    const text = isText && escapeFormulas ? defused(written) : written;
    const isUnclear = text === nullText || text.includes(delimiter);
    if (quote) return isUnclear || (isText && NEEDS_QUOTES.test(text)) ? `"${text.replaceAll('"', '""')}"` : text;
    if (!isUnclear && !/[\r\n\0]/.test(text)) return text;
    throw new SinterError('INVALID_VALUE', `${excerpt(text)} cannot be written without quotes; use FORMAT csv`);
  };
  const spellers = columns.map(({ type }) => {
    if (isFloat(type)) return (text: string) => spell(/^-?\d+$/.test(text) ? `${text}.0` : text, false);
    const isText = descriptionOf(type).text.notation === 'free';
    return (text: string) => spell(text, isText);
  });
  return {
    start: options.header ? `${columns.map(({ name }) => spell(name, true)).join(delimiter)}\n` : '',
    end: '',
    field: (text, i) => (i > 0 ? delimiter : '') + (text === null ? nullText : spellers[i](text)),
    line: (fields) => `${fields}\n`,
  };
}

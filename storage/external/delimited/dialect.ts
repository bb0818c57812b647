import { invalidArgument } from '../../../ir/errors.ts';

/** How a file spells its fields. Each mark is empty if the file has no use for it. */
export interface CsvDialect {
  readonly delimiter: string;
  readonly quote: string;
  /** Comes before a quote within quotes. In standard CSV it is the quote itself. */
  readonly escape: string;
  /** A space follows each delimiter, and is no part of the field. */
  readonly isPadded: boolean;
  /** The escape also comes before delimiters, line ends and letters, and outside quotes, as MySQL writes it. */
  readonly escapesAll?: boolean;
  readonly comment?: string;
  /** The file's own delimiter, if it has been replaced. */
  readonly writtenDelimiter?: string;
}

/** The byte of one of a dialect's characters, or -1. */
export const byteOf = (character: string): number => (character === '' ? -1 : character.charCodeAt(0));

const isOneByte = (mark: string): boolean => /^[^\r\n\x80-\uffff]?$/.test(mark);

export function checkDialect({ delimiter, quote, escape: escaper, comment = '' }: Omit<CsvDialect, 'isPadded'>): void {
  for (const [option, character] of Object.entries({ quote, escape: escaper })) {
    if (!isOneByte(character)) throw invalidArgument(`the ${option} must be one ASCII character, and no line end`);
  }
  if (quote && delimiter.includes(quote)) throw invalidArgument('the delimiter cannot be the quote');
  if (/[\r\n]/.test(delimiter + comment)) throw invalidArgument('no line end can be a delimiter or start a comment');
  if (comment && [delimiter, quote].includes(comment))
    throw invalidArgument('the comment cannot be the delimiter or the quote');
}

/** Whether the kernels know all that a dialect has. */
export const isPlain = ({ delimiter, escapesAll, comment }: CsvDialect): boolean =>
  isOneByte(delimiter) && !escapesAll && !comment;

const UNIT_SEPARATOR = '\x1f';

/** The nearest dialect that the kernels know, and in which any text can be a field. */
export function plainKin({ delimiter, quote, escape: escaper, isPadded, escapesAll }: CsvDialect): CsvDialect {
  const mark = quote || (delimiter === '"' ? "'" : '"');
  return {
    delimiter: isOneByte(delimiter) ? delimiter : UNIT_SEPARATOR,
    quote: mark,
    escape: quote || escapesAll ? escaper : mark,
    isPadded,
    escapesAll,
    writtenDelimiter: delimiter,
  };
}

/** What to add to a fault in some text, if a backslash there may have been meant to escape a quote. */
export const escapeAdvice = (text: string, { quote, escape: escaper }: CsvDialect): string =>
  quote && escaper === quote && text.includes(`\\${quote}`) ? "; escape = '\\' reads a quote after a backslash" : '';

const CONTROLS = new Map([...'0btnvfrZ'].map((letter, i) => [letter, '\0\b\t\n\v\f\r\x1a'[i]]));

/** The text of a quoted field, given what stands between its quotes. An escape that escapes nothing is a character. */
export function unescaped(text: string, { quote, escape: escaper, escapesAll }: CsvDialect): string {
  if (escaper === quote) return text.replaceAll(quote + quote, quote);
  const meaningOf = (next: string): string | undefined => {
    if (next === escaper || next === quote || next === '\n') return next;
    return escapesAll ? (/[^a-z\d]/i.test(next) ? next : CONTROLS.get(next)) : undefined;
  };
  let [plain, from] = ['', 0];
  for (let at = text.indexOf(escaper); at >= 0; at = text.indexOf(escaper, from)) {
    plain += text.slice(from, at) + (meaningOf(text.charAt(at + 1)) ?? text.slice(at, at + 2));
    from = at + 2;
  }
  return plain + text.slice(from);
}

import { SinterError } from '../../../ir/errors.ts';

/** How a file spells its fields. Each is one ASCII character, or empty if the file has no use for it. */
export interface CsvDialect {
  readonly delimiter: string;
  readonly quote: string;
  /** Comes before a quote within quotes. In standard CSV it is the quote itself. */
  readonly escape: string;
  /** A space follows each delimiter, and is no part of the field. */
  readonly isPadded: boolean;
}

/** The byte of one of a dialect's characters, or -1. */
export const byteOf = (character: string): number => (character === '' ? -1 : character.charCodeAt(0));

export function checkDialect({ delimiter, quote, escape: escaper }: Omit<CsvDialect, 'isPadded'>): void {
  for (const [option, character] of Object.entries({ delimiter, quote, escape: escaper })) {
    if (/^[^\r\n\x80-\uffff]?$/.test(character)) continue;
    throw new SinterError('INVALID_ARGUMENT', `the ${option} must be one ASCII character, and no line end`);
  }
  if (delimiter && delimiter === quote) throw new SinterError('INVALID_ARGUMENT', 'the delimiter cannot be the quote');
}

/** The text of a quoted field, given what stands between its quotes. */
export function unescaped(text: string, { quote, escape: escaper }: CsvDialect): string {
  if (escaper === quote) return text.replaceAll(quote + quote, quote);
  return text
    .split(escaper + escaper)
    .map((part) => part.replaceAll(escaper + quote, quote))
    .join(escaper);
}

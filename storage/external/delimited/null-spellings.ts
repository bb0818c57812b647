import { foldName } from '../../../ir/catalog.ts';
import { familyOf } from '../../../ir/types.ts';
import { castOf } from '../text/inference/reading.ts';
import type { TextTable } from '../text/text-table.ts';
import type { CsvDialect } from './dialect.ts';

/** The texts that mean NULL in a column. */
export interface NullSpellings {
  readonly bare: readonly string[];
  readonly quoted: readonly string[];
  /** Some programs quote every field. Within quotes, these are NULL in a column of numbers or dates, and else text. */
  readonly unlessText: readonly string[];
}

export function nullSpellingsOf(textTable: TextTable, name: string, dialect: CsvDialect): NullSpellings {
  const { nullTexts, format, quotedNulls, forceNull, forceNotNull, escape: escaper } = textTable.options;
  const isIn = (names: readonly string[] = []) =>
    names.some((each) => each === '*' || foldName(each) === foldName(name));
  const usual = format === 'text' ? ['\\N'] : escaper === '\\' || dialect.escapesAll ? ['', '\\N'] : [''];
  const bare = isIn(forceNotNull) ? [] : (nullTexts ?? usual);
  if (quotedNulls || isIn(forceNull)) return { bare, quoted: bare, unlessText: [] };
  const type = textTable.declarationOf(name)?.type;
  if (quotedNulls === false || !dialect.quote || (type && familyOf(type) === 'text'))
    return { bare, quoted: [], unlessText: [] };
  // As in PostgreSQL, quotes keep COPY from taking a value for NULL.
  const isValue = (text: string) => textTable.filled && type && castOf(type, text) !== undefined;
  return { bare, quoted: [], unlessText: bare.filter((text) => text !== '' && !isValue(text)) };
}

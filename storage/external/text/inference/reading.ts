import { SinterError } from '../../../../ir/errors.ts';
import { type Datum, parseScalar } from '../../../../ir/scalar.ts';
import { nestedReader } from '../../../../ir/types/nested/parse.ts';
import { descriptionOf, type NestedType, type SqlType } from '../../../../ir/types.ts';
import type { QuickParser } from '../quick-parser.ts';

/** One way to understand the texts of a column: a type, and how its values are spelled. */
export interface Reading {
  readonly type: SqlType;
  /** The value of a text, or nothing if the text is not spelled this way. */
  read(text: string): Datum | undefined;
  /** A faster way for the usual texts of a type that is not text itself. */
  readonly quick?: QuickParser;
  /** A choice that this reading makes, and that another might make otherwise. */
  readonly convention?: FormatHint;
  /** Numbers may have separators between their thousands. */
  readonly isGrouped?: boolean;
}

/** An option, and the value that would ask for a reading. */
export interface FormatHint {
  readonly option: 'decimal_separator' | 'dateformat';
  readonly value: string;
}

export const spelledOption = ({ option, value }: FormatHint): string => `${option} = '${value}'`;

/** What a cast makes of a text, or nothing if it fails. */
export const castOf = (type: SqlType, text: string): Datum | undefined => unlessInvalid(() => parseScalar(type, text));

/** Reads a nested value. JSON may have more keys than were asked for, and other text tells its `null` from NULL. */
export function nestedReading(type: NestedType, isJson: boolean): Reading {
  const parse = nestedReader(type, descriptionOf, { skipsOtherKeys: isJson, keepsJsonNull: !isJson });
  return { type, read: (text) => unlessInvalid(() => parse(text)) };
}

function unlessInvalid(parse: () => Datum): Datum | undefined {
  try {
    return parse();
  } catch (error) {
    if (error instanceof SinterError) return undefined;
    throw error;
  }
}

/** Reads as a cast does, but only texts of some shape if one is given. */
export const castReading = (type: SqlType, shape?: RegExp): Reading => ({
  type,
  read: (text) => (shape?.test(text.trim()) === false ? undefined : castOf(type, text)),
});

import { SinterError } from '../errors.ts';
import { type SqlType, typeName } from './sql-type.ts';

/** Enough to recognise a text by, in a message of about one line. */
const SHOWN_CHARACTERS = 60;

/** A user's text for a message: quoted, escaped, and cut short if long. */
export function excerpt(text: string): string {
  return JSON.stringify(text.length > SHOWN_CHARACTERS ? `${text.slice(0, SHOWN_CHARACTERS)}…` : text);
}

/** The text is no value of the type. */
export function invalidText(type: SqlType, text: string): SinterError {
  return new SinterError('INVALID_VALUE', `${excerpt(text)} is not a valid ${typeName(type)}`);
}

/** The text is well formed, but the type cannot hold its value. */
export function textOutOfRange(type: SqlType, text: string): SinterError {
  return new SinterError('OUT_OF_RANGE', `${excerpt(text)} is out of range for ${typeName(type)}`);
}

export const outOfRange = (type: SqlType): SinterError =>
  new SinterError('OUT_OF_RANGE', `value out of range for ${typeName(type)}`);

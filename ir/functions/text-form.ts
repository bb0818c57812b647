import { sliceCharacters } from '../characters.ts';
import { SinterError } from '../errors.ts';
import { MAX_PARSED_LENGTH } from '../long-text.ts';
import type { Datum } from '../scalar.ts';
import { hexOf, parseBlob } from '../types/forms/blob.ts';
import {
  formatDate,
  formatTime,
  formatTimestamp,
  parseDate,
  parseTime,
  parseTimestamp,
} from '../types/forms/datetime.ts';
import { formatDecimal, parseDecimal, parseInteger } from '../types/forms/exact.ts';
import { formatFloating, parseFloating } from '../types/forms/float.ts';
import { formatInterval, parseInterval } from '../types/forms/interval.ts';
import { excerpt, invalidText } from '../types/invalid.ts';
import { familyOf, type SqlType, typeName } from '../types.ts';

/** A value as PostgreSQL's cast to text writes it, in UTC. */
export function formatScalar(type: SqlType, datum: Datum): string {
  switch (type.kind) {
    case 'boolean':
      return datum ? 'true' : 'false';
    case 'tinyint':
    case 'smallint':
    case 'integer':
    case 'bigint':
    case 'varchar':
      return String(datum);
    case 'decimal':
      return formatDecimal(BigInt(datum), type.scale);
    case 'real':
    case 'double':
      return formatFloating(type, Number(datum));
    case 'blob':
      return `\\x${hexOf(String(datum))}`;
    case 'date':
      return formatDate(Number(datum));
    case 'time':
      return formatTime(BigInt(datum));
    case 'timestamp':
      return formatTimestamp(BigInt(datum));
    case 'timestamptz':
      return `${formatTimestamp(BigInt(datum))}+00`;
    case 'interval':
      return formatInterval(BigInt(datum));
  }
}

/** The value that a text spells. Throws INVALID_VALUE or OUT_OF_RANGE. */
export function parseScalar(type: SqlType, text: string): Datum {
  if (text.length > MAX_PARSED_LENGTH && familyOf(type) !== 'text' && text.trim().length > MAX_PARSED_LENGTH)
    throw invalidText(type, text);
  switch (type.kind) {
    case 'boolean':
      return parseBoolean(type, text);
    case 'tinyint':
    case 'smallint':
    case 'integer':
    case 'bigint':
      return parseInteger(type, text);
    case 'decimal':
      return parseDecimal(type, text);
    case 'real':
    case 'double':
      return parseFloating(type, text);
    case 'varchar':
      return type.length === undefined || text.length <= type.length ? text : fitLength(type, type.length, text);
    case 'blob':
      return parseBlob(text);
    case 'date':
      return parseDate(text);
    case 'time':
      return parseTime(text);
    case 'timestamp':
    case 'timestamptz':
      return parseTimestamp(type, text);
    case 'interval':
      return parseInterval(text);
  }
}

function parseBoolean(type: SqlType, text: string): number {
  const word = text.trim();
  if (/^(?:t|tr|tru|true|y|ye|yes|on|1)$/i.test(word)) return 1;
  if (/^(?:f|fa|fal|fals|false|n|no|of|off|0)$/i.test(word)) return 0;
  throw invalidText(type, text);
}

/** SQL lets only spaces be cut off to make a text fit. */
function fitLength(type: SqlType, length: number, text: string): string {
  const kept = sliceCharacters(text, 0, length);
  if (!/[^ ]/.test(text.slice(kept.length))) return kept;
  throw new SinterError('OUT_OF_RANGE', `${excerpt(text)} is too long for ${typeName(type)}`);
}

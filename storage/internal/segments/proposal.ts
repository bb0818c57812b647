import type { ColumnDefinition } from '../../../ir/catalog.ts';
import { expected, SinterError } from '../../../ir/errors.ts';
import { printFormat } from '../../../ir/format.ts';
import { limitsOf } from '../../../ir/formats/limits.ts';
import { parseFormat } from '../../../ir/formats/parse.ts';
import { familyOf, isNested, partsOf, type SqlType } from '../../../ir/types.ts';
import { choose, proposeAsked } from '../encodings/choose.ts';
import type { EncodingProposal } from '../encodings/encoding.ts';
import { scratchProposal } from '../encodings/scratch-format.ts';
import { integersOf, type Sequence } from '../encodings/sequence.ts';
import { findCoding, usedOnly } from '../encodings/sequences/find-coding.ts';
import { gather } from '../encodings/sequences/gather.ts';
import { fromCoding } from '../encodings/sequences/structured.ts';
import type { Segment } from '../segment.ts';
import type { ColumnValues } from './column-builder.ts';

/** A column's COMPRESSION cannot hold the values of a row group. */
class Declined extends SinterError {}

/** What a write gives, or nothing if a column's COMPRESSION cannot hold the rows in the groups that it makes. */
export function unlessDeclined<T>(write: () => T): T | undefined {
  try {
    return write();
  } catch (error) {
    if (error instanceof Declined) return undefined;
    throw error;
  }
}

const hasWords = (type: SqlType): boolean =>
  isNested(type) ? partsOf(type).some(hasWords) : familyOf(type) === 'text';

/** How a segment will be held: in the column's COMPRESSION if it has one, and else as the encoder chooses. */
export function proposalFor(
  column: ColumnDefinition,
  values: ColumnValues,
  before: Segment | undefined,
): EncodingProposal {
  const { compression, name, type } = column;
  const { sequence, nullCount } = values;
  const previous = before?.encoded.kind === 'list' ? undefined : before?.encoded;
  const quick = column.isScratch && scratchProposal(sequence, previous);
  if (quick) return quick;
  if (compression === undefined) return choose(sequence, previous, hasWords(type));
  const format = parseFormat(compression, familyOf(type));
  const attempt = (held: Sequence) => proposeAsked(held, format, previous);
  const hasEmptyFillers = sequence.kind === 'texts' && nullCount > 0 && nullCount < sequence.count;
  const proposal = attempt(sequence) ?? (hasEmptyFillers ? attempt(refilled(values)) : undefined);
  if (proposal) return proposal;
  const reasons = [describe(sequence), ...limitsOf(format)].join('; ');
  throw new Declined(
    'INVALID_ARGUMENT',
    `format ${printFormat(format, 'widths')} cannot hold the values of column "${name}": ${reasons}`,
  );
}

/** The values with a real one under each NULL, for a format that has no room for one more distinct value. */
function refilled({ sequence, nulls }: ColumnValues): Sequence {
  const { entries, codes } = expected(findCoding(sequence, Infinity), 'coding');
  const real = codes.values()[nulls.indexOf(0)];
  const filled = integersOf(codes.values().map((code, row) => (nulls[row] ? real : code)));
  return fromCoding(usedOnly(filled, (positions) => gather(entries, positions)));
}

function describe(sequence: Sequence): string {
  const distinct = findCoding(sequence, Infinity)?.entries.count;
  if (distinct === undefined) return 'it has a NaN with unusual bits';
  const range = 'min' in sequence ? `, stored as integers from ${sequence.min} to ${sequence.max}` : '';
  return `a row group has ${distinct} distinct ${distinct === 1 ? 'value' : 'values'}${range}`;
}

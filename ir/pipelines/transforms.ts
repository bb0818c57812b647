import { columnDomain } from '../expressions/domain.ts';
import type { Column, ValueTable } from '../expressions/expression.ts';
import { contains, INT64, SAFE_INTEGERS } from '../range.ts';
import { familyOf } from '../types.ts';

/**
 * How a pipeline writes a column on its way into a table. These formats can be appended to a row at a time, and joined
 * without a look at the values. Once a row group is full, each is transformed into the format that suits its values.
 */
export type TransientFormat =
  /** Distances from `base`. */
  | { readonly kind: 'offsets'; readonly bytes: 1 | 2 | 4; readonly base: number }
  /** For each run, its distance from `base` or {@link NULL_RUN}, and the row after its last. */
  | { readonly kind: 'runs'; readonly bytes: 4; readonly base: number }
  | { readonly kind: 'integers'; readonly bytes: 8 | 16 }
  | { readonly kind: 'doubles'; readonly bytes: 8 }
  /** The bytes of all the rows, and where each ends. */
  | { readonly kind: 'text'; readonly bytes: 1 };

export const NULL_RUN = 2 ** 32 - 1;

/** What an encoding sink does to one column. */
export interface Transform {
  /** The format that the value arrives in, if it was not computed. It is only for people to read. */
  readonly from: string | undefined;
  readonly to: TransientFormat;
  /** The value is a position in a dictionary, or text as the codes of its symbols, and leaves as such. */
  readonly keeps: 'dict' | 'fsst' | undefined;
}

/** A row group of codes must not stand for more text than one of text may hold, which is 65,536 times this. */
const MAX_ENTRY_LENGTH = 1024;

/** Whether a column can be written as codes for this dictionary. */
export const isFitToCopy = ({ values }: ValueTable): boolean =>
  values.every((value) => typeof value !== 'string' || value.length <= MAX_ENTRY_LENGTH);

/** The narrowest format for a column's domain. */
export function transientFormatOf(column: Column, hasRuns: boolean): TransientFormat {
  const family = familyOf(column.type);
  if (family !== 'exact') return family === 'text' ? { kind: 'text', bytes: 1 } : { kind: 'doubles', bytes: 8 };
  const { range } = columnDomain(column);
  const [base, span] = [Number(range.min), Number(range.max - range.min)];
  if (span >= NULL_RUN || !contains(SAFE_INTEGERS, range))
    return { kind: 'integers', bytes: contains(INT64, range) ? 8 : 16 };
  if (hasRuns) return { kind: 'runs', bytes: 4, base };
  return { kind: 'offsets', bytes: span < 2 ** 8 ? 1 : span < 2 ** 16 ? 2 : 4, base };
}

/** What a transform writes, in the words of the formats that tables have. */
export function printTarget({ to, keeps }: Transform): string {
  const packed = `bitpack:${8 * to.bytes}`;
  const format = {
    offsets: keeps ? packed : `for(${packed})`,
    runs: 'rle',
    integers: `plain:i${8 * to.bytes}`,
    doubles: 'plain:f64',
    text: 'plain:text',
  }[to.kind];
  return keeps === 'dict' ? `dict(${format})` : (keeps ?? format);
}

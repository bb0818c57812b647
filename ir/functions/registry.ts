import { BITS } from './aggregate/bits.ts';
import { EXTREMES } from './aggregate/extremes.ts';
import { LIST_AGGREGATES } from './aggregate/lists.ts';
import { HIGHER_MOMENTS } from './aggregate/moments.ts';
import { PERCENTILES } from './aggregate/percentiles.ts';
import { STATISTICS } from './aggregate/statistics.ts';
import { TOTALS } from './aggregate/totals.ts';
import type { FunctionEntry } from './definition.ts';
import { ACCESSORS } from './nested/accessors.ts';
import { CONSTRUCTORS } from './nested/constructors.ts';
import { ARITHMETIC } from './scalar/arithmetic.ts';
import { BITWISE } from './scalar/bitwise.ts';
import { CONDITIONAL } from './scalar/conditional.ts';
import { DATE_CONSTRUCTION } from './scalar/date-construction.ts';
import { DATE_PART_ENTRIES } from './scalar/date-parts.ts';
import { DATE_TRUNCATION } from './scalar/date-truncation.ts';
import { DURATIONS } from './scalar/durations.ts';
import { FORMATTING } from './scalar/formatting.ts';
import { LETTER_CASE } from './scalar/letter-case.ts';
import { MATHEMATICS } from './scalar/mathematics.ts';
import { PATTERNS } from './scalar/patterns.ts';
import { QUOTING } from './scalar/quoting.ts';
import { REGULAR_EXPRESSIONS } from './scalar/regular-expressions.ts';
import { ROUNDING } from './scalar/rounding.ts';
import { TEXT_CODES } from './scalar/text-codes.ts';
import { TEXT_EDITING } from './scalar/text-editing.ts';
import { TEXT_SLICING } from './scalar/text-slicing.ts';
import { TIME_ZONES } from './scalar/time-zones.ts';
import { SERIES } from './series.ts';
import { NAVIGATION } from './window/navigation.ts';
import { RANKING } from './window/ranking.ts';

function ofKind<Kind extends FunctionEntry['kind'], Definition>(kind: Kind, ...lists: (readonly Definition[])[]) {
  return lists.flat().map((entry) => ({ kind, ...entry }));
}

/** Every function and operator, under the headings of the reference. */
export const REGISTRY: Readonly<Record<string, readonly FunctionEntry[]>> = {
  Conditional: ofKind('scalar', CONDITIONAL),
  Arithmetic: ofKind('scalar', ARITHMETIC, BITWISE),
  Mathematics: ofKind('scalar', ROUNDING, MATHEMATICS),
  Text: ofKind('scalar', TEXT_EDITING, TEXT_SLICING, LETTER_CASE, TEXT_CODES),
  Patterns: ofKind('scalar', PATTERNS, REGULAR_EXPRESSIONS),
  'Dates and times': ofKind('scalar', DATE_PART_ENTRIES, DATE_TRUNCATION, DATE_CONSTRUCTION, DURATIONS, TIME_ZONES),
  'Formatting and parsing': ofKind('scalar', FORMATTING, QUOTING),
  'Nested values': ofKind('scalar', CONSTRUCTORS, ACCESSORS),
  Aggregates: [
    ...ofKind('aggregate', TOTALS, EXTREMES, STATISTICS, HIGHER_MOMENTS, BITS, LIST_AGGREGATES),
    ...ofKind('ordered', PERCENTILES),
  ],
  'Window functions': ofKind('window', RANKING, NAVIGATION),
  Series: ofKind('series', SERIES),
};

/** The entries by each of their names, which are in lower case. */
export const FUNCTIONS: ReadonlyMap<string, FunctionEntry> = new Map(
  Object.values(REGISTRY).flatMap((entries) => entries.flatMap((entry) => entry.names.map((name) => [name, entry]))),
);

import { IS_OTHER_BIN } from './aggregate/bins.ts';
import { BITS } from './aggregate/bits.ts';
import { EXTREMES } from './aggregate/extremes.ts';
import { FREQUENCIES } from './aggregate/frequencies.ts';
import { LIST_AGGREGATES } from './aggregate/lists.ts';
import { MEANS } from './aggregate/means.ts';
import { HIGHER_MOMENTS } from './aggregate/moments.ts';
import { PERCENTILES } from './aggregate/percentiles.ts';
import { ROW_PICKS } from './aggregate/picks.ts';
import { STATISTICS } from './aggregate/statistics.ts';
import { TOTALS } from './aggregate/totals.ts';
import { ALIASES } from './aliases.ts';
import type { FunctionEntry } from './definition.ts';
import { JSON_AGGREGATES } from './json/aggregates.ts';
import { JSON_BUILDING } from './json/building.ts';
import { JSON_CHANGES } from './json/changes.ts';
import { JSON_CONTAINMENT } from './json/containment.ts';
import { JSON_EXTRACTION } from './json/extraction.ts';
import { JSON_INSPECTION } from './json/inspection.ts';
import { JSON_ROWS } from './json/rows.ts';
import { JSON_TRANSFORMS } from './json/transforming.ts';
import { LIST_AGGREGATION } from './lists/aggregating.ts';
import { LIST_EDITING } from './lists/editing.ts';
import { LIST_FILLING } from './lists/filling.ts';
import { LIST_JOINING } from './lists/joining.ts';
import { LAMBDA_FUNCTIONS } from './lists/lambdas.ts';
import { MAP_FUNCTIONS } from './lists/maps.ts';
import { LIST_SEARCHES } from './lists/searching.ts';
import { SPLIT_ROWS } from './lists/series.ts';
import { LIST_SORTING } from './lists/sorting.ts';
import { SPLITTING } from './lists/splitting.ts';
import { STRUCT_FUNCTIONS } from './lists/structs.ts';
import { VECTORS } from './lists/vectors.ts';
import { ACCESSORS } from './nested/accessors.ts';
import { CONSTRUCTORS } from './nested/constructors.ts';
import { SUBSCRIPTS, UNNEST } from './nested/unnest.ts';
import { BITWISE } from './numbers/bitwise.ts';
import { BUCKETS } from './numbers/buckets.ts';
import { NUMBER_COMPOSITIONS } from './numbers/compositions.ts';
import { DIVISIBILITY } from './numbers/divisibility.ts';
import { MATHEMATICS } from './numbers/mathematics.ts';
import { RANDOMNESS } from './numbers/randomness.ts';
import { ROUNDING } from './numbers/rounding.ts';
import { SPECIAL_NUMBERS } from './numbers/special-numbers.ts';
import { PATTERNS } from './patterns/like.ts';
import { REGULAR_EXPRESSIONS } from './patterns/regular-expressions.ts';
import { ARITHMETIC } from './scalar/arithmetic.ts';
import { CONDITIONAL } from './scalar/conditional.ts';
import { ENUMS } from './scalar/enums.ts';
import { FAILURES } from './scalar/failures.ts';
import { SYSTEM } from './scalar/system.ts';
import { UUIDS } from './scalar/uuids.ts';
import { SERIES } from './series.ts';
import { FORMATTING } from './templates/formatting.ts';
import { PRINTING } from './templates/printf.ts';
import { QUOTING } from './templates/quoting.ts';
import { BYTE_CODES } from './text/byte-codes.ts';
import { TEXT_CODES } from './text/codes.ts';
import { TEXT_COMPOSITIONS } from './text/compositions.ts';
import { DIGESTS } from './text/digests.ts';
import { DISPLAY } from './text/display.ts';
import { TEXT_EDITING } from './text/editing.ts';
import { FILE_PATHS } from './text/file-paths.ts';
import { LETTER_CASE } from './text/letter-case.ts';
import { SIMILARITY } from './text/similarity.ts';
import { TEXT_SLICING } from './text/slicing.ts';
import { UNICODE } from './text/unicode.ts';
import { TIME_BUCKETS } from './times/buckets.ts';
import { TIME_COMPOSITIONS } from './times/compositions.ts';
import { DATE_CONSTRUCTION } from './times/date-construction.ts';
import { DATE_PART_ENTRIES } from './times/date-parts.ts';
import { DATE_TRUNCATION } from './times/date-truncation.ts';
import { DURATIONS } from './times/durations.ts';
import { EPOCHS } from './times/epochs.ts';
import { TIME_ZONES } from './times/zones.ts';
import { NAVIGATION } from './window/navigation.ts';
import { RANKING } from './window/ranking.ts';

function ofKind<Kind extends FunctionEntry['kind'], Definition>(kind: Kind, ...lists: (readonly Definition[])[]) {
  return lists.flat().map((entry) => ({ kind, ...entry }));
}

/** Entries whose names a user's function may take. */
const replaceable = <Entry>(...lists: (readonly Entry[])[]) =>
  lists.flat().map((entry) => ({ ...entry, replaceable: true }));

/** Every function and operator, under the headings of the reference. */
export const REGISTRY: Readonly<Record<string, readonly FunctionEntry[]>> = {
  Conditional: ofKind('scalar', CONDITIONAL, replaceable(FAILURES)),
  Arithmetic: ofKind('scalar', ARITHMETIC, BITWISE),
  Mathematics: ofKind(
    'scalar',
    ROUNDING,
    MATHEMATICS,
    DIVISIBILITY,
    BUCKETS,
    RANDOMNESS,
    replaceable(UUIDS, NUMBER_COMPOSITIONS, SPECIAL_NUMBERS),
  ),
  Text: ofKind(
    'scalar',
    TEXT_EDITING,
    TEXT_SLICING,
    LETTER_CASE,
    TEXT_CODES,
    replaceable(TEXT_COMPOSITIONS, UNICODE, FILE_PATHS),
  ),
  Similarity: ofKind('scalar', replaceable(SIMILARITY)),
  'Bytes and digests': ofKind('scalar', replaceable(BYTE_CODES, DIGESTS)),
  Patterns: ofKind('scalar', PATTERNS, REGULAR_EXPRESSIONS),
  'Dates and times': ofKind(
    'scalar',
    DATE_PART_ENTRIES,
    DATE_TRUNCATION,
    DATE_CONSTRUCTION,
    DURATIONS,
    TIME_ZONES,
    replaceable(TIME_BUCKETS, TIME_COMPOSITIONS, EPOCHS),
  ),
  'Formatting and parsing': ofKind('scalar', FORMATTING, QUOTING, replaceable(PRINTING, DISPLAY, ENUMS, SYSTEM)),
  'Nested values': ofKind('scalar', CONSTRUCTORS, ACCESSORS),
  Lists: ofKind(
    'scalar',
    replaceable(
      LIST_SEARCHES,
      LIST_JOINING,
      LIST_EDITING,
      LIST_FILLING,
      LIST_SORTING,
      LAMBDA_FUNCTIONS,
      LIST_AGGREGATION,
      VECTORS,
      SPLITTING,
    ),
  ),
  'Maps and structs': ofKind('scalar', replaceable(MAP_FUNCTIONS, STRUCT_FUNCTIONS), [IS_OTHER_BIN]),
  JSON: [
    ...ofKind(
      'scalar',
      replaceable(JSON_EXTRACTION, JSON_CONTAINMENT, JSON_INSPECTION, JSON_BUILDING, JSON_CHANGES, JSON_TRANSFORMS),
    ),
    ...ofKind('aggregate', replaceable(JSON_AGGREGATES)),
    ...ofKind('series', replaceable(JSON_ROWS)),
  ],
  Aggregates: [
    ...ofKind(
      'aggregate',
      TOTALS,
      EXTREMES,
      STATISTICS,
      HIGHER_MOMENTS,
      BITS,
      LIST_AGGREGATES,
      replaceable(ROW_PICKS, MEANS),
    ),
    ...ofKind('ordered', PERCENTILES, FREQUENCIES),
  ],
  'Window functions': ofKind('window', RANKING, NAVIGATION),
  Series: ofKind('series', SERIES, [UNNEST, SUBSCRIPTS], replaceable(SPLIT_ROWS)),
};

function namesOf(entry: FunctionEntry): [string, FunctionEntry][] {
  const aliases = entry.names.flatMap((name) => ALIASES.get(name) ?? []);
  const aliased = aliases.length > 0 ? { ...entry, replaceable: true } : entry;
  return [...entry.names, ...aliases].map((name) => [name, aliases.includes(name) ? aliased : entry]);
}

function byName(entries: readonly FunctionEntry[]): Map<string, FunctionEntry> {
  const functions = new Map<string, FunctionEntry>();
  for (const [name, entry] of entries.flatMap(namesOf)) {
    const earlier = functions.get(name);
    const isShared = earlier?.kind === 'scalar' && entry.kind === 'scalar';
    functions.set(name, isShared ? { ...earlier, overloads: [...earlier.overloads, ...entry.overloads] } : entry);
  }
  return functions;
}

/** The entries by each of their names, which are in lower case. Scalar entries with one name pool their overloads. */
export const FUNCTIONS: ReadonlyMap<string, FunctionEntry> = byName(Object.values(REGISTRY).flat());

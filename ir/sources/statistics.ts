import { ARRAY_COST, type ReadCost } from '../formats/read-cost.ts';
import type { Range } from '../range.ts';
import type { Datum, Scalar } from '../scalar.ts';
import { boundsOf, familyOf, type SqlType } from '../types.ts';
import type { TableSource } from './table-source.ts';

/** Facts that generated code relies on. They may cover deleted rows too, but never too little. */
export interface ColumnFacts {
  readonly hasNulls: boolean;
  /** Holds every value of an exact column; absent if there is none. */
  readonly range: Range | undefined;
  /** No two rows have the same value, NULL aside. */
  readonly unique: boolean;
  /** An exact column that has no NULL and never descends in scan order. */
  readonly sorted: boolean;
  /** Each text is JSON. */
  readonly holdsJson?: boolean;
}

/** An aggregate that statistics may know. Only a count of the rows has no column. */
export interface Measure {
  readonly kind: 'count' | 'min' | 'max';
  readonly column?: number;
}

/** What holds for exactly the rows that a scan yields, and so can answer a query. */
export interface TableSummary {
  /** One for each measure. An exact value is the integer that holds it. */
  readonly values: readonly Scalar[];
  /** The rows that the values leave out, if there are any. It lasts as long as the source that they are from. */
  readonly rest?: TableSource;
}

/** Guesses that only steer the optimiser. */
export interface ColumnEstimates {
  readonly nullFraction: number;
  readonly distinct: number;
  /** Most of the column is stored as runs. */
  readonly hasRuns: boolean;
  /** Half of the column or more is stored with dictionaries. */
  readonly hasDictionaries?: boolean;
  /** What it costs to read a typical segment. */
  readonly readCost: ReadCost;
  /** Ascending bounds with about equally many rows between neighbours; empty if the column has no value. */
  readonly histogram: readonly Datum[];
  /** The values in a few hundred rows, the same rows for every column of the table. */
  readonly sample: readonly Scalar[];
}

/** The facts of a column whose values have not been seen: what its type alone proves. */
export function factsOfType(type: SqlType): ColumnFacts {
  const range = familyOf(type) === 'exact' ? boundsOf(type) : undefined;
  return { hasNulls: true, range, unique: false, sorted: false };
}

/** The estimates for a column whose values have not been seen. */
export function blindEstimates(rowCount: number): ColumnEstimates {
  return {
    nullFraction: 0,
    distinct: Math.max(rowCount, 1),
    hasRuns: false,
    readCost: ARRAY_COST,
    histogram: [],
    sample: [],
  };
}

/** The estimates for a column whose rows are each repeated for the elements of a list. */
export const repeatedEstimates = (own: ColumnEstimates): ColumnEstimates => ({
  nullFraction: own.nullFraction,
  distinct: own.distinct,
  hasRuns: false,
  readCost: { ...ARRAY_COST, valueNanos: 1, inPlace: 'none', access: 'decoding' },
  get histogram() {
    return own.histogram;
  },
  get sample() {
    return own.sample;
  },
});

import type { ValueTable } from '../../../ir/expressions/expression.ts';
import type { FileColumn } from '../../../ir/files.ts';
import { compareData, type Datum, indexInSorted, type Scalar } from '../../../ir/scalar.ts';
import type { EncodedSegment } from '../../../ir/sources/row-group.ts';
import { blindEstimates, type ColumnEstimates, type ColumnFacts } from '../../../ir/sources/statistics.ts';
import type { ZoneMap } from '../../../ir/sources/zone-map.ts';
import { familyOf, INTEGER } from '../../../ir/types.ts';
import { MAX_MERGED_ENTRIES } from '../../internal/dictionaries/merged-dictionary.ts';
import { encodeSegment } from '../../internal/segments/encode.ts';
import { builderFor } from '../../internal/segments/group-builder.ts';
import type { BlockScope } from '../../memory/block.ts';
import { rowsIn } from '../../row-counts.ts';

/** A column that has one value for each file of a list. */
export interface FileConstants extends FileColumn {
  readonly values: readonly Scalar[];
}

/** Consecutive rows of one file. */
export interface FileRun {
  readonly file: number;
  readonly rows: number;
}

const distinctOf = (values: readonly Scalar[]): Datum[] =>
  [...new Set(values)].filter((value) => value !== null).sort(compareData);

function zoneMapOfValues(values: readonly Scalar[]): ZoneMap {
  const distinct = distinctOf(values);
  const mayHaveNulls = values.includes(null);
  return { min: distinct[0], max: distinct.at(-1), mayHaveNulls, mayHaveValues: distinct.length > 0 };
}

/** Such a column as a scan sees it. Its values are all at hand, so they make facts. */
export class ConstantColumn {
  readonly facts: ColumnFacts;
  readonly dictionary: ValueTable | undefined;
  private readonly distinct: readonly Datum[];
  private codes: ConstantColumn | undefined;

  constructor(private readonly column: FileConstants) {
    const { type, values } = column;
    const distinct = distinctOf(values);
    const [family, count] = [familyOf(type), distinct.length];
    const isBounded = family === 'exact' && count > 0;
    const range = isBounded ? { min: BigInt(distinct[0]), max: BigInt(distinct[count - 1]) } : undefined;
    const isCoded = family === 'text' && count > 0 && count <= MAX_MERGED_ENTRIES;
    this.distinct = distinct;
    this.facts = { hasNulls: values.includes(null), range, unique: false, sorted: false };
    this.dictionary = isCoded ? { type, first: 0, values: distinct, isDictionary: true } : undefined;
  }

  get isExact(): boolean {
    return familyOf(this.column.type) === 'exact';
  }

  get estimates(): ColumnEstimates {
    return { ...blindEstimates(this.distinct.length), hasRuns: true };
  }

  /** The column of the values' positions in the dictionary. */
  get coded(): ConstantColumn {
    this.codes ??= new ConstantColumn({
      name: this.column.name,
      type: INTEGER,
      values: this.column.values.map((value) => (value === null ? null : indexInSorted(this.distinct, value))),
    });
    return this.codes;
  }

  zoneMap(runs: readonly FileRun[]): ZoneMap {
    return zoneMapOfValues(runs.map(({ file }) => this.column.values[file]));
  }

  segment(runs: readonly FileRun[], blocks: BlockScope): EncodedSegment {
    const { name, type, values } = this.column;
    const rows = rowsIn(runs);
    // The format `constant` stores nothing for a row, so one row stands for all.
    const isConstant = runs.length === 1 && values[runs[0].file] !== null && this.isExact;
    const builder = builderFor({ type }, isConstant ? 1 : rows);
    for (const run of runs) {
      const value = values[run.file];
      if (value === null) builder.addNulls(run.rows);
      else {
        const places = new Int32Array(isConstant ? 1 : run.rows);
        builder.addIndexed({ type, entries: [value], places, nulls: undefined }, 0, places.length);
      }
    }
    const definition = { name, type, notNull: false, compression: isConstant ? 'constant' : undefined };
    return { ...encodeSegment(definition, builder.take(), undefined, blocks), rows };
  }
}

import { expected } from '../../ir/errors.ts';
import type { Column } from '../../ir/expressions/expression.ts';
import type { PinnedSegment, RunTimeValue } from '../abi/run.ts';
import type { FullDecoder, RowReader, ValueRun } from '../decoders/decoder.ts';
import type { CurrentRun, RunLoop } from '../expressions/column-runs.ts';
import type { ScannedEntry } from '../expressions/entry-results.ts';
import type { Scope } from '../expressions/scope.ts';
import { bitOf, numberOf, type RowNumber } from '../lanes/row.ts';
import { pin } from '../values/native.ts';
import type { Code } from '../wasm/code.ts';
import type { I32 } from '../wasm/int.ts';
import type { ColumnStages } from './column-stages.ts';

export interface ScannedColumn {
  /** The column's name and format, which its values go by in the generated code. */
  readonly label: string;
  readonly segment: RunTimeValue<PinnedSegment>;
  readonly decoder: FullDecoder;
  /** Absent once the column has been decoded into an array. */
  readonly stages: ColumnStages | undefined;
  readonly isPaged: boolean;
  readonly extent: Pick<ScannedEntry, 'rows' | 'morsel'>;
  /** The address of the bitmap of rows that are not NULL, if the column has NULLs in any row group. */
  readonly validity: I32 | undefined;
}

/** One column in one pass over ascending rows. It emits nothing until the column is read. */
export class ColumnCursor {
  readonly column: Column;
  readonly hasRuns: boolean;
  private readonly scanned: ScannedColumn;
  private rowReader: RowReader | undefined;
  private runReader: ((row: I32) => ValueRun) | undefined;
  private entryReader: ReturnType<Required<FullDecoder>['entryReader']> | undefined;
  private runOfLoop: (() => ValueRun) | undefined;

  constructor(column: Column, scanned: ScannedColumn) {
    this.column = column;
    this.scanned = scanned;
    this.hasRuns = scanned.decoder.valueRuns !== undefined;
  }

  /** Has a column with runs read in front of a loop, which then ends with its run. */
  readBefore(loop: RunLoop, code: Code): void {
    let run: ValueRun | undefined;
    this.runOfLoop = () =>
      (run ??= loop.before(() => {
        const { value, lastRow } = this.seek(loop.firstRow);
        loop.endAfter(lastRow);
        return { value: pin(code, this.scanned.label, value), lastRow };
      }));
  }

  provide(scope: Scope, row: RowNumber): void {
    const isNull = this.isNullAt(row);
    const fetch = () => ({ native: this.hasRuns ? this.readRun(row).value : this.reader()(row), isNull });
    const coded = () => {
      const text = this.reader().coded?.(row);
      return text && { ...text, isNull };
    };
    const entry = () => {
      this.entryReader ??= this.hasRuns ? undefined : this.scanned.decoder.entryReader?.();
      const found = this.entryReader?.(row);
      return found && { ...found, ...this.scanned.extent, isNull, row: numberOf(row) };
    };
    scope.provide(this.column, fetch, this.scanned.label, { coded, entry });
  }

  runAt(row: RowNumber): CurrentRun {
    return { column: this.column, read: () => this.readRun(row), isNull: this.isNullAt(row) };
  }

  private isNullAt(row: RowNumber): I32 | undefined {
    const { validity } = this.scanned;
    return validity && bitOf(validity, row).not();
  }

  private reader(): RowReader {
    this.rowReader ??= this.scanned.decoder.reader();
    return this.rowReader;
  }

  private readRun(row: RowNumber): ValueRun {
    return this.runOfLoop?.() ?? this.seek(numberOf(row));
  }

  private seek(row: I32): ValueRun {
    this.runReader ??= expected(this.scanned.decoder.valueRuns, 'runs')();
    return this.runReader(row);
  }
}

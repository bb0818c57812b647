import { expected } from '../../ir/errors.ts';
import type { Column, Expr } from '../../ir/expressions/expression.ts';
import { columnsIn, isVolatile } from '../../ir/expressions/traverse.ts';
import type { ValueRun } from '../decoders/decoder.ts';
import type { SqlValue } from '../values/native.ts';
import type { Code } from '../wasm/code.ts';
import { type I32, i32 } from '../wasm/int.ts';

/** A scanned column's run, as seen from the current row. NULLs have a bitmap of their own, and may come and go in it. */
export interface CurrentRun {
  readonly column: Column;
  read(): ValueRun;
  readonly isNull: I32 | undefined;
}

/**
 * Run execution for rows that pass through a pipeline one by one, because some of their columns vary. It knows which
 * columns stay the same for a run, so that whatever follows from those alone is computed at the first row of the run
 * that needs it, and kept for the others.
 */
export class ColumnRuns {
  private readonly code: Code;
  private readonly row: I32;
  /** For each column that has runs, those of the scanned columns that it follows from. */
  private readonly sources = new Map<Column, readonly CurrentRun[]>();

  /** The rows must never descend. */
  constructor(code: Code, row: I32, scanned: readonly CurrentRun[]) {
    this.code = code;
    this.row = row;
    for (const run of scanned) this.sources.set(run.column, [run]);
  }

  /** Whether the expressions read columns with runs, and nothing else that differs between rows. */
  cover(exprs: readonly Expr[]): boolean {
    const columns = [...columnsIn(exprs)];
    return columns.length > 0 && columns.every((column) => this.sources.has(column)) && !exprs.some(isVolatile);
  }

  /** Notes that the values of some columns follow from those of `operands`. */
  derive(columns: readonly Column[], operands: readonly Expr[]): void {
    if (this.cover(operands)) for (const column of columns) this.sources.set(column, this.runsOf(operands));
  }

  /** Emits work that is left out while the operands, which must be covered, are as they were when it was last done. */
  whenChanged(name: string, operands: readonly Expr[], work: (scanned: ReadonlyMap<Column, SqlValue>) => void): void {
    const { code } = this;
    const runs = this.runsOf(operands);
    const kept = (role: string) => code.inPrologue(() => code.variable(`${name}.${role}`, i32(-1)));
    const holdsUntil = kept('holdsUntil');
    const nulls = runs.flatMap(({ isNull }) =>
      isNull ? [{ now: code.let('isNull', isNull), was: kept('wasNull') }] : [],
    );
    const hasChanged = nulls.reduce((changed, { now, was }) => changed.or(now.xor(was)), holdsUntil.lt(this.row));
    code.when(hasChanged, () => {
      const read = runs.map((run) => run.read());
      holdsUntil.set(read.map(({ lastRow }) => lastRow).reduce((a, b) => code.let('lastRow', a.min(b))));
      for (const { now, was } of nulls) was.set(now);
      work(new Map(runs.map(({ column, isNull }, at) => [column, { native: read[at].value, isNull }])));
    });
  }

  private runsOf(exprs: readonly Expr[]): CurrentRun[] {
    return [...new Set([...columnsIn(exprs)].flatMap((column) => expected(this.sources.get(column), column.name)))];
  }
}

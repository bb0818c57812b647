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

/** A loop over rows in which no column that is read passes the end of a run. An outer loop then starts it again. */
export interface RunLoop {
  readonly firstRow: I32;
  /** Emits code in front of the loop. */
  before<T>(emit: () => T): T;
  /** Has the loop end after a row, if not sooner. To be called in front of it. */
  endAfter(lastRow: I32): void;
}

/** Emits work, given the values of the scanned columns that it depends on. */
type RunWork = (scanned: ReadonlyMap<Column, SqlValue>) => void;

/**
 * Run execution for rows that pass through a pipeline one by one, because some of their columns vary. It knows which
 * columns stay the same for a run, so that whatever follows from those alone is computed once and kept: in front of the loop
 * over the run's rows if that is harmless, and else at the first row that needs it.
 */
export class ColumnRuns {
  private readonly code: Code;
  private readonly row: I32;
  private readonly loop: RunLoop | undefined;
  /** For each column that has runs, those of the scanned columns that it follows from. */
  private readonly sources = new Map<Column, readonly CurrentRun[]>();

  /** The rows must never descend. */
  constructor(code: Code, row: I32, scanned: readonly CurrentRun[], loop?: RunLoop) {
    this.loop = loop;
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

  /** Emits work in front of the loop, if there is one and the operands need nothing that is known only inside it. */
  tryBeforeLoop(operands: readonly Expr[], work: RunWork): boolean {
    const runs = this.runsOf(operands);
    const isScanned = (column: Column) => runs.some((run) => run.column === column && !run.isNull);
    if (!this.loop || ![...columnsIn(operands)].every(isScanned)) return false;
    const scanned = new Map(runs.map((run) => [run.column, { native: run.read().value }]));
    this.loop.before(() => work(scanned));
    return true;
  }

  /** Emits work that is left out while the operands, which must be covered, are as they were when it was last done. */
  whenChanged(name: string, operands: readonly Expr[], work: RunWork): void {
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

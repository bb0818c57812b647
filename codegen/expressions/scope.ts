import { expected } from '../../ir/errors.ts';
import type { Column, Expr } from '../../ir/expressions/expression.ts';
import { columnElement } from '../abi/record.ts';
import type { Kernel } from '../kernel.ts';
import type { BlockColumns } from '../lanes/columns.ts';
import type { MaskedRows } from '../lanes/mask.ts';
import { asI32, convert, pinValue, type SqlValue } from '../values/native.ts';
import type { RecordRef } from '../values/record.ts';
import type { CodedText } from '../values/text.ts';
import type { Variable } from '../wasm/code.ts';
import type { I32 } from '../wasm/int.ts';
import type { WasmValue } from '../wasm/value.ts';
import type { ColumnRuns } from './column-runs.ts';
import type { ScannedEntry } from './entry-results.ts';

/** Emits the code that fetches a column's value for the current row. */
export interface Provider {
  readonly name: string;
  fetch(): SqlValue;
  /** The same value while it is still compressed, if it is text that can be tested so. */
  coded?(): CodedValue | undefined;
  /** Its code, if it is text in a dictionary. */
  entry?(): ScannedEntry | undefined;
}

/** Compressed text, which may be tested even under a NULL. */
export type CodedValue = CodedText & Pick<SqlValue, 'isNull'>;

/** Several rows that pass through a pipeline as one, because they agree in all that decides their way. */
export interface RowRun extends Pick<MaskedRows, 'forBlocks'> {
  readonly count: I32;
  readonly columns: BlockColumns;
  /** Whether an expression has the same value in all the rows. */
  isUniform(expr: Expr): boolean;
  /** Visits each row, in a scope that adds the columns which vary. */
  forRows(scope: Scope, body: (row: Scope) => void): void;
}

/** What a scope computes only once. A list of keys stands for their hash. */
type Computed = Column | Expr | readonly Expr[];

/** How expressions become code. The scope takes it as a parameter only so that the emitters can import the scope. */
export interface Emitter {
  value(expr: Expr, scope: Scope): SqlValue;
  holds(condition: Expr, scope: Scope): I32;
  hash(keys: readonly Expr[], scope: Scope): I32;
  isEager(expr: Expr): boolean;
}

/** What a row has to do with runs: it stands for a whole one, or some of its columns have them. */
export type RunsOfRow = Partial<Pick<Scope, 'rowRun' | 'columnRuns'>>;

/**
 * The row that operators hand to each other. Its values are lazy: a column is decoded, and an expression computed,
 * where it is first needed, and then never again. So a row that a filter or a join drops never has its other
 * columns decoded. What is computed inside a branch does not exist after it, so each branch has an inner scope.
 */
export class Scope {
  readonly kernel: Kernel;
  readonly rowRun: RowRun | undefined;
  readonly columnRuns: ColumnRuns | undefined;
  private readonly emitter: Emitter;
  private readonly outer: Scope | undefined;
  private readonly providers = new Map<Column, Provider>();
  private readonly computed = new Map<Computed, SqlValue>();

  constructor(kernel: Kernel, emitter: Emitter, { rowRun, columnRuns }: RunsOfRow, outer?: Scope) {
    this.columnRuns = columnRuns;
    this.rowRun = rowRun;
    this.kernel = kernel;
    this.emitter = emitter;
    this.outer = outer;
  }

  inner(): Scope {
    return new Scope(this.kernel, this.emitter, this, this);
  }

  /** A scope that knows nothing of this row. */
  apart(): Scope {
    return new Scope(this.kernel, this.emitter, {});
  }

  /** Whether the expressions keep their values for runs of the rows that come here one by one. */
  hasRuns(exprs: readonly Expr[]): boolean {
    return this.columnRuns?.cover(exprs) ?? false;
  }

  /**
   * Emits work on `operands`, which have runs, once for each run. Unless it `isHarmless`, it is done only when a row of
   * the run comes here.
   */
  whenRunChanges(name: string, operands: readonly Expr[], work: (run: Scope) => void, isHarmless = true): void {
    const runs = expected(this.columnRuns, 'runs');
    const within = (outer?: Scope) => (scanned: ReadonlyMap<Column, SqlValue>) => {
      const run = new Scope(this.kernel, this.emitter, {}, outer);
      for (const [column, value] of scanned) run.provide(column, () => value);
      work(run);
    };
    const isHoisted = isHarmless && operands.every(this.emitter.isEager) && runs.tryBeforeLoop(operands, within());
    if (!isHoisted) runs.whenChanged(name, operands, within(this));
  }

  /** Computes what follows from `operands` alone: once for each run if they have runs, and else for this row. */
  oncePerRun<T extends WasmValue>(
    name: string,
    operands: readonly Expr[],
    compute: (scope: Scope) => T,
    isHarmless = true,
  ): T {
    if (!this.hasRuns(operands)) return compute(this);
    let kept: Variable<T> | undefined;
    const keep = (run: Scope) => {
      const value = compute(run);
      kept = this.kernel.code.declare(name, value);
      kept.set(value);
    };
    this.whenRunChanges(name, operands, keep, isHarmless);
    return expected(kept, name);
  }

  provide(
    column: Column,
    fetch: () => SqlValue,
    name = column.name,
    encoded?: Pick<Provider, 'coded' | 'entry'>,
  ): this {
    this.providers.set(column, { name, fetch, ...encoded });
    return this;
  }

  /** Gives a column a value that is already computed. */
  define(column: Column, { native, isNull }: SqlValue): this {
    return this.provide(column, () => ({ native: convert(native, columnElement(column)), isNull }));
  }

  provideFields(record: RecordRef, columns: readonly Column[]): this {
    for (const column of columns) this.provide(column, () => record.get(column));
    return this;
  }

  /** Gives an expression a value that was computed elsewhere. */
  know(expr: Computed, value: SqlValue): void {
    this.computed.set(expr, value);
  }

  knows(expr: Expr): boolean {
    return this.find((scope) => scope.computed.get(expr)) !== undefined;
  }

  has(column: Column): boolean {
    return this.find((scope) => scope.providers.get(column)) !== undefined;
  }

  column(column: Column): SqlValue {
    return this.remembered(column, () => {
      const { name, fetch } = expected(
        this.find((scope) => scope.providers.get(column)),
        `column ${column.name}`,
      );
      return pinValue(this.kernel.code, name, fetch());
    });
  }

  value(expr: Expr): SqlValue {
    if (expr.kind === 'column') return this.column(expr.column);
    const name = expr.kind === 'call' ? expr.operation.name : expr.kind;
    return this.remembered(expr, () => pinValue(this.kernel.code, name, this.emitter.value(expr, this)));
  }

  hash(keys: readonly Expr[]): I32 {
    return asI32(this.remembered(keys, () => ({ native: this.emitter.hash(keys, this) })).native);
  }

  /** A column that is not yet decoded, if it can be tested as it is. */
  coded(expr: Expr): CodedValue | undefined {
    if (expr.kind !== 'column' || this.find((scope) => scope.computed.get(expr.column))) return undefined;
    return this.find((scope) => scope.providers.get(expr.column))?.coded?.();
  }

  /** The code of a column that is not yet decoded, if it has one. */
  entry(column: Column): ScannedEntry | undefined {
    if (this.find((scope) => scope.computed.get(column))) return undefined;
    return this.find((scope) => scope.providers.get(column))?.entry?.();
  }

  /** Whether a condition is true, as opposed to false or NULL. */
  holds(condition: Expr): I32 {
    return this.emitter.holds(condition, this);
  }

  private remembered(key: Computed, compute: () => SqlValue): SqlValue {
    const value = this.find((scope) => scope.computed.get(key)) ?? compute();
    this.computed.set(key, value);
    return value;
  }

  private find<T>(read: (scope: Scope) => T | undefined): T | undefined {
    for (let scope: Scope | undefined = this; scope; scope = scope.outer) {
      const found = read(scope);
      if (found !== undefined) return found;
    }
    return undefined;
  }
}

import { expected } from '../../errors.ts';
import type { Column, Expr } from '../../expressions/expression.ts';
import { columnsIn } from '../../expressions/traverse.ts';
import type { Plan } from '../../plans/plan.ts';
import type { Range } from '../../range.ts';
import type { Operator, PipelineSource, ProgramStep, Sink, StoreSource } from '../program.ts';
import { chooseFormat } from '../store-format.ts';
import type { JoinStore, Store } from '../stores.ts';
import type { Techniques } from '../techniques.ts';
import type { SharedBuilds } from './joins/shared-builds.ts';
import { chooseDecoding } from './scans/decoding.ts';
import { withRunningBound } from './scans/top-n-bound.ts';
import type { Specialiser } from './specialise.ts';

/** A pipeline that has no sink yet. */
export interface OpenPipeline {
  readonly source: PipelineSource;
  readonly operators: readonly Operator[];
  /** About how many rounds the operators' loops make for one row of the source, if more than one. */
  readonly rounds?: number;
  /** For a scan whose decoding is to be chosen, about what share of its rows each filter keeps. */
  readonly passing?: readonly number[];
}

/**
 * The rows of a plan node, half lowered. An operator that streams extends the open pipelines; one that breaks them
 * gives them a sink and starts a new stream from its store.
 */
export interface Stream {
  /** Several after a union or a full join. All define the same columns. */
  readonly pipelines: readonly OpenPipeline[];
  /** What stands for each column of the plan: a pipeline's column, a lookup by one, or a literal. */
  readonly bindings: ReadonlyMap<Column, Expr>;
  /** A proven bound on the number of rows, which bounds every sum. */
  readonly maxRows: number;
  /** Pipeline columns in which no value repeats. */
  readonly unique: ReadonlySet<Column>;
  /** Pipeline columns in which equal values arrive together. */
  readonly clustered: ReadonlySet<Column>;
  /** Pipeline columns that a filter has left within bounds, and so not NULL. */
  readonly bounds?: ReadonlyMap<Column, Range>;
  /** Lowered conditions that every row has met. None has a parameter, so that one module serves all its values. */
  readonly conditions?: readonly Expr[];
  /** For a column of the plan, the offer of an earlier join whose dense key set holds all of its values. */
  readonly joined?: ReadonlyMap<Column, RuntimeFilter>;
}

/** More rows than any query can pass through a pipeline. */
export const UNBOUNDED_ROWS = 2 ** 48;

/** A join's offer to drop rows early. It travels down the probe side to the scan that yields its keys. */
export interface RuntimeFilter {
  readonly keys: readonly Expr[];
  readonly store: JoinStore;
  /** The estimated number of rows in the store. */
  readonly rows: number;
  /** The number of keys that the rows of the build side draw from. */
  readonly candidates: number;
  /** Turns a lowered key into what the store holds. */
  align(key: Expr, position: number): Expr;
  /** The scan takes the offer. */
  accept(): void;
}

/** What the operators above a plan node want from it. */
export interface Demand {
  readonly columns: ReadonlySet<Column>;
  readonly filters: readonly RuntimeFilter[];
  /** No row past this many will be read. */
  readonly limit?: number;
}

/** The state of one query's lowering. */
export interface Lowering {
  readonly specialiser: Specialiser;
  readonly techniques: Techniques;
  readonly steps: ProgramStep[];
  /** The streams of shared relations and of running recursions. */
  readonly known: Map<object, Stream>;
  readonly builds: SharedBuilds;
  /** Text that stays in place until the query ends, so that a later store need not copy it. Absent in a recursion. */
  readonly lasting: Set<Column> | undefined;
  lower(plan: Plan, demand: Demand): Stream;
  /** The lowering of a recursion's step, which gathers steps of its own. */
  nested(label: object, recent: Stream): Lowering;
  /** A name for a new store. */
  name(hint: string): string;
}

export function demanding(columns: Iterable<Column>, exprs: readonly Expr[] = []): Demand {
  return { columns: new Set([...columns, ...columnsIn(exprs)]), filters: [] };
}

/** The same demand, and the columns that `exprs` read. */
export function alsoReading(demand: Demand, exprs: readonly Expr[]): Demand {
  return { ...demanding(demand.columns, exprs), filters: demand.filters };
}

export function streamOf(source: PipelineSource, bindings: Stream['bindings'], maxRows: number): Stream {
  return { pipelines: [{ source, operators: [] }], bindings, maxRows, unique: new Set(), clustered: new Set() };
}

export const readStore = (store: Store): StoreSource => ({ kind: 'store', store, skip: 0 });

export function extend(stream: Stream, operator: Operator, bindings: Iterable<readonly [Column, Expr]> = []): Stream {
  return {
    ...stream,
    pipelines: stream.pipelines.map((pipeline) => ({ ...pipeline, operators: [...pipeline.operators, operator] })),
    bindings: new Map([...stream.bindings, ...bindings]),
  };
}

/** The same stream, whose latest operator makes about this many rounds for each row that comes to it. */
export function looping(stream: Stream, rounds: number): Stream {
  return {
    ...stream,
    pipelines: stream.pipelines.map((pipeline) => ({ ...pipeline, rounds: (pipeline.rounds ?? 1) * rounds })),
  };
}

export const bindingOf = (stream: Stream, column: Column): Expr => expected(stream.bindings.get(column), column.name);

/** The wanted columns that the stream has, each with what stands for it. */
export function demanded(stream: Stream, columns: ReadonlySet<Column>): [Column, Expr][] {
  return [...stream.bindings].filter(([column]) => columns.has(column));
}

/** A row is long if it makes as many rounds as this many large stores have rows: a million, or some milliseconds. */
const LONG_ROW = 32;

/** Ends the stream's pipelines in a sink. */
export function drain(lowering: Lowering, stream: Stream, sink: Sink): void {
  for (const { source: open, operators, rounds = 1, passing } of stream.pipelines) {
    const stages = [...operators, sink];
    const whole = open.kind === 'scan' ? lowering.specialiser.forms.complete(open, stages) : open;
    const scan = whole.kind === 'scan' && passing && withRunningBound({ source: whole, passing }, operators, sink);
    const source = scan ? chooseDecoding(scan.source, scan.passing, stages) : whole;
    const hasLongRows = rounds >= LONG_ROW * lowering.techniques.largeRows;
    lowering.steps.push({ kind: 'pipeline', source, operators, sink, hasLongRows });
  }
}

/** Ends the stream's pipelines in a sink, and completes its store. */
export function fill(lowering: Lowering, stream: Stream, sink: Extract<Sink, { store: Store }>): void {
  drain(lowering, stream, sink);
  lowering.steps.push({ kind: 'finish', store: sink.store });
}

/** The format for a store of about this many rows. */
export function storeFormatFor(
  { techniques: { intermediates, largeRows } }: Lowering,
  columns: readonly Column[],
  rows: number,
): Pick<Store, 'format' | 'isLarge'> {
  return { format: intermediates === 'auto' ? chooseFormat(columns, rows) : intermediates, isLarge: rows >= largeRows };
}

/** A name for the column that will hold an expression's value. */
export const nameOf = (expr: Expr): string => (expr.kind === 'column' ? expr.column.name : 'key');

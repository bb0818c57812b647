import type { Column, Expr, ValueTable } from '../expressions/expression.ts';
import type { Definition, Ordering, Values } from '../plans/plan.ts';
import type { PlaceSearch, Span } from '../plans/window.ts';
import type { Range } from '../range.ts';
import type { RequestedColumn, TableSource } from '../sources/table-source.ts';
import type { SqlType } from '../types.ts';
import type { FedAggregate, GroupStore, JoinStore, RowStore, Store, StoredAggregate } from './stores.ts';
import type { Techniques } from './techniques.ts';

/**
 * A query cut into pipelines: what the compiler and the interpreter both run. Every column here has a domain, and
 * a value with a dictionary may travel as its code. Where a value moves into a column, the column's domain holds
 * the value's, but may be wider. Exact operands that meet may differ in type and in domain.
 */
export interface Program {
  readonly steps: readonly ProgramStep[];
  readonly result: StoreSource;
  readonly outputs: readonly OutputColumn[];
  /** Part of the query's work was done in making it: a function was applied to each entry of a dictionary, say. */
  readonly hasTabulated: boolean;
}

/** A result column: a column of the result's store, which holds codes if there is a dictionary. */
export interface OutputColumn {
  readonly name: string;
  readonly type: SqlType;
  readonly column: Column;
  readonly dictionary?: ValueTable;
}

export type ProgramStep = Pipeline | Finish | RepeatStep;

/** Rows flow from the source through the operators into the sink, and rest nowhere in between. */
export interface Pipeline {
  readonly kind: 'pipeline';
  readonly source: PipelineSource;
  readonly operators: readonly Operator[];
  readonly sink: Sink;
  /** One row of the source is expected to take so long that the query must be able to stop in the middle of it. */
  readonly hasLongRows?: boolean;
}

/** Completes a store once all its pipelines have run: sorts it, or builds its directory. */
export interface Finish {
  readonly kind: 'finish';
  readonly store: Store;
}

/**
 * Runs `steps` for as long as `store` has rows that no round has read as `recent`. Each round starts by emptying
 * `scratch`. No pipeline both reads and fills `store`, which is unordered rows or `hash` groups, and needs no finish.
 */
export interface RepeatStep {
  readonly kind: 'repeat';
  readonly store: RowStore | GroupStore;
  readonly scratch: readonly Store[];
  readonly steps: readonly ProgramStep[];
}

export type PipelineSource = ScanSource | StoreSource | Values | NumberSource;

/** Yields the integers from 0 up to before `count`, which fits 31 bits. */
export interface NumberSource {
  readonly kind: 'numbers';
  readonly count: number;
  readonly column: Column;
}

export interface ScanSource {
  readonly kind: 'scan';
  readonly table: TableSource;
  readonly columns: readonly ScanColumn[];
  readonly rowId?: Column;
  /** Each runs on the rows that those before it kept. */
  readonly filters: readonly ScanFilter[];
  /** The table outgrows the cache, and so is worth more code. */
  readonly isLarge: boolean;
  readonly techniques: Pick<Techniques, 'codes' | 'runs'>;
}

export interface ScanColumn extends RequestedColumn {
  readonly column: Column;
  readonly decoding: Decoding;
}

/**
 * When compiled code decodes a scanned column.
 *
 * - `early`: a vector at a time, into an array that the filters and the operators all read.
 * - `operators`: likewise, but after the filters and for the operators alone. Filters work on the compressed column.
 * - `late`: never in bulk. Whatever needs a value decodes it, for the rows that get that far.
 */
export type Decoding = 'early' | 'operators' | 'late';

/** The exact column lies within bounds, which may be empty. Row groups are skipped by these. */
export interface RangeFilter {
  readonly kind: 'range';
  readonly column: Column;
  readonly bounds: Range;
  /** The terms that set the bounds, from which a generic program finds those for its next values. */
  readonly terms?: readonly Expr[];
  /** The column is the first key of the top-N that the pipeline fills. This bound may follow the last row kept so far. */
  readonly running?: keyof Range;
}

export type ScanFilter =
  | RangeFilter
  /** The keys occur in a finished join store. Only a Bloom filter may let others through. */
  | { readonly kind: 'keys'; readonly keys: readonly Expr[]; readonly store: JoinStore }
  | { readonly kind: 'condition'; readonly condition: Expr };

/** Yields the store's columns. */
export interface StoreSource {
  readonly kind: 'store';
  readonly store: Store;
  /** Rows to leave out at the start. */
  readonly skip: number;
  /** Reads only what the previous round of the enclosing `repeat` added. */
  readonly recent?: boolean;
}

export type Operator =
  | { readonly kind: 'filter'; readonly condition: Expr }
  | { readonly kind: 'compute'; readonly definitions: readonly Definition[] }
  | { readonly kind: 'series'; readonly count: Expr; readonly column: Column; readonly lists?: readonly Definition[] }
  | Probe
  | AsofProbe
  | WindowOperator;

/**
 * Finds the rows of a join store with equal keys that pass `residual`, which may read the store's payload.
 *
 * - `inner` yields each match, with the payload.
 * - `outer` yields each match, or else the row once; `padded` holds the payload, or NULLs.
 * - `mark` yields the row once; `mark` says whether it has a match.
 */
export type Probe = {
  readonly kind: 'probe';
  readonly store: JoinStore;
  readonly keys: readonly Expr[];
  readonly residual?: Expr;
  /** No two rows of the store have the same keys. */
  readonly findsOne: boolean;
  /** The scan has already dropped each row whose key is not in the store. */
  readonly keysPresent: boolean;
  /** The keys are known to come in order. */
  readonly keysSorted: boolean;
} & (
  | { readonly mode: 'inner' }
  | { readonly mode: 'outer'; readonly padded: readonly Column[] }
  | { readonly mode: 'mark'; readonly mark: Column }
);

/**
 * Finds the last row of a sorted store that comes before `keys`, which match its order, and agrees with all but the last
 * of them. `padded` holds that row's columns, or NULLs, and `mark` says which.
 */
export interface AsofProbe {
  readonly kind: 'asof';
  readonly store: RowStore;
  readonly keys: readonly Expr[];
  /** A row with just these keys counts as before them. */
  readonly takesEqual: boolean;
  readonly padded: readonly Column[];
  readonly mark: Column;
}

/** A window call, in a pipeline that reads a windowed store. `value`, `place` and `args` are columns of that store. */
export type WindowOperator =
  | { readonly kind: 'fetch'; readonly column: Column; readonly value: Column; readonly at: Expr }
  | ({
      readonly kind: 'seek';
      readonly column: Column;
      readonly value: Column;
      readonly target: Expr;
      readonly past: boolean;
    } & Ordering)
  | {
      readonly kind: 'frame';
      readonly spans: readonly Span[];
      readonly aggregates: readonly (StoredAggregate & { readonly args: readonly Column[] })[];
    }
  | (Omit<PlaceSearch, 'place'> & { readonly place: Column })
  /** Its operands are evaluated on the store's other rows, where `size` is the number of rows at the place. */
  | {
      readonly kind: 'tally';
      readonly spans: readonly Span[];
      readonly place: Column;
      readonly aggregates: readonly FedAggregate[];
    };

/** Expressions match the store's lists by position. */
export type Sink =
  | { readonly kind: 'collect'; readonly store: RowStore; readonly values: readonly Expr[] }
  | {
      readonly kind: 'build';
      readonly store: JoinStore;
      readonly keys: readonly Expr[];
      readonly payload: readonly Expr[];
    }
  | {
      readonly kind: 'group';
      readonly store: GroupStore;
      readonly keys: readonly Expr[];
      readonly args: readonly (readonly Expr[])[];
    }
  /** The pipeline runs only so that its last probe sets `matched`. */
  | { readonly kind: 'discard' };

/** The columns that a probe adds to a row. */
export const yieldedBy = (probe: Probe): readonly Column[] =>
  probe.mode === 'inner' ? probe.store.payload : probe.mode === 'outer' ? probe.padded : [probe.mark];

/** Every pipeline, in the order of first execution. */
export function pipelinesOf(steps: readonly ProgramStep[]): Pipeline[] {
  return steps.flatMap((step) => {
    if (step.kind === 'repeat') return pipelinesOf(step.steps);
    return step.kind === 'pipeline' ? [step] : [];
  });
}

/** The stores that a step fills, reads or probes. */
export function storesOf(step: ProgramStep): Store[] {
  if (step.kind !== 'pipeline') return [step.store, ...(step.kind === 'repeat' ? step.steps.flatMap(storesOf) : [])];
  const { source, operators, sink } = step;
  const parts = [source, ...(source.kind === 'scan' ? source.filters : []), ...operators, sink];
  return parts.flatMap((part) => ('store' in part ? [part.store] : []));
}

const lastUsed = new WeakMap<Program, ReadonlyMap<ProgramStep, readonly Store[]>>();

/** The stores that can be freed after a step. The result's is never among them. */
export function storesDoneWith(program: Program, step: ProgramStep): readonly Store[] {
  const byStep = lastUsed.get(program) ?? lastUses(program);
  lastUsed.set(program, byStep);
  return byStep.get(step) ?? [];
}

function lastUses({ steps, result }: Program): Map<ProgramStep, Store[]> {
  const later = new Set([result.store]);
  const isLastUse = (store: Store) => !later.has(store) && later.add(store);
  return new Map(steps.toReversed().map((step) => [step, storesOf(step).filter(isLastUse)]));
}

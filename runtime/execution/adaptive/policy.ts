import type { Expr } from '../../../ir/expressions/expression.ts';
import { estimateRows } from '../../../ir/optimiser/estimates/cardinality.ts';
import { type Program, pipelinesOf, type ScanSource } from '../../../ir/pipelines/program.ts';
import { expressionsRead } from '../../../ir/pipelines/reads.ts';
import type { Plan, Query } from '../../../ir/plans/plan.ts';
import { nodesOf } from '../../../ir/plans/traverse.ts';
import type { TableSource } from '../../../ir/sources/table-source.ts';
import { wantedValues } from '../../../ir/sources/wanted-values.ts';
import { rowsToScan } from '../row-groups.ts';

/** The interpreter gets through this many rows in about the time that compiling takes. */
export const MAX_SMALL_ROWS = 200_000;

/** About what it costs to load the compiler, and to compile a query and warm up its code. */
const LOAD_MS = 300;
const COMPILE_MS = 20;

/** A program of thousands of pipelines or columns costs about this much more to compile for each, and cannot pause. */
const MS_PER_PIPELINE = 1;
const MS_PER_EXPRESSION = 0.2;

/** Up to this much, by those two rates, a program counts as ordinary, so that only the huge ones are held back. */
const ORDINARY_MS = 500;

/** About what it costs to import a megabyte of the interpreter's stores into compiled ones. */
const IMPORT_MS_PER_MB = 2;

/** About how many values are decoded, handed to a table and encoded again in a millisecond. */
const VALUES_PER_MS = 10_000;

/** The first rows of a query are too slow to tell how long it will take, until this share of the cost is spent. */
const TRIAL_SHARE = 0.2;

/** Even then, they take up to this many times as long as later ones in a new process. */
const COLD_SLOWDOWN = 4;

/** How many rows of its sources the interpreter has got through, and in how much time. */
export interface InterpreterProgress {
  readonly rows: number;
  readonly milliseconds: number;
}

/**
 * Decides for `auto` when compiling pays. The interpreter answers at once, and most queries are over before the
 * compiler could have been loaded. One that turns out long calls for the compiler, and hands over to it if enough is
 * left to do by then. An instance's large queries pay for the loading together.
 */
export class AdaptivePolicy {
  readonly #compiler: { readonly isLoaded: boolean };
  readonly #surcharges = new WeakMap<Program, number>();
  /** The time that large queries have spent in the interpreter. */
  #largeMs = 0;

  constructor(compiler: { readonly isLoaded: boolean }) {
    this.#compiler = compiler;
  }

  compilesAtOnce(program: Program): boolean {
    return (this.#compiler.isLoaded || isDistant(program)) && isLarge(program) && this.isOrdinary(program);
  }

  isOrdinary(program: Program): boolean {
    return this.#surchargeMs(program) === 0;
  }

  /** Whether rows for a table are worth an encoding sink. That is compiled from the start, and never handed over to. */
  encodes({ plan, columns }: Query): boolean {
    const decodedMs = (estimateRows(plan) * columns.length) / VALUES_PER_MS;
    if (!this.#compiler.isLoaded) return decodedMs > LOAD_MS;
    return decodedMs > COMPILE_MS || scannedRows(plan) > MAX_SMALL_ROWS;
  }

  /** Whether a query that has come so far should send for the compiler. */
  callsCompiler(program: Program, progress: InterpreterProgress): boolean {
    if (isDistant(program)) return false;
    if (this.#largeMs >= LOAD_MS && isLarge(program)) return true;
    const { milliseconds } = progress;
    const cost = this.#compiler.isLoaded ? COMPILE_MS : LOAD_MS;
    // Sorts, recursions and joins that fan out take time that no count of rows foretells.
    return milliseconds > TRIAL_SHARE * cost && Math.max(projectedMs(program, progress), milliseconds / 2) > cost;
  }

  /** How long a query that has sent for the compiler should stand still, since that comes sooner if it has the thread. */
  waitMs(program: Program, progress: InterpreterProgress): number {
    return !this.#compiler.isLoaded && projectedMs(program, progress) > COLD_SLOWDOWN * LOAD_MS ? LOAD_MS : 0;
  }

  /** About how many workers the compiled code will use. */
  workersFor(program: Program, threads: number): number {
    return Math.min(threads - 1, Math.floor(sourceRows(program) / MAX_SMALL_ROWS));
  }

  /**
   * Whether the rest of a query repays moving `bytes` of stores. If its rows do not foretell that, it moves once the
   * compiler has stood idle for as long as the move takes.
   */
  handsOver(program: Program, progress: InterpreterProgress, idleMs: number, bytes: number): boolean {
    return (
      Math.max(projectedMs(program, progress), idleMs) >
      COMPILE_MS + this.#surchargeMs(program) + (IMPORT_MS_PER_MB * bytes) / 2 ** 20
    );
  }

  recordInterpreted(program: Program, milliseconds: number): void {
    if (isLarge(program)) this.#largeMs += milliseconds;
  }

  #surchargeMs(program: Program): number {
    const surcharge = this.#surcharges.get(program) ?? surchargeMs(program);
    this.#surcharges.set(program, surcharge);
    return surcharge;
  }
}

const projectedMs = (program: Program, { rows, milliseconds }: InterpreterProgress): number =>
  (milliseconds * (sourceRows(program) - rows)) / Math.max(rows, 1);

/** The time that a program's sheer size adds to compiling it. */
function surchargeMs(program: Program): number {
  const pipelines = pipelinesOf(program.steps);
  const expressions = pipelines.flatMap(({ operators, sink }) => [...operators, sink].flatMap(expressionsRead));
  return Math.max(0, MS_PER_PIPELINE * pipelines.length + MS_PER_EXPRESSION * expressions.length - ORDINARY_MS);
}

const tablesOf = ({ steps }: Program): TableSource[] =>
  pipelinesOf(steps).flatMap(({ source }) => (source.kind === 'scan' ? [source.table] : []));

/** Such a program is never handed over, which would fetch bytes twice. */
const isDistant = (program: Program): boolean => tablesOf(program).some((table) => table.isDistant);

const isLarge = (program: Program): boolean =>
  sourceRows(program) > MAX_SMALL_ROWS && sourceRows(program, rowsToScan) > MAX_SMALL_ROWS;

/** The rows that a plan's scans read, where a filter on a key leaves only what its index finds. */
function scannedRows(plan: Plan): number {
  const conditions = new Map<Plan, Expr>();
  for (const node of nodesOf(plan)) if (node.kind === 'filter') conditions.set(node.input, node.condition);
  let rows = 0;
  for (const node of nodesOf(plan)) {
    if (node.kind !== 'scan') continue;
    const condition = conditions.get(node);
    const lookup = node.table.lookUp?.((position) => {
      const column = node.columns.find(({ index }) => index === position)?.column;
      return condition && column && wantedValues([{ kind: 'condition', condition }], column);
    });
    rows += (lookup ?? node.table).rowCount;
  }
  return rows;
}

function sourceRows({ steps }: Program, rowsOf = (scan: ScanSource) => scan.table.rowCount): number {
  return pipelinesOf(steps).reduce((rows, { source }) => {
    if (source.kind === 'numbers') return rows + source.count;
    return rows + (source.kind === 'scan' ? rowsOf(source) : 0);
  }, 0);
}

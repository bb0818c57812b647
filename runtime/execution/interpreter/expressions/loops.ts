import { ref } from '../../../../ir/expressions/build.ts';
import type { Call, Column, Expr } from '../../../../ir/expressions/expression.ts';
import { loopingRoutineOf, mayLoop } from '../../../../ir/expressions/routines/call.ts';
import { Invocation } from '../../../../ir/expressions/routines/invocation.ts';
import type { Routine } from '../../../../ir/expressions/routines/routine.ts';
import type { Resumable } from '../../../../ir/resumable.ts';
import type { Scalar } from '../../../../ir/scalar.ts';
import { VectorBuilder } from '../../../../storage/vectors/builder.ts';
import { scalarReader, type Vector, valueAt } from '../../../../storage/vectors/vector.ts';
import { SLICE_MS } from '../../slices.ts';
import type { Batch, BatchConsumer } from '../batch.ts';
import { evaluate } from './evaluate.ts';

// `evaluate` cannot pause. So an expression that may loop is evaluated here first, in time slices, and the batch keeps it.

/** Reading the clock costs more than a plain round, so it is read only after this many. */
const STEP_ROUNDS = 32;

/** The same consumer, whose batches know those of these expressions that may loop. */
export function afterLoops(exprs: readonly Expr[], next: BatchConsumer): BatchConsumer {
  const looping = exprs.filter(mayLoop);
  if (looping.length === 0) return next;
  return function* (batch) {
    for (const expr of looping) yield* evaluateResumably(expr, batch);
    yield* next(batch);
  };
}

/** `evaluate`, with pauses in loops. */
export function* evaluateResumably(expr: Expr, batch: Batch): Resumable<Vector> {
  if (!mayLoop(expr) || batch.find(expr)) return evaluate(expr, batch);
  if (expr.kind === 'and' || expr.kind === 'or' || expr.kind === 'coalesce' || expr.kind === 'case')
    return batch.define(expr, yield* evaluateConditional(expr, batch));
  const args: Vector[] = [];
  for (const arg of expr.args) args.push(yield* evaluateResumably(arg, batch));
  const routine = loopingRoutineOf(expr);
  if (!routine || expr.kind !== 'call') return evaluate(expr, batch);
  return batch.define(expr, yield* applyRoutine(expr, routine, args, batch));
}

function* applyRoutine(call: Call, routine: Routine, args: readonly Vector[], batch: Batch): Resumable<Vector> {
  const readers = args.map(scalarReader);
  const results = new VectorBuilder(call.type, batch);
  // A pause in each batch keeps many short calls from adding up.
  let deadline = 0;
  for (let row = 0; row < batch.count; row++) {
    const operands = readers.map((read) => read(row));
    const invocation =
      call.operation.acceptsNull || !operands.includes(null) ? new Invocation(routine, operands) : null;
    let result: Scalar | undefined;
    do {
      if (performance.now() > deadline) {
        yield 0;
        deadline = performance.now() + SLICE_MS;
      }
      result = invocation ? invocation.advance(STEP_ROUNDS) : null;
    } while (result === undefined);
    results.set(row, result);
  }
  return results.build();
}

/** Evaluates each operand for the rows that reach it, and then the expression over columns that stand for them. */
function* evaluateConditional(expr: Expr, batch: Batch): Resumable<Vector> {
  const decides = (value: Scalar) =>
    expr.kind === 'coalesce' ? value !== null : value === Number(expr.kind !== 'and');
  const args: Expr[] = [];
  let open: Int32Array = batch.ascending(0).subarray(0, batch.count);
  let decided = open;
  for (const [at, arg] of expr.args.entries()) {
    const isBranch = expr.kind === 'case' && at % 2 === 1;
    const vector = yield* evaluateForRows(arg, batch, isBranch ? decided : open);
    const column: Column = { name: 'operand', type: arg.type };
    batch.define(column, vector);
    args.push(ref(column));
    if (isBranch) continue;
    decided = open.filter((row) => decides(valueAt(vector, row)));
    open = open.filter((row) => !decides(valueAt(vector, row)));
  }
  return evaluate({ ...expr, args }, batch);
}

/** The other rows get NULL. */
function* evaluateForRows(expr: Expr, batch: Batch, rows: Int32Array): Resumable<Vector> {
  if (rows.length === batch.count) return yield* evaluateResumably(expr, batch);
  const result = new VectorBuilder(expr.type, batch);
  for (let row = 0, at = 0; row < batch.count; row++) {
    if (rows[at] === row) at++;
    else result.set(row, null);
  }
  const branch = batch.select(rows, rows.length);
  if (rows.length > 0) result.scatter(yield* evaluateResumably(expr, branch), rows, rows.length);
  branch.release();
  return result.build();
}

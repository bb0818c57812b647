import type { Expr } from '../../../../ir/expressions/expression.ts';
import { BOOLEAN } from '../../../../ir/types.ts';
import { doublesOf, VectorBuilder } from '../../../../storage/vectors/builder.ts';
import type { Vector } from '../../../../storage/vectors/vector.ts';
import type { Batch } from '../batch.ts';

// Each operand here is evaluated on just the rows that reach it, so that it raises no error for the others.

type Evaluate = (expr: Expr, batch: Batch) => Vector;

/** Lends `use` a batch of some of the rows. */
function within<T>(batch: Batch, rows: Int32Array, count: number, use: (branch: Batch) => T): T {
  const branch = batch.select(count < batch.count ? rows : undefined, count);
  const result = use(branch);
  branch.release();
  return result;
}

/** Lists every row as open. The first operand sees them all, and what it computes stays for the others to share. */
function openAllRows(expr: Expr, batch: Batch, evaluate: Evaluate): Int32Array {
  evaluate(expr.args[0], batch);
  return batch.ascending(0);
}

/** AND or OR. */
export function evaluateConnective(expr: Expr, batch: Batch, evaluate: Evaluate): Vector {
  const decisive = Number(expr.kind === 'or');
  const values = batch.doubles().fill(decisive, 0, batch.count);
  const open = openAllRows(expr, batch, evaluate);
  let unknown: Uint8Array | undefined;
  let count = batch.count;
  for (let at = 0; at < expr.args.length && count > 0; at++) {
    count = within(batch, open, count, (branch) => {
      const vector = evaluate(expr.args[at], branch);
      const truths = doublesOf(vector, branch);
      const { nulls } = vector;
      let left = 0;
      if (nulls) {
        unknown ??= batch.bytes().fill(0, 0, batch.count);
        for (let i = 0; i < branch.count; i++) unknown[open[i]] |= nulls[i];
      }
      for (let i = 0, length = branch.count; i < length; i++) {
        open[left] = open[i];
        left += +(truths[i] !== decisive) | (nulls ? nulls[i] : 0);
      }
      return left;
    });
  }
  for (let i = 0; i < count; i++) values[open[i]] = 1 - decisive;
  if (unknown) for (let i = 0; i < batch.count; i++) unknown[i] &= +(values[i] !== decisive);
  return { type: BOOLEAN, values, nulls: unknown };
}

/** The first operand that is not NULL. */
export function evaluateCoalesce(expr: Expr, batch: Batch, evaluate: Evaluate): Vector {
  const open = openAllRows(expr, batch, evaluate);
  const first = evaluate(expr.args[0], batch);
  if (!first.nulls) return first;
  const result = new VectorBuilder(expr.type, batch);
  let count = batch.count;
  for (let at = 0; at < expr.args.length && count > 0; at++) {
    count = within(batch, open, count, (branch) => {
      const { values, nulls } = evaluate(expr.args[at], branch);
      let left = 0;
      for (let i = 0; i < branch.count; i++) {
        if (nulls?.[i]) open[left++] = open[i];
        else result.set(open[i], values[i]);
      }
      return left;
    });
  }
  for (let i = 0; i < count; i++) result.set(open[i], null);
  return result.build();
}

/** The branch of the first condition that is true. */
export function evaluateCase(expr: Expr, batch: Batch, evaluate: Evaluate): Vector {
  const { args } = expr;
  const result = new VectorBuilder(expr.type, batch);
  const settle = (value: Expr, rows: Int32Array, count: number): void => {
    if (count > 0) within(batch, rows, count, (branch) => result.scatter(evaluate(value, branch), rows, count));
  };
  const open = openAllRows(expr, batch, evaluate);
  const chosen = batch.ints();
  let count = batch.count;
  for (let at = 0; at + 1 < args.length && count > 0; at += 2) {
    const left = within(batch, open, count, (branch) => {
      const vector = evaluate(args[at], branch);
      return partition(doublesOf(vector, branch), vector.nulls, branch.count, open, chosen);
    });
    settle(args[at + 1], chosen, count - left);
    count = left;
  }
  settle(args[args.length - 1], open, count);
  return result.build();
}

/** Moves the rows whose condition is true from `open` to `chosen`, and counts those that stay. */
function partition(
  truths: Float64Array,
  nulls: Vector['nulls'],
  count: number,
  open: Int32Array,
  chosen: Int32Array,
): number {
  let left = 0;
  for (let i = 0; i < count; i++) {
    const row = open[i];
    chosen[i - left] = row;
    open[left] = row;
    left += +(truths[i] !== 1) | (nulls ? nulls[i] : 0);
  }
  return left;
}

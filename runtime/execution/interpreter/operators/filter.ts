import type { Expr } from '../../../../ir/expressions/expression.ts';
import { mayLoop } from '../../../../ir/expressions/routines/call.ts';
import { conjuncts } from '../../../../ir/expressions/traverse.ts';
import type { Resumable } from '../../../../ir/resumable.ts';
import { doublesOf } from '../../../../storage/vectors/builder.ts';
import type { Batch, BatchConsumer } from '../batch.ts';
import { evaluate } from '../expressions/evaluate.ts';
import { evaluateResumably } from '../expressions/loops.ts';

/**
 * Lists the positions of the rows that pass in `kept`, and counts them. The loops that do so store every position
 * and advance by the outcome, because a branch on it would often be mispredicted.
 */
export interface Test {
  (batch: Batch, kept: Int32Array): number;
  /** The expressions that it evaluates and that may loop. */
  readonly loops?: readonly Expr[];
}

/** A test that evaluates these expressions. */
export function testOf(exprs: readonly Expr[], test: Test): Test {
  return exprs.some(mayLoop) ? Object.assign(test, { loops: exprs.filter(mayLoop) }) : test;
}

/** Passes the rows for which a condition is true. */
function conditionTest(condition: Expr): Test {
  return testOf([condition], (batch, kept) => {
    const vector = evaluate(condition, batch);
    const truths = doublesOf(vector, batch);
    const { nulls } = vector;
    let found = 0;
    for (let i = 0, { count } = batch; i < count; i++) {
      kept[found] = i;
      found += +(truths[i] === 1) & (nulls ? nulls[i] ^ 1 : 1);
    }
    return found;
  });
}

/** One test for each term of a condition. */
export const conditionTests = (condition: Expr): Test[] => conjuncts(condition).map(conditionTest);

/** Passes on the rows that pass all the tests, each of which sees only the rows that those before it kept. */
export function filter(tests: readonly Test[], next: BatchConsumer): BatchConsumer {
  return tests.length === 0 ? next : (batch) => narrow(batch, tests, next);
}

function* narrow(batch: Batch, tests: readonly Test[], next: BatchConsumer): Resumable {
  const narrowed: Batch[] = [];
  let rest = batch;
  for (let at = 0; at < tests.length && rest.count > 0; at++) {
    const { loops } = tests[at];
    if (loops) for (const expr of loops) yield* evaluateResumably(expr, rest);
    const kept = rest.ints();
    const count = tests[at](rest, kept);
    if (count === rest.count) continue;
    rest = rest.select(kept, count);
    narrowed.push(rest);
  }
  if (rest.count > 0) yield* next(rest);
  for (const child of narrowed) child.release();
}

import { SinterError } from '../../errors.ts';
import type { Scalar } from '../../scalar.ts';
import { call } from '../build.ts';
import type { Expr, Operation } from '../expression.ts';
import { memoised } from '../traverse.ts';
import { Invocation } from './invocation.ts';
import { hasLoop, type Routine } from './routine.ts';

// The engines can leave a routine in the middle of a loop, and come back to it. Binding and planning cannot pause,
// so the rounds that they make are rationed.

/** A round choice: ample for a loop over a text, and few enough not to hold up the event loop for long. */
const ROUNDS_PER_CALL = 2 ** 17;
/** Lower, since a loop that is given up here costs nothing but the time: the query evaluates it instead. */
const ROUNDS_PER_PLAN = 2 ** 15;

let ration = Infinity;

/** Lets all the routines that some planning evaluates share a few rounds. What takes more is left to the query. */
export function rationingRounds<T>(planning: () => T): T {
  const outer = ration;
  ration = ROUNDS_PER_PLAN;
  try {
    return planning();
  } finally {
    ration = outer;
  }
}

function runAtOnce(routine: Routine, args: readonly Scalar[]): Scalar {
  const invocation = new Invocation(routine, args);
  const result = invocation.advance(Math.min(ROUNDS_PER_CALL, ration));
  ration -= invocation.rounds;
  if (result !== undefined) return result;
  throw new SinterError('LIMIT_EXCEEDED', 'a loop in a function runs too long to be evaluated outside a query');
}

/** Unless it `acceptsNull`, a NULL argument gives NULL. */
export function routineOperation(name: string, routine: Routine, acceptsNull: boolean): Operation {
  return { name, routine, acceptsNull, yieldsNull: true, evaluate: (args) => runAtOnce(routine, args) };
}

/** Makes calls of a routine. */
export function callerOf(name: string, routine: Routine, acceptsNull: boolean): (args: readonly Expr[]) => Expr {
  const operation = routineOperation(name, routine, acceptsNull);
  return (args) => call(operation, routine.result.type, ...args);
}

/** The routine that this very node calls, if it has a loop. */
export function loopingRoutineOf(expr: Expr): Routine | undefined {
  const routine = expr.kind === 'call' ? expr.operation.routine : undefined;
  return routine && hasLoop(routine) ? routine : undefined;
}

/** Whether an expression may take any time for one row, because it calls a routine that has a loop. */
export const mayLoop: (expr: Expr) => boolean = memoised(
  (expr) => loopingRoutineOf(expr) !== undefined || expr.args.some(mayLoop),
);

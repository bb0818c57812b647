import { SinterError } from '../../errors.ts';
import type { Scalar } from '../../scalar.ts';
import { DOUBLE } from '../../types.ts';
import { call, literal } from '../build.ts';
import { evaluate } from '../evaluate.ts';
import type { Column, Expr, Operation } from '../expression.ts';
import { mapArgs, memoised } from '../traverse.ts';
import type { Label, Routine, Step } from './routine.ts';

/**
 * Nothing can interrupt a running loop, or even hear of a cancellation meanwhile. So a routine's last operand says
 * how many rounds its loops may make for one row. Past that it raises this error, and the runtime, having looked for
 * a cancellation, starts the query again with {@link withMoreRounds}.
 */
export class OutOfRounds extends SinterError {
  constructor() {
    super('LIMIT_EXCEEDED', 'a loop in a function runs too long to be evaluated outside a query');
  }
}

const FIRST_ROUNDS = literal(DOUBLE, 2 ** 17, true);

function run({ parameters, body, result }: Routine, args: readonly Scalar[]): Scalar {
  const values = new Map(parameters.map((parameter, at) => [parameter, args[at]]));
  const read = (variable: Column) => values.get(variable) ?? null;
  let rounds = Number(args.at(-1));

  /** Returns the label that is being left, if any. */
  function perform(steps: readonly Step[]): Label | undefined {
    for (const step of steps) {
      let leaving: Label | undefined;
      if (step.kind === 'assign') values.set(step.variable, evaluate(step.value, read));
      else if (step.kind === 'if') leaving = perform(evaluate(step.condition, read) === 1 ? step.yes : step.no);
      else if (step.kind === 'leave') leaving = step.label;
      else leaving = perform(step.body);
      while (step.kind === 'loop' && !leaving) {
        if (--rounds < 0) throw new OutOfRounds();
        leaving = perform(step.body);
      }
      if (leaving && !(step.kind === 'block' && leaving === step.label)) return leaving;
    }
    return undefined;
  }

  perform(body);
  return evaluate(result, read);
}

/** Makes calls of a routine. Unless it `acceptsNull`, a NULL argument gives NULL. */
export function callerOf(name: string, routine: Routine, acceptsNull: boolean): (args: readonly Expr[]) => Expr {
  const operation: Operation = { name, routine, acceptsNull, yieldsNull: true, evaluate: (args) => run(routine, args) };
  return (args) => call(operation, routine.result.type, ...args, FIRST_ROUNDS);
}

export const callsRoutine: (expr: Expr) => boolean = memoised(
  (expr) => (expr.kind === 'call' && expr.operation.routine !== undefined) || expr.args.some(callsRoutine),
);

/** The same expression, with twice as many rounds allowed to each routine. */
export const withMoreRounds: (expr: Expr) => Expr = memoised((expr) => {
  const node = mapArgs(expr, withMoreRounds);
  if (node.kind !== 'call' || !node.operation.routine) return node;
  const rounds = Number(evaluate(node.args[node.args.length - 1]));
  return { ...node, args: node.args.with(-1, literal(DOUBLE, 2 * rounds, true)) };
});

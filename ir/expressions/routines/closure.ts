import { fingerprintOf, identityOf } from '../../fingerprint.ts';
import { call, ref } from '../build.ts';
import { canFail } from '../domain.ts';
import type { Column, Expr, Operation } from '../expression.ts';
import { simplify } from '../simplify.ts';
import { isVolatile, mapArgs, memoised } from '../traverse.ts';
import { routineOperation } from './call.ts';
import type { Routine, RoutineStep } from './routine.ts';

const MAX_KNOWN_ROUTINES = 256;

/** By their spelling, the latest used last. */
const known = new Map<string, Operation>();

/** Routines that are written alike get one operation. So GROUP BY recognises them, and so does the code cache. */
function operationFor(name: string, routine: Routine, volatile: boolean): Operation {
  const { key } = fingerprintOf(routine, {
    hasIdentity: (object) =>
      !Array.isArray(object) && !('evaluate' in object) && ('args' in object || !('kind' in object)),
    essenceOf: (object) => ('evaluate' in object ? [identityOf(object)] : object),
  });
  const operation = known.get(key) ?? { ...routineOperation(name, routine, true), volatile };
  known.delete(key);
  known.set(key, operation);
  for (const [oldest] of known) if (known.size > MAX_KNOWN_ROUTINES) known.delete(oldest);
  return operation;
}

/**
 * Closure conversion: the call of a routine whose steps read the expression around them. Each part that depends on no
 * variable and cannot fail becomes an argument, and so is computed once for each row. So do the `inputs`.
 */
export function closedCall(
  name: string,
  open: Omit<Routine, 'parameters'>,
  variables: ReadonlySet<Column>,
  inputs: ReadonlyMap<Column, Expr>,
): Expr {
  const [parameters, args] = [[...inputs.keys()], [...inputs.values()]];
  const isInner: (expr: Expr) => boolean = memoised((expr) =>
    expr.kind === 'column' ? variables.has(expr.column) || inputs.has(expr.column) : expr.args.some(isInner),
  );
  const captured = new Map<Column | Expr, Expr>();
  const close: (expr: Expr) => Expr = memoised((expr) => {
    if (expr.kind === 'literal' && !expr.parameter) return expr;
    if (isInner(expr) || canFail(expr) || isVolatile(expr)) return mapArgs(expr, close);
    const key = expr.kind === 'column' ? expr.column : expr;
    const parameter = captured.get(key) ?? ref({ name: 'captured', type: expr.type });
    if (!captured.has(key) && parameter.kind === 'column') {
      parameters.push(parameter.column);
      args.push(expr);
    }
    captured.set(key, parameter);
    return parameter;
  });
  let volatile = false;
  const closed = (expr: Expr): Expr => {
    volatile ||= isVolatile(expr);
    return close(simplify(expr));
  };
  const closeSteps = (steps: readonly RoutineStep[]): RoutineStep[] =>
    steps.map((step) => {
      if (step.kind === 'assign') return { ...step, value: closed(step.value) };
      if (step.kind === 'if')
        return { ...step, condition: closed(step.condition), yes: closeSteps(step.yes), no: closeSteps(step.no) };
      return 'body' in step ? { ...step, body: closeSteps(step.body) } : step;
    });
  const [body, result] = [closeSteps(open.body), closed(open.result)];
  return call(operationFor(name, { parameters, body, result }, volatile), open.result.type, ...args);
}

import { SinterError } from '../errors.ts';
import type { Plan } from '../plans/plan.ts';
import { nodesOf } from '../plans/traverse.ts';

/** A plan this small is still quick to optimise, however it came about. */
const FREE_OPERATORS = 5000;
/** A larger one may double four times. The bound only has to tell a long query from exponential growth. */
const MAX_GROWTH = 16;

/** A check for a pass that copies subplans, and so may double the plan at each level. It sees each part that grows. */
export function growthCheck(original: Plan, cause: string): (part: Plan) => void {
  let originalSize: number | undefined;
  return (part) => {
    const { size } = nodesOf(part);
    if (size <= FREE_OPERATORS) return;
    originalSize ??= nodesOf(original).size;
    if (size <= MAX_GROWTH * originalSize) return;
    const limit = `${FREE_OPERATORS.toLocaleString('en-US')} operators, or ${MAX_GROWTH} times as many as were written`;
    throw new SinterError('LIMIT_EXCEEDED', `${cause} make the plan too large: the limit is ${limit}`);
  };
}

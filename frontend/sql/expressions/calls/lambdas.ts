import { foldName } from '../../../../ir/catalog.ts';
import type { Expr } from '../../../../ir/expressions/expression.ts';
import type { LambdaArgument } from '../../../../ir/functions/lists/lambda.ts';
import type { Loop } from '../../../../ir/functions/lists/loop.ts';
import { nullOf } from '../../../../ir/functions/typing/constants.ts';
import { singleRow } from '../../../../ir/plans/build.ts';
import type { Plan } from '../../../../ir/plans/plan.ts';
import { VARCHAR } from '../../../../ir/types.ts';
import type { ScopeField } from '../../names/scope.ts';
import type { Lambda } from '../../syntax/extensions.ts';
import { invalidQuery, unsupported } from '../../syntax/refusals.ts';
import type { ExpressionBinder } from '../binder.ts';

/** What a body wants computed beforehand becomes a variable of the loop. Nothing else can depend on an element. */
function assignSteps(loop: Loop, plan: Plan, base: Plan): void {
  if (plan === base) return;
  if (plan.kind !== 'compute') throw unsupported('a subquery or a window function in a lambda');
  assignSteps(loop, plan.input, base);
  for (const { column, expr } of plan.definitions) loop.assign(column, expr);
}

export function bindLambda({ parameters, body }: Lambda, binder: ExpressionBinder): LambdaArgument {
  if (new Set(parameters.map(foldName)).size < parameters.length)
    throw invalidQuery("a lambda's parameters must have different names");
  return {
    ...nullOf(VARCHAR),
    arity: parameters.length,
    inline(loop, values): Expr {
      const fields = values.map(
        (value, at): ScopeField => ({
          name: parameters[at],
          value: value.args.length === 0 ? value : loop.variable(parameters[at], value),
        }),
      );
      const inner = binder.inLambda(fields);
      const [result, base] = [inner.bind(body), singleRow()];
      assignSteps(loop, inner.steps.applyTo(base), base);
      return result;
    },
  };
}

import type { SelectStmt } from 'libpg-query';
import type { BindContext } from '../context.ts';
import { binderFor } from '../expressions/dispatch.ts';
import { LEVELS_PER_QUERY } from '../limits.ts';
import { scopeOf } from '../names/scope.ts';
import type { QueryOutput } from '../plans/output.ts';
import { bindSortKeys } from '../plans/sort-keys.ts';
import { refuseNode } from '../syntax/refusals.ts';
import { arrange, bindOrderKey } from './arrangement.ts';
import { sortItems } from './by-all.ts';
import { operandKey } from './operand-keys.ts';
import { bindSelect } from './select.ts';
import { bindSetOperation, isSetOperation } from './set-operations.ts';
import { bindValues } from './values.ts';
import { bindWith } from './with.ts';

/** Binds a SELECT, a VALUES list or a set operation, with its WITH, ORDER BY and LIMIT. */
export function bindQuery(select: SelectStmt, surrounding: BindContext): QueryOutput {
  if (select.intoClause) refuseNode('intoClause');
  // FOR UPDATE and FOR SHARE need nothing: a transaction that may write already keeps all other writers out.
  surrounding.nesting.countRound(select);
  surrounding.nesting.enter(LEVELS_PER_QUERY);
  const context = bindWith(select.withClause, surrounding);
  let output: QueryOutput;
  if (select.valuesLists) output = arrangeResult(bindValues(select.valuesLists, context), select, context);
  else if (isSetOperation(select)) output = arrangeResult(bindSetOperation(select, context), select, context);
  else output = bindSelect(select, context);
  surrounding.nesting.leave(LEVELS_PER_QUERY);
  return output;
}

/** Sorts and limits rows of which only the result's own columns can be named. */
function arrangeResult(output: QueryOutput, select: SelectStmt, context: BindContext): QueryOutput {
  const fields = output.names.map((name, i) => ({ name, value: output.values[i] }));
  const binder = binderFor(context, scopeOf({ name: undefined, fields }), 'the ORDER BY of a set operation or VALUES');
  const order = bindSortKeys(sortItems(select, fields), (node) =>
    bindOrderKey(operandKey(node, select, output.names), fields, output.values, binder),
  );
  return arrange({ ...output, plan: binder.steps.applyTo(output.plan) }, { order }, select, context);
}

import type { FuncCall, WindowDef } from 'libpg-query';
import type { Expr } from '../../../ir/expressions/expression.ts';
import type { FunctionEntry } from '../../../ir/functions/definition.ts';
import { resolved } from '../../../ir/functions/typing/casts.ts';
import { applyEntry } from '../../../ir/functions/typing/overloads.ts';
import { bindSortKeys } from '../plans/sort-keys.ts';
import { invalidQuery, unsupported } from '../syntax/refusals.ts';
import { filtered, stableWhere } from './aggregate-calls.ts';
import type { ExpressionBinder } from './binder.ts';
import { completeWindow } from './window-definitions.ts';
import { bindFrame } from './window-frames.ts';

export function bindWindowCall(entry: FunctionEntry, node: FuncCall, over: WindowDef, binder: ExpressionBinder): Expr {
  const [name] = entry.names;
  if (entry.kind === 'ordered') throw unsupported(`${name} as a window function`);
  if (entry.kind !== 'window' && entry.kind !== 'aggregate') throw invalidQuery(`${name} takes no OVER clause`);
  if (node.agg_distinct || node.agg_order)
    throw unsupported('DISTINCT or ORDER BY in the arguments of a window function');
  if (node.agg_filter && entry.kind === 'window')
    throw invalidQuery(`${name} is not an aggregate, so it takes no FILTER`);

  const window = completeWindow(over, binder.allowed('windows', `the window function ${name}`));
  const inner = binder.within('a window function', {
    grouping: binder.allows.grouping,
  });
  const condition = node.agg_filter && inner.steps.stable(inner.bindBoolean(node.agg_filter));
  const args = inner.bindAll(node.args).map((arg) => stableWhere(condition, arg, inner));
  const partitionBy = inner.bindAll(window.partitionClause).map(resolved);
  const orderBy = bindSortKeys(window.orderClause, (key) => resolved(inner.bind(key)));
  const partition = binder.steps.window(partitionBy, orderBy);
  const frame = () => bindFrame(window, partition, inner);
  if (entry.kind === 'window') return applyEntry(entry, args, { partition, frame });
  return applyEntry(entry, args, filtered(partition.over(...frame()), condition));
}

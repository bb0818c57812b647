import type { FuncCall, WindowDef } from 'libpg-query';
import { isNull, not } from '../../../../ir/expressions/build.ts';
import type { Expr } from '../../../../ir/expressions/expression.ts';
import { filtered } from '../../../../ir/functions/aggregate/accumulators.ts';
import { pickInOrder, pickRow, pickValue } from '../../../../ir/functions/aggregate/picks.ts';
import type { Accumulate, FunctionEntry } from '../../../../ir/functions/definition.ts';
import { resolved } from '../../../../ir/functions/typing/casts.ts';
import { constantOf, integerLiteral } from '../../../../ir/functions/typing/constants.ts';
import { applyEntry } from '../../../../ir/functions/typing/overloads.ts';
import { forward } from '../../../../ir/functions/window/navigation.ts';
import type { Span } from '../../../../ir/plans/window.ts';
import { orderedFrame, ReorderedFrame } from '../../plans/ordered-frames.ts';
import type { SortedPartition } from '../../plans/partition.ts';
import { bindSortKeys, nullsLast } from '../../plans/sort-keys.ts';
import type { Steps } from '../../plans/steps.ts';
import { invalidQuery, unsupported } from '../../syntax/refusals.ts';
import type { ExpressionBinder } from '../binder.ts';
import { applyOrdered, bindOperands, distinctValues, type Operands } from './aggregate-calls.ts';
import { completeWindow } from './window-definitions.ts';
import { bindOffsets, frameOf } from './window-frames.ts';

/** The window of one call. */
interface Over {
  readonly steps: Steps;
  readonly partition: SortedPartition;
  frame(): Span[];
}

const ZERO = integerLiteral(0);

export function bindWindowCall(
  entry: FunctionEntry,
  node: FuncCall,
  written: WindowDef,
  binder: ExpressionBinder,
): Expr {
  const [name] = entry.names;
  if (entry.kind !== 'window' && entry.kind !== 'aggregate' && entry.kind !== 'ordered')
    throw invalidQuery(`${name} takes no OVER clause`);
  if ((node.agg_filter || node.agg_distinct) && entry.kind === 'window')
    throw invalidQuery(`${name} is not an aggregate, so it takes no FILTER or DISTINCT`);
  if (node.agg_distinct && entry.kind === 'ordered') throw unsupported(`${name} with both DISTINCT and OVER`);

  const window = completeWindow(written, binder.allowed('windows', `the window function ${name}`));
  const inner = binder.within('a window function', {
    grouping: binder.allows.grouping,
  });
  const operands = bindOperands(entry, node, inner);
  const partitionBy = inner.bindAll(window.partitionClause).map((key) => inner.steps.stable(resolved(key)));
  const orderBy = bindSortKeys(window.orderClause, (key) => resolved(inner.bind(key)));
  const offsets = bindOffsets(window, inner);
  const { steps } = binder;
  const partition = steps.window(partitionBy, orderBy);
  const over = { steps, partition, frame: () => frameOf(window, partition, offsets) };
  if (entry.kind === 'window') return applyWindowFunction(entry, operands, node.ignoreNulls === true, over);
  if (entry.kind === 'aggregate')
    return applyEntry(entry, operands.args, overFrame(operands, node.agg_distinct === true, over));
  return applyOrdered(entry, node, operands, (descending) => orderedFrame(steps, partition, over.frame(), descending));
}

/** An accumulator needs the frame reordered only if it would notice a DISTINCT or an ORDER BY. */
function overFrame(operands: Operands, distinct: boolean, { steps, partition, frame }: Over): Accumulate {
  const { order, condition } = operands;
  const spans = frame();
  const plain = filtered(partition.over(...spans), condition);
  const keys = distinct
    ? [
        ...order,
        ...distinctValues(operands)
          .filter((value) => !constantOf(value))
          .map((value) => nullsLast(value)),
      ]
    : order;
  return (accumulator, ...args) => {
    if (order.length > 0 && accumulator.picks) return pickInOrder(accumulator.picks, args, order, plain);
    const notices = (distinct && !accumulator.ignoresRepeats) || (order.length > 0 && accumulator.observesOrder);
    if (!notices) return plain(accumulator, ...args);
    const reordered = new ReorderedFrame(
      steps,
      partition,
      spans,
      keys.length > 0 ? keys : [nullsLast(ZERO)],
      condition,
    );
    return reordered.accumulate(distinct)(accumulator, ...args);
  };
}

/** With IGNORE NULLS or an ORDER BY of its own, a function sees other rows, or another order, as its partition. */
function applyWindowFunction(
  entry: Extract<FunctionEntry, { kind: 'window' }>,
  operands: Operands,
  ignoresNulls: boolean,
  over: Over,
): Expr {
  const { args, order } = operands;
  const { steps, partition, frame } = over;
  if (!ignoresNulls && order.length === 0) return applyEntry(entry, args, { partition, frame });
  const end = /^(first|last)_value$/.exec(entry.names[0])?.[1];
  if ((end === 'first' || end === 'last') && args.length === 1) {
    return (ignoresNulls ? pickValue : pickRow)(end, resolved(args[0]), overFrame(operands, false, over));
  }
  if (entry.looksAt === 'partition' && order.length === 0 && args.length === 1) {
    // The nearest value on one side needs no ranks.
    const { row, size } = partition;
    const looksBack = entry.names[0] === 'lag';
    const side = looksBack ? { start: ZERO, end: row } : { start: forward(row, integerLiteral(1)), end: size };
    return pickValue(looksBack ? 'last' : 'first', resolved(args[0]), partition.over(side));
  }
  const isLeftOut = ignoresNulls && args.length > 0 ? isNull(resolved(args[0])) : undefined;
  const spans = entry.looksAt === 'partition' && order.length === 0 ? [{ start: ZERO, end: partition.size }] : frame();
  const { rows } = new ReorderedFrame(steps, partition, spans, order, isLeftOut && not(isLeftOut));
  return applyEntry(entry, args, { partition: rows, frame: () => [{ start: ZERO, end: rows.size }], isLeftOut });
}

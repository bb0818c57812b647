import type { Node, SelectStmt } from 'libpg-query';
import { compare } from '../../../ir/expressions/build.ts';
import { evaluate } from '../../../ir/expressions/evaluate.ts';
import { columnsIn } from '../../../ir/expressions/traverse.ts';
import { invalidArgument } from '../../../ir/functions/operation.ts';
import { convert } from '../../../ir/functions/typing/casts.ts';
import { integerLiteral } from '../../../ir/functions/typing/constants.ts';
import { filter } from '../../../ir/plans/build.ts';
import type { Plan, SortKey } from '../../../ir/plans/plan.ts';
import { BIGINT } from '../../../ir/types.ts';
import type { Context } from '../context.ts';
import { Site } from '../expressions/site.ts';
import { EMPTY_SCOPE } from '../names/scope.ts';
import { placeOf } from '../syntax/nodes.ts';
import { unsupported } from '../syntax/refusals.ts';
import { SortedPartition } from '../windows/partition.ts';
import { comparableKeys } from './sort-keys.ts';

/** The number in LIMIT or OFFSET. NULL is the same as no clause. */
function bindCount(node: Node | undefined, clause: string, context: Context): number | undefined {
  if (!node) return undefined;
  return context.text.at(placeOf(node), () => {
    const value = convert(new Site(context, EMPTY_SCOPE, clause).bind(node), BIGINT);
    if (columnsIn([value]).size > 0) throw unsupported(`a column or a subquery in ${clause}`);
    const count = evaluate(value);
    if (Number(count) < 0) throw invalidArgument(`${clause} must not be negative`);
    return count === null ? undefined : Math.min(Number(count), Number.MAX_SAFE_INTEGER);
  });
}

export function sortAndLimit(rows: Plan, order: readonly SortKey[], select: SelectStmt, context: Context): Plan {
  const offset = bindCount(select.limitOffset, 'OFFSET', context) ?? 0;
  let count = bindCount(select.limitCount, 'LIMIT', context);
  let input = rows;
  if (select.limitOption === 'LIMIT_OPTION_WITH_TIES' && count) {
    const ranked = new SortedPartition([], order);
    input = filter(ranked.applyTo(input), [compare('<', ranked.peerStart, integerLiteral(offset + count))]);
    count = undefined;
  }
  const keys = comparableKeys(order.filter(({ expr }) => expr.kind !== 'literal'));
  if (keys.length > 0) input = { kind: 'sort', input, keys };
  return offset === 0 && count === undefined ? input : { kind: 'limit', input, offset, count };
}

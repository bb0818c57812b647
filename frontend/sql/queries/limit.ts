import type { Node, SelectStmt } from 'libpg-query';
import { invalidArgument } from '../../../ir/errors.ts';
import { and, call, coalesce, compare, exactLiteral, isNull, literal, or } from '../../../ir/expressions/build.ts';
import { evaluate } from '../../../ir/expressions/evaluate.ts';
import type { Expr, Literal } from '../../../ir/expressions/expression.ts';
import { columnsIn, isVolatile } from '../../../ir/expressions/traverse.ts';
import { operation } from '../../../ir/functions/operation.ts';
import { convert } from '../../../ir/functions/typing/casts.ts';
import { doubleLiteral, nullOf, textLiteral } from '../../../ir/functions/typing/constants.ts';
import { backward } from '../../../ir/functions/window/navigation.ts';
import { filter } from '../../../ir/plans/build.ts';
import type { Limit, Plan, SortKey } from '../../../ir/plans/plan.ts';
import { DOUBLE } from '../../../ir/types/sql-type.ts';
import { BIGINT } from '../../../ir/types.ts';
import type { BindContext } from '../context.ts';
import type { ExpressionBinder } from '../expressions/binder.ts';
import { applyFunction } from '../expressions/calls/calls.ts';
import { binderFor } from '../expressions/dispatch.ts';
import { EMPTY_SCOPE } from '../names/scope.ts';
import { SortedPartition } from '../plans/partition.ts';
import { comparableKeys, nullsLast } from '../plans/sort-keys.ts';
import type { Steps } from '../plans/steps.ts';
import { placeOf, present } from '../syntax/nodes.ts';
import { unsupported } from '../syntax/refusals.ts';

const ROW_COUNT = operation('row_count', (count: bigint, clause: string) => {
  if (count < 0n) throw invalidArgument(`${clause} must not be negative`);
  return count;
});

const PERCENTAGE = operation('percentage', (percent: number) => {
  if (percent >= 0 && percent <= 100) return percent;
  throw invalidArgument('the percentage of a LIMIT must be from 0 to 100');
});

function bindPercent(node: Node, binder: ExpressionBinder): Expr {
  const percent = call(PERCENTAGE, DOUBLE, convert(binder.bind(node), DOUBLE));
  if (isVolatile(percent)) throw unsupported('a volatile function in LIMIT, outside a subquery,');
  return percent;
}

/** An OFFSET or a LIMIT as a BIGINT. NULL is the same as no clause. */
function bindCount(node: Node | undefined, binder: ExpressionBinder): Expr {
  if (!node) return nullOf(BIGINT);
  return binder.context.text.at(placeOf(node), () => {
    const count = call(ROW_COUNT, BIGINT, convert(binder.bind(node), BIGINT), textLiteral(binder.clause));
    if (isVolatile(count)) throw unsupported(`a volatile function in ${binder.clause}, outside a subquery,`);
    return columnsIn([count]).size > 0 ? count : literal(BIGINT, evaluate(count));
  });
}

const numberIn = ({ value }: Literal): number | undefined =>
  value === null ? undefined : Math.min(Number(value), Number.MAX_SAFE_INTEGER);

/** Applies ORDER BY, OFFSET and LIMIT. */
export function sortAndLimit(rows: Plan, order: readonly SortKey[], select: SelectStmt, context: BindContext): Plan {
  const binder = binderFor(context, EMPTY_SCOPE, 'LIMIT');
  const [offset, count] = [
    bindCount(select.limitOffset, binder.within('OFFSET', {})),
    select.limitsByPercent ? undefined : bindCount(select.limitCount, binder),
  ];
  const keys = order.filter(({ expr }) => expr.kind !== 'literal');
  const withTies = select.limitOption === 'LIMIT_OPTION_WITH_TIES';
  if (!count) {
    const percent = bindPercent(present(select.limitCount), binder);
    const share = (size: Expr) =>
      convert(
        applyFunction(
          'floor',
          [applyFunction('/', [applyFunction('*', [percent, size], binder), doubleLiteral(100)], binder)],
          binder,
        ),
        BIGINT,
      );
    return byNumbering(rows, keys, offset, share, false, binder.steps);
  }
  if (withTies || offset.kind !== 'literal' || count.kind !== 'literal') {
    return byNumbering(rows, keys, offset, () => count, withTies, binder.steps);
  }
  const input: Plan = keys.length > 0 ? { kind: 'sort', input: rows, keys: comparableKeys(keys) } : rows;
  const limit: Limit = { kind: 'limit', input, offset: numberIn(offset) ?? 0, count: numberIn(count) };
  return limit.offset === 0 && limit.count === undefined ? input : limit;
}

/** A limit node knows its counts before it runs. Where ties, percentages or subqueries decide them, a window numbers the rows. */
function byNumbering(
  rows: Plan,
  keys: readonly SortKey[],
  skipped: Expr,
  countOf: (size: Expr) => Expr,
  withTies: boolean,
  steps: Steps,
): Plan {
  const zero = exactLiteral(BIGINT, 0);
  const numbered = new SortedPartition([], keys);
  const [offset, count] = [coalesce([skipped, zero]), countOf(numbered.size)];
  const position = backward(withTies ? numbered.peerStart : numbered.row, offset);
  const isCounted = and([compare('>', count, zero), compare('<', position, count)]);
  const input = filter(steps.applyTo(numbered.applyTo(rows)), [
    compare('>=', numbered.row, offset),
    or([isNull(count), isCounted]),
  ]);
  return { kind: 'sort', input, keys: [nullsLast(numbered.row)] };
}

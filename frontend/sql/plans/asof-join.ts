import { and, compare, isNull, not, onlyIf, ref, TRUE } from '../../../ir/expressions/build.ts';
import { MIRRORED } from '../../../ir/expressions/evaluate.ts';
import type { ComparisonOperator, Expr } from '../../../ir/expressions/expression.ts';
import { columnsIn, conjuncts } from '../../../ir/expressions/traverse.ts';
import { compute, filter, join, readShared, windowPositions } from '../../../ir/plans/build.ts';
import type { AsofJoin, Plan } from '../../../ir/plans/plan.ts';
import { columnRenamer, copyRelation } from '../../../ir/plans/rename.ts';
import { outputColumns, outputSet } from '../../../ir/plans/traverse.ts';
import { BOOLEAN } from '../../../ir/types.ts';
import { invalidQuery } from '../syntax/refusals.ts';

export type AsofType = 'inner' | 'left' | 'semi' | 'anti';

/** A comparison of a value of each side. */
interface Pair {
  readonly operator: ComparisonOperator;
  readonly left: Expr;
  readonly right: Expr;
}

const isInequality = (pair: Pair): pair is Pair & Pick<AsofJoin, 'operator'> => /^[<>]=?$/.test(pair.operator);

/**
 * Pairs each left row with the nearest right row by the condition's one inequality, among those that meet its
 * equalities and its terms on one side. Any other term is a test of that pair.
 */
export function asofJoin(type: AsofType, left: Plan, right: Plan, condition: Expr): Plan {
  const reads = (side: Plan, expr: Expr) => [...columnsIn([expr])].some((column) => outputSet(side).has(column));
  const pairs: Pair[] = [];
  const [ofLeft, ofRight, ofBoth]: Expr[][] = [[], [], []];
  for (const term of conjuncts(condition)) {
    const [a, b] = term.args;
    if (!reads(right, term)) ofLeft.push(term);
    else if (!reads(left, term)) ofRight.push(term);
    else if (term.kind !== 'compare' || term.operator === '<>') ofBoth.push(term);
    else if (!reads(right, a) && !reads(left, b)) pairs.push({ operator: term.operator, left: a, right: b });
    else if (!reads(left, a) && !reads(right, b)) pairs.push({ operator: MIRRORED[term.operator], left: b, right: a });
    else ofBoth.push(term);
  }
  const [nearest, ...others] = pairs.filter(isInequality);
  if (!nearest || others.length > 0) throw invalidQuery('an ASOF JOIN needs exactly one inequality between its sides');
  if (ofBoth.length > 0 && type === 'left') return paddedUnlessPassing(left, right, condition, ofBoth);
  const equal = pairs.filter((pair) => pair !== nearest);
  const present = pairs.filter(({ operator }) => operator !== 'same').map((pair) => not(isNull(pair.right)));
  const mark = { name: 'found', type: BOOLEAN };
  const joined: AsofJoin = {
    kind: 'asof',
    left,
    right: filter(right, [...ofRight, ...present]),
    leftKeys: [...equal.map((pair) => pair.left), ofLeft.length > 0 ? onlyIf(and(ofLeft), nearest.left) : nearest.left],
    rightKeys: [...equal, nearest].map((pair) => pair.right),
    operator: nearest.operator,
    mark,
  };
  if (type === 'left') return joined;
  const isPaired = and([ref(mark), ...ofBoth]);
  return filter(joined, [type === 'anti' ? not(compare('same', isPaired, TRUE)) : isPaired]);
}

/** A left join whose nearest row may fail a test. It joins a copy of the right side, which the true columns then show or hide. */
function paddedUnlessPassing(left: Plan, right: Plan, condition: Expr, tests: readonly Expr[]): Plan {
  const columns = outputColumns(right);
  const copy = copyRelation({ plan: right, columns });
  const rebound = columnRenamer(columns, copy.columns);
  const nearest = and(conjuncts(condition).filter((term) => !tests.includes(term)));
  const passes = rebound(and(tests));
  return compute(
    asofJoin('left', left, copy.plan, rebound(nearest)),
    columns.map((column, at) => ({ column, expr: onlyIf(passes, ref(copy.columns[at])) })),
  );
}

/** As a left or an inner join, and then the right rows that no left row has chosen. */
export function asofKeepingRight(type: 'right' | 'full', left: Plan, right: Plan, condition: Expr): Plan {
  const positions = windowPositions();
  const numbered: Plan = { kind: 'window', input: right, partitionBy: [], orderBy: [], positions, calls: [] };
  const columns = [positions.row, ...outputColumns(right)];
  const source = copyRelation({ plan: numbered, columns });
  const [searched, kept] = [readShared('numbered', source), readShared('numbered', source)];
  const rebound = columnRenamer(columns, searched.columns)(condition);
  const chosen = asofJoin(type === 'full' ? 'left' : 'inner', left, searched.plan, rebound);
  const all = compute(
    kept.plan,
    columns.map((column, at) => ({ column, expr: ref(kept.columns[at]) })),
  );
  const isChosen = [compare('=', ref(positions.row), ref(searched.columns[0]))];
  return join(type === 'full' ? 'full' : 'left', all, chosen, isChosen);
}

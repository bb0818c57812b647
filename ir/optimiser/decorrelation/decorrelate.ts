import { and, call, compare, onlyIf, ref, TRUE } from '../../expressions/build.ts';
import { canFail } from '../../expressions/domain.ts';
import type { Column } from '../../expressions/expression.ts';
import { columnsIn, conjuncts, isModest, substitute } from '../../expressions/traverse.ts';
import { operation, TOTAL } from '../../functions/operation.ts';
import { doubleLiteral } from '../../functions/typing/constants.ts';
import { compute, definitionOf, filter, join, numberedRows, readShared, restated } from '../../plans/build.ts';
import { ascending } from '../../plans/ordering.ts';
import type { Definition, Join, Plan, Relation } from '../../plans/plan.ts';
import { dependenciesOf, hasVolatile, isSingleRow } from '../../plans/properties.ts';
import { columnRenamer } from '../../plans/rename.ts';
import { mapInputs, rewriteNodes } from '../../plans/rewrite.ts';
import { definedColumns, expressionsOf, keepsRight, nodesOf, outputColumns, outputSet } from '../../plans/traverse.ts';
import { BOOLEAN, familyOf, isNested } from '../../types.ts';
import { isHarmless, readsAny, splitMovable } from '../filters/predicates.ts';
import { growthCheck } from '../growth.ts';
import { share } from '../subplans/sharing.ts';
import { DomainPushDown, sameValues } from './domain.ts';
import { splitOffEmptyCase } from './empty-groups.ts';
import { byPadding } from './outer-unnest.ts';
import { pullUp } from './pull-up.ts';
import { byNumbering } from './top-rows.ts';

/**
 * Subquery decorrelation: makes the right input of every join independent of the left, innermost joins first. It tries
 * the cheap routes before the one that always works. The very same plan comes back if nothing was correlated.
 */
export function decorrelate(root: Plan): Plan {
  const checkGrowth = growthCheck(root, 'the correlated subqueries within each other');
  return rewriteNodes(root, (node) => {
    if (node.kind !== 'join') return node;
    if (dependenciesOf(node.right).size > 0) checkGrowth(node.right);
    return decorrelateJoin(node);
  });
}

function decorrelateJoin(plan: Join): Plan {
  const dependencies = dependenciesOf(plan.right);
  const outer = dependencies.size === 0 ? [] : outputColumns(plan.left).filter((column) => dependencies.has(column));
  if (outer.length === 0) return plan;
  const right = computedAfterLimit(plan.right, new Set(outer));
  if (right) return decorrelateJoin({ ...plan, right });
  return (
    byPeeling(plan) ??
    byPadding(plan) ??
    byPullingUp(plan, outer) ??
    byNumbering(plan, new Set(outer)) ??
    byDomain(plan, outer)
  );
}

/** Moves the results that read outer columns above ORDER BY and LIMIT, which then depend on fewer of them. */
function computedAfterLimit(limit: Plan, outer: ReadonlySet<Column>): Plan | undefined {
  if (limit.kind !== 'limit') return undefined;
  const sort = limit.input.kind === 'sort' ? limit.input : undefined;
  const computed = sort?.input ?? limit.input;
  if (computed.kind !== 'compute') return undefined;
  const sorted = columnsIn(sort ? expressionsOf(sort) : []);
  const late = computed.definitions.filter(
    ({ column, expr }) => !sorted.has(column) && (readsAny(expr, outer) || canFail(expr)),
  );
  if (late.length === 0) return undefined;
  const input = compute(
    computed.input,
    computed.definitions.filter((definition) => !late.includes(definition)),
  );
  return compute({ ...limit, input: sort ? { ...sort, input } : input }, late);
}

/** Moves the top node of the right input out of the join's way, if it can go. */
function byPeeling(plan: Join): Plan | undefined {
  const { type, left, right, condition } = plan;
  const terms = conjuncts(condition);
  if (type === 'inner' || (type === 'left' && terms.length === 0 && isSingleRow(right))) {
    // No row is padded, so a node that works row by row can as well run after the join.
    if (right.kind === 'filter' || right.kind === 'compute' || right.kind === 'series') {
      return filter(
        mapInputs(right, (input) => decorrelateJoin(join('inner', left, input, []))),
        terms,
      );
    }
    if (right.kind === 'aggregate' && right.keys.length === 0) {
      const { grouped, defaults } = splitOffEmptyCase(right);
      return filter(compute(decorrelateJoin(join('left', left, grouped, [])), defaults), terms);
    }
  } else if (type === 'left') {
    // The results are computed after the join, for the rows that it has not padded.
    const isLate = right.kind === 'compute' && right.input.kind === 'limit' && !hasVolatile(right);
    if (
      isLate &&
      right.definitions.some(({ expr }) => expr.kind !== 'literal') &&
      !readsAny(condition, new Set(definedColumns(right)))
    ) {
      const present = definitionOf(TRUE, 'present');
      const results = right.definitions.map(({ column, expr }) => ({
        column,
        expr: onlyIf(ref(present.column), expr),
      }));
      return compute(decorrelateJoin({ ...plan, right: compute(right.input, [present]) }), results);
    }
  } else if (!keepsRight(plan)) {
    // The join only asks whether there is a match.
    if (right.kind === 'compute' && right.definitions.every(({ expr }) => isHarmless(expr))) {
      const definition = (column: Column) => right.definitions.find((known) => known.column === column)?.expr;
      const spelledOut = substitute(condition, definition);
      if (isModest(spelledOut, condition))
        return decorrelateJoin({ ...plan, right: right.input, condition: spelledOut });
    }
    const keepsARow = right.kind === 'sort' || (right.kind === 'limit' && right.offset === 0 && right.count !== 0);
    if (keepsARow && !readsAny(condition, outputSet(right))) return decorrelateJoin({ ...plan, right: right.input });
  }
  return undefined;
}

/** Moves the predicates that read outer columns into the join's condition, if nothing else reads them. */
function byPullingUp(plan: Join, outer: readonly Column[]): Plan | undefined {
  const pulled = pullUp(plan.right, new Set(outer));
  if (!pulled) return undefined;
  const { moved: guards, kept } = leftOnlyTerms(plan);
  return { ...plan, right: pulled.plan, condition: and([...guards, ...pulled.predicates, ...kept]) };
}

/** The terms of the condition that say for which left rows the right input is needed at all, and the others. */
const leftOnlyTerms = ({ condition, right }: Join) =>
  splitMovable(conjuncts(condition), (term) => !readsAny(term, outputSet(right)));

/** Equal to 0, so grouping alone would hand a subquery that prints its operand the wrong one of the two. */
const IS_NEGATIVE_ZERO = operation('is_negative_zero', (value: number) => Number(Object.is(value, -0)), TOTAL);

function signOfZero(column: Column): Definition {
  const isZero = compare('=', ref(column), doubleLiteral(0));
  return definitionOf(onlyIf(isZero, call(IS_NEGATIVE_ZERO, BOOLEAN, ref(column))), 'sign');
}

/** The route that always works: runs the right input once, for all the different values of the columns that it reads. */
function byDomain(plan: Join, read: readonly Column[]): Plan {
  const signs = read.filter(({ type }) => familyOf(type) === 'float').map(signOfZero);
  const outer = [...read, ...signs.map(({ column }) => column)];
  const left = share('outer', compute(plan.left, signs));
  const again = readShared(left.name, left.source);
  const adapt = columnRenamer(left.columns, again.columns);
  const input = filter(again.plan, leftOnlyTerms(plan).moved.map(adapt));
  const keys = outer.map(restated).map(({ column, expr }) => ({ column, expr: adapt(expr) }));
  const distinct: Plan = { kind: 'aggregate', input, keys, aggregations: [] };
  const domain = { plan: distinct, columns: keys.map(({ column }) => column) };
  if (mayRepeatLongValues(plan.right, read)) return byNumberedDomain({ ...plan, left }, outer, domain);
  const right = new DomainPushDown(outer, domain).into(plan.right);
  return { ...plan, left, right: right.plan, condition: and([...sameValues(outer, right.columns), plan.condition]) };
}

const mayRepeatLongValues = (right: Plan, read: readonly Column[]): boolean =>
  read.some(({ type }) => isNested(type) || familyOf(type) === 'text') &&
  [...nodesOf(right)].some((node) => node.kind === 'series' && dependenciesOf(node).size > 0);

/**
 * To hash and store a list once for each of its elements would take quadratic time and memory. So the combinations are
 * numbered, and joined and grouped by their numbers. These follow the values' order, which every reader agrees on.
 */
function byNumberedDomain(plan: Join, outer: readonly Column[], { plan: input, columns }: Relation): Plan {
  const numbered = numberedRows(input, columns.map(ref).map(ascending));
  const domain = { plan: numbered, columns: [numbered.positions.row, ...columns] };
  const own = readShared('domain', domain);
  const [number, ...values] = own.columns;
  const left = join('left', plan.left, own.plan, sameValues(outer, values));
  const right = new DomainPushDown([number, ...outer], domain, 1).into(plan.right);
  const condition = and([compare('=', ref(number), ref(right.columns[0])), plan.condition]);
  return { ...plan, left, right: right.plan, condition };
}

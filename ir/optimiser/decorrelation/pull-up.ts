import { and, compare, ref } from '../../expressions/build.ts';
import type { Column, Expr } from '../../expressions/expression.ts';
import { conjuncts } from '../../expressions/traverse.ts';
import { definitionOf, filter } from '../../plans/build.ts';
import type { AggregateNode, Join, Plan } from '../../plans/plan.ts';
import { dependenciesOf } from '../../plans/properties.ts';
import { expressionsOf, outputSet } from '../../plans/traverse.ts';
import { isHarmless, readsAny, splitMovable } from '../filters/predicates.ts';
import { asKey } from '../joins/condition.ts';

/** An independent plan, and the predicates that pick from it the rows for one row of the outer query. */
interface Pulled {
  readonly plan: Plan;
  readonly predicates: readonly Expr[];
}

/**
 * Lifts the predicates that read `outer` columns out of a subquery, if nothing else reads them. The nodes on the way
 * then see more rows than they did, so their expressions must be harmless.
 */
export function pullUp(plan: Plan, outer: ReadonlySet<Column>): Pulled | undefined {
  const dependencies = dependenciesOf(plan);
  if (![...outer].some((column) => dependencies.has(column))) return { plan, predicates: [] };
  if (plan.kind === 'join') return pullFromJoin(plan, outer);
  if (plan.kind !== 'filter' && plan.kind !== 'compute' && plan.kind !== 'sort' && plan.kind !== 'aggregate') {
    return undefined;
  }
  const input = pullUp(plan.input, outer);
  if (!input) return undefined;
  if (plan.kind === 'filter') {
    const { staying, predicates } = liftTerms(plan.condition, input.predicates, outer);
    return { plan: filter(input.plan, staying), predicates };
  }
  if (!canBePassed(plan, outer)) return undefined;
  if (plan.kind === 'aggregate') return groupByPredicates(plan, input, outer);
  return { plan: { ...plan, input: input.plan }, predicates: input.predicates };
}

const canBePassed = (plan: Plan, outer: ReadonlySet<Column>): boolean =>
  expressionsOf(plan).every((expr) => isHarmless(expr) && !readsAny(expr, outer));

/** Adds to the predicates lifted so far the terms that read outer columns, and those that they may guard. */
function liftTerms(condition: Expr, lifted: readonly Expr[], outer: ReadonlySet<Column>) {
  const { moved, kept } = splitMovable(conjuncts(condition), (term) => !readsAny(term, outer), lifted.length > 0);
  return { staying: moved, predicates: [...lifted, ...kept] };
}

function pullFromJoin(join: Join, outer: ReadonlySet<Column>): Pulled | undefined {
  const [left, right] = [pullUp(join.left, outer), pullUp(join.right, outer)];
  if (!left || !right || join.type === 'full') return undefined;
  const plan = { ...join, left: left.plan, right: right.plan };
  if (join.type !== 'inner') {
    return right.predicates.length === 0 && canBePassed(join, outer) ? { ...left, plan } : undefined;
  }
  const { staying, predicates } = liftTerms(join.condition, [...left.predicates, ...right.predicates], outer);
  return { plan: { ...plan, condition: and(staying) }, predicates };
}

/** An equality with an outer value picks whole groups, once its inner operand is one of the keys. */
function groupByPredicates(aggregate: AggregateNode, input: Pulled, outer: ReadonlySet<Column>): Pulled | undefined {
  if (aggregate.keys.length === 0) return undefined;
  const keys = [...aggregate.keys];
  const predicates: Expr[] = [];
  for (const predicate of input.predicates) {
    if (!readsAny(predicate, outputSet(input.plan))) {
      predicates.push(predicate);
      continue;
    }
    const key = asKey(predicate, (column) => outer.has(column));
    if (!key || !isHarmless(key.right)) return undefined;
    const definition = definitionOf(key.right, 'key');
    keys.push(definition);
    predicates.push(compare(key.operator, key.left, ref(definition.column)));
  }
  return { plan: { ...aggregate, input: input.plan, keys }, predicates };
}

import { and, ref } from '../../expressions/build.ts';
import type { Column, Expr } from '../../expressions/expression.ts';
import { simplify } from '../../expressions/simplify.ts';
import { isModest, isVolatile, substitute } from '../../expressions/traverse.ts';
import { filter } from '../../plans/build.ts';
import type { Definition, Join, Plan, Union } from '../../plans/plan.ts';
import { mapInputs } from '../../plans/rewrite.ts';
import { definedColumns, outputSet } from '../../plans/traverse.ts';
import { factoredTerms } from './disjunctions.ts';
import { routeThroughJoin } from './join-routing.ts';
import { narrowedJoin } from './join-types.ts';
import { columnsOf, splitMovable, withoutRepeats } from './predicates.ts';
import { pushIntoSources } from './shared-sources.ts';

/** Predicate pushdown: moves each as close to the scans as it can go. Columns of an outer query count as constants. */
export const pushDownFilters = (root: Plan): Plan => pushIntoSources(root, (tree, wanted) => push(tree, wanted, []));

/**
 * The plan's rows that pass `predicates`, which run in their order. The conditions in `awaiting` stay in joins further
 * up, but tell an outer join that its padded rows are of no use.
 */
function push(plan: Plan, predicates: readonly Expr[], awaiting: readonly Expr[]): Plan {
  switch (plan.kind) {
    case 'filter':
      return push(plan.input, [...factoredTerms(plan.condition), ...predicates], awaiting);
    case 'join':
      return pushIntoJoin(plan, predicates, awaiting);
    case 'asof': {
      // A filter on the right would change which row is the nearest.
      const readsLeft = (term: Expr) => columnsOf(term).every((column) => outputSet(plan.left).has(column));
      const { moved, kept } = splitMovable(predicates, readsLeft, true);
      return filter({ ...plan, left: push(plan.left, moved, []), right: push(plan.right, [], []) }, kept);
    }
    case 'compute':
      return pushThrough(plan, predicates, plan.definitions, (column) => outputSet(plan.input).has(column), awaiting);
    case 'sort':
      return { ...plan, input: push(plan.input, predicates, awaiting) };
    case 'series': {
      const { moved, kept } = splitMovable(
        predicates,
        (term) => !columnsOf(term).some((column) => definedColumns(plan).includes(column)),
        true,
      );
      return filter({ ...plan, input: push(plan.input, moved, awaiting) }, kept);
    }
    case 'window': {
      const isPartitionKey = (column: Column) =>
        plan.partitionBy.some((key) => key.kind === 'column' && key.column === column);
      return pushThrough(plan, predicates, [], isPartitionKey, []);
    }
    case 'aggregate':
      // With no keys there is a row even if no input row passes.
      if (plan.keys.length > 0) return pushThrough(plan, predicates, plan.keys, () => false, []);
      break;
    case 'union':
      return pushIntoUnion(plan, predicates);
  }
  return filter(
    mapInputs(plan, (input) => push(input, [], [])),
    withoutRepeats(predicates),
  );
}

/** A predicate in terms of the columns that the definitions read. */
function spelledOut(predicate: Expr, definitions: ReadonlyMap<Column, Expr>): Expr {
  const isDefined = columnsOf(predicate).some((column) => definitions.has(column));
  return isDefined ? substitute(predicate, (column) => definitions.get(column)) : predicate;
}

const termsOf = (predicates: readonly Expr[]): readonly Expr[] =>
  predicates.flatMap((predicate) => factoredTerms(simplify(predicate)));

/** Moves below a node the predicates whose columns it defines by `definitions`, `passes` on, or does not know. */
function pushThrough(
  plan: Plan,
  predicates: readonly Expr[],
  definitions: readonly Definition[],
  passes: (column: Column) => boolean,
  awaiting: readonly Expr[],
): Plan {
  const known = new Map(definitions.filter(({ expr }) => !isVolatile(expr)).map(({ column, expr }) => [column, expr]));
  const fits = (predicate: Expr) =>
    columnsOf(predicate).every((column) => known.has(column) || passes(column) || !outputSet(plan).has(column)) &&
    isModest(spelledOut(predicate, known), predicate);
  const below = (terms: readonly Expr[]) => termsOf(terms.map((term) => spelledOut(term, known)));
  const { moved, kept } = splitMovable(predicates, fits);
  return filter(
    mapInputs(plan, (input) => push(input, below(moved), below(awaiting.filter(fits)))),
    kept,
  );
}

function pushIntoUnion(union: Union, predicates: readonly Expr[]): Plan {
  const inputs = union.inputs.map(({ plan, columns }) => {
    const known = new Map(union.columns.map((column, i) => [column, ref(columns[i])]));
    return { plan: push(plan, termsOf(predicates.map((term) => spelledOut(term, known))), []), columns };
  });
  return { ...union, inputs };
}

function pushIntoJoin(join: Join, predicates: readonly Expr[], awaiting: readonly Expr[]): Plan {
  const { type } = join;
  const narrowed = type === 'inner' ? undefined : narrowedJoin(join, [...predicates, ...awaiting]);
  if (narrowed) return push(narrowed, predicates, awaiting);

  const { left, right, condition, above } = routeThroughJoin(join, predicates);
  // Only an inner join is sure to hand the rows of its right input, as they are, to the conditions further up.
  const fromAbove = [...above, ...awaiting];
  const awaitsLeft = type === 'inner' || type === 'semi' ? [...condition, ...fromAbove] : fromAbove;
  const awaitsRight = type === 'inner' ? awaitsLeft : condition;
  const pushed: Join = {
    ...join,
    left: push(join.left, left, type === 'full' ? [] : awaitsLeft),
    right: push(join.right, right, type === 'full' ? [] : awaitsRight),
    condition: and(condition),
  };
  return filter(pushed, above);
}

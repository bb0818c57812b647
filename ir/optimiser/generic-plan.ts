import type { Expr, Literal } from '../expressions/expression.ts';
import { isTraced, type ParameterTrace } from '../expressions/parameter-trace.ts';
import { withoutConversion } from '../expressions/simplify.ts';
import { TracedPaths } from '../expressions/traced-paths.ts';
import { conjuncts } from '../expressions/traverse.ts';
import type { Plan, Query } from '../plans/plan.ts';
import { nodesOf } from '../plans/traverse.ts';
import { estimateRows, profileOf } from './estimates/cardinality.ts';
import { profileOfExpr } from './estimates/profile.ts';

/** A plan is not used for values that make a filter or a join yield this many times more rows, or fewer. */
const MAX_DRIFT = 3;

const offersChoices = ({ kind }: Plan): boolean => kind !== 'scan' && kind !== 'filter' && kind !== 'compute';

/** What a query was made from. */
export interface PlanInstance {
  readonly generic: GenericPlan;
  /** What has taken the place of each of the plan's traced literals, in an order that is always the same. */
  readonly literals: ReadonlyMap<object, Literal>;
}

const instances = new WeakMap<Query, PlanInstance>();

export const instanceOf = (query: Query): PlanInstance | undefined => instances.get(query);

/** An optimised query that serves all values of its parameters that fit its trace, and that keep its estimates. */
export class GenericPlan {
  readonly #paths: TracedPaths;
  readonly #estimates: readonly (readonly [Plan, number])[];

  constructor(
    private readonly query: Query,
    readonly trace: ParameterTrace,
  ) {
    this.#paths = new TracedPaths(query);
    const nodes = [...nodesOf(query.plan)];
    this.#estimates = (nodes.some(offersChoices) ? nodes : [])
      .filter((node) => 'condition' in node && this.#paths.leadsToLiteral(node.condition) && !findsOneRow(node))
      .map((node) => [node, estimateRows(node)]);
    trace.seal();
  }

  /** The query with plain literals, unless it would be wrong or slow for these parameters. */
  instantiate(parameters: readonly unknown[], heedsEstimates = true): Query | undefined {
    const literals = this.trace.replay(parameters);
    if (!literals) return undefined;
    const copyOf = this.#paths.copyWith(literals);
    const drifts = ([node, rows]: readonly [Plan, number]) =>
      Math.abs(Math.log((estimateRows(copyOf(node)) + 1) / (rows + 1))) > Math.log(MAX_DRIFT);
    if (heedsEstimates && this.#estimates.some(drifts)) return undefined;
    const query = copyOf(this.query);
    if (query !== this.query) instances.set(query, { generic: this, literals });
    return query;
  }

  /** The query with any literals in the place of the traced ones. */
  with(literals: ReadonlyMap<object, Literal>): Query {
    return this.#paths.copyWith(literals)(this.query);
  }
}

/** A filter on a unique column's value yields as many rows whatever its parameters are. */
function findsOneRow(node: Plan): boolean {
  if (node.kind !== 'filter') return false;
  const isKey = (operand: Expr) => profileOfExpr(withoutConversion(operand), profileOf(node.input)).unique;
  return conjuncts(node.condition).some(
    (term) => term.kind === 'compare' && term.operator === '=' && isTraced(term.args[1]) && isKey(term.args[0]),
  );
}

import type { Literal } from '../expressions/expression.ts';
import { isTraced, type ParameterTrace } from '../expressions/parameter-trace.ts';
import type { Plan, Query } from '../plans/plan.ts';
import { nodesOf } from '../plans/traverse.ts';
import { estimateRows } from './cardinality.ts';

/** A plan is not used for values that make a filter or a join yield this many times more rows, or fewer. */
const MAX_DRIFT = 3;

/** These fields of a plan's nodes hold no expression. */
const OPAQUE_FIELDS = new Set(['table', 'type', 'column', 'operation', 'rows', 'domain']);

const offersChoices = ({ kind }: Plan): boolean => kind !== 'scan' && kind !== 'filter' && kind !== 'compute';

/** An optimised query that serves all values of its parameters that fit its trace, and that keep its estimates. */
export class GenericPlan {
  /** For each object from which a traced literal can be reached, the fields that lead there. Children come first. */
  readonly #paths = new Map<object, readonly string[]>();
  readonly #estimates: readonly (readonly [Plan, number])[];

  constructor(
    private readonly query: Query,
    readonly trace: ParameterTrace,
  ) {
    this.#findPaths(query, new Set());
    const nodes = [...nodesOf(query.plan)];
    this.#estimates = (nodes.some(offersChoices) ? nodes : [])
      .filter((node) => 'condition' in node && (this.#paths.has(node.condition) || isTraced(node.condition)))
      .map((node) => [node, estimateRows(node)]);
    trace.seal();
  }

  /** The query with plain literals, unless it would be wrong or slow for these parameters. */
  instantiate(parameters: readonly unknown[], heedsEstimates = true): Query | undefined {
    const copies: Map<object, Literal | object> | undefined = this.trace.replay(parameters);
    if (!copies) return undefined;
    for (const [original, fields] of this.#paths) {
      const copy = Array.isArray(original) ? [...original] : { ...original };
      for (const field of fields) Reflect.set(copy, field, copies.get(Reflect.get(original, field)));
      copies.set(original, copy);
    }
    const drifts = ([node, rows]: readonly [Plan, number]) =>
      Math.abs(Math.log((estimateRows(copies.get(node) as Plan) + 1) / (rows + 1))) > Math.log(MAX_DRIFT);
    if (heedsEstimates && this.#estimates.some(drifts)) return undefined;
    return (copies.get(this.query) as Query | undefined) ?? this.query;
  }

  /** Walks plain data, so that it need not know each kind of node. */
  #findPaths(value: unknown, seen: Set<object>): boolean {
    if (typeof value !== 'object' || value === null) return false;
    if (isTraced(value)) return true;
    if (!seen.has(value) && (Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype)) {
      seen.add(value);
      const leading = Object.entries(value).filter(
        ([field, inner]) => !OPAQUE_FIELDS.has(field) && this.#findPaths(inner, seen),
      );
      if (leading.length > 0)
        this.#paths.set(
          value,
          leading.map(([field]) => field),
        );
    }
    return this.#paths.has(value);
  }
}

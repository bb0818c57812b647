import type { Node } from 'libpg-query';
import type { SinterError } from '../../../ir/errors.ts';
import { ref } from '../../../ir/expressions/build.ts';
import type { ExprIndex } from '../../../ir/expressions/equality.ts';
import type { Column, Expr } from '../../../ir/expressions/expression.ts';
import { mapArgs, memoised } from '../../../ir/expressions/traverse.ts';
import { FIRST } from '../../../ir/functions/aggregate/accumulators.ts';
import { resolved } from '../../../ir/functions/typing/casts.ts';
import { integerLiteral, nullOf } from '../../../ir/functions/typing/constants.ts';
import { share } from '../../../ir/optimiser/subplans/sharing.ts';
import { stateColumns } from '../../../ir/plans/aggregation.ts';
import { compute } from '../../../ir/plans/build.ts';
import { isSeparable } from '../../../ir/plans/partial-aggregation.ts';
import type { Definition, Plan, Relation, SortKey } from '../../../ir/plans/plan.ts';
import { copyRelation } from '../../../ir/plans/rename.ts';
import { rollUp } from '../../../ir/plans/roll-up.ts';
import { outputSet } from '../../../ir/plans/traverse.ts';
import { INTEGER } from '../../../ir/types.ts';
import type { NameScope } from '../names/scope.ts';
import { sameTree } from '../syntax/nodes.ts';
import { invalidQuery } from '../syntax/refusals.ts';
import { Aggregations } from './aggregations.ts';
import { type SortedPartition, sortedPartition } from './partition.ts';
import { Repetition } from './repetition.ts';
import { sameOrder } from './sort-keys.ts';
import type { Steps } from './steps.ts';

export interface GroupKey extends Definition {
  /** How the key was written, if it was. */
  readonly node: Node | undefined;
}

export type GroupingSet = ReadonlySet<GroupKey>;

/** A GROUP BY clause: each set of keys groups the rows once. A plain clause has one set, and an absent one none. */
export interface GroupClause {
  readonly keys: readonly GroupKey[];
  readonly sets: readonly GroupingSet[];
  readonly byExpr: ExprIndex<GroupKey>;
}

/** The bits of an INTEGER, without its sign. */
const MAX_MASK_BITS = 31;

/**
 * The aggregation of one SELECT. Whether there is any is known only once its last clause is bound. So the clauses are
 * bound against the input's columns, handing their aggregates to this, and are then rewritten to read the groups.
 */
export class Grouping {
  readonly aggregations = new Aggregations();
  readonly #windows: SortedPartition[] = [];
  readonly #masks: { column: Column; keys: GroupKey[] }[] = [];
  readonly #keysHaveSteps: boolean;
  #order: readonly SortKey[] | undefined;

  constructor(
    /** What the keys and the operands of aggregates need done before the rows are grouped. */
    readonly steps: Steps,
    private readonly scope: NameScope,
    private readonly clause: GroupClause,
    /** What a key such as `unnest(tags)` does to the rows, after those steps. */
    private readonly repetition = new Repetition(),
  ) {
    this.#keysHaveSteps = !steps.isEmpty || repetition.isNeeded;
  }

  get isNeeded(): boolean {
    return this.clause.sets.length > 0 || this.aggregations.list.length > 0;
  }

  /**
   * The key that is written like this. Rewriting finds most keys, but not a constant, a subquery, which gets new
   * columns each time that it is bound, or an AND or OR, which merges with those around it.
   */
  keyWritten(node: Node): Expr | undefined {
    const isElusive = ({ kind }: Expr) =>
      kind === 'and' || kind === 'or' || (kind !== 'literal' && this.#keysHaveSteps);
    const key = this.clause.keys.find(
      (each) => each.node === node || (each.node && isElusive(each.expr) && sameTree(each.node, node)),
    );
    return key && ref(key.column);
  }

  /** `GROUPING(…)`: a bit for each operand, set in the rows whose grouping set lacks it. */
  mask(operands: readonly Expr[]): Expr {
    const keys = operands.flatMap((operand) => this.#keyLike(resolved(operand)) ?? []);
    if (keys.length < operands.length) throw invalidQuery('the arguments of GROUPING must appear in GROUP BY');
    if (keys.length > MAX_MASK_BITS) throw invalidQuery(`GROUPING takes at most ${MAX_MASK_BITS} arguments`);
    const mask = this.#masks.find(
      (known) => known.keys.length === keys.length && known.keys.every((key, i) => key === keys[i]),
    );
    const column = mask?.column ?? { name: 'grouping', type: INTEGER };
    if (!mask) this.#masks.push({ column, keys });
    return ref(column);
  }

  /** Sorts each group, or each part of it with equal values of `within`, before it is aggregated. */
  sorted(order: readonly SortKey[], within: readonly Expr[] = []): SortedPartition {
    return sortedPartition(this.#windows, within, order);
  }

  /** Feeds the accumulators in this order, unless another has been asked for first. */
  tryOrder(order: readonly SortKey[]): boolean {
    this.#order ??= order;
    return sameOrder(this.#order, order);
  }

  /** The groups of some rows, and the function that makes expressions read them. */
  applyTo(
    rows: Plan,
    locate: (error: SinterError, column: Column) => unknown,
  ): { plan: Plan; rewrite: (expr: Expr) => Expr } {
    const [ungrouped, determined] = [outputSet(rows), this.#determinedColumns()];
    const rewrite: (expr: Expr) => Expr = memoised((expr) => {
      const key = expr.kind === 'literal' ? undefined : this.#keyLike(expr);
      if (key) return ref(key.column);
      if (expr.kind !== 'column' || !ungrouped.has(expr.column)) return mapArgs(expr, rewrite);
      const value = determined.get(expr.column);
      if (value) return value;
      const error = invalidQuery(`column "${expr.column.name}" must appear in GROUP BY or be used in an aggregate`);
      throw locate(error, expr.column);
    });
    return { plan: this.#groups(this.repetition.applyTo(this.steps.applyTo(rows))), rewrite };
  }

  #keyLike(expr: Expr): GroupKey | undefined {
    return this.clause.byExpr.find([expr]);
  }

  /** A group that is keyed by a table's primary key has one value in each of that table's columns. */
  #determinedColumns(): Map<Column, Expr> {
    const { sets } = this.clause;
    const determined = new Map<Column, Expr>();
    for (const { primaryKey, fields } of this.scope.sources) {
      const keys = primaryKey?.map(({ value }) => this.#keyLike(value));
      if (sets.length === 0 || !keys?.every((key) => key && sets.every((set) => set.has(key)))) continue;
      for (const { value } of fields) {
        if (value.kind === 'column') determined.set(value.column, this.aggregations.add(FIRST, [value])[0]);
      }
    }
    return determined;
  }

  #groups(rows: Plan): Plan {
    const { sets, keys } = this.clause;
    const [only = new Set<GroupKey>()] = sets;
    if (sets.length <= 1) return this.#completed(this.#groupsOf(rows, only), only);
    const groupsOf = this.#rollsUp() ? this.#fromFinestGroups(rows) : this.#fromRows(rows);
    const columns = [...keys, ...this.#masks].map(({ column }) => column).concat(stateColumns(this.aggregations.list));
    const inputs = sets.map((set): Relation => copyRelation({ plan: this.#completed(groupsOf(set), set), columns }));
    return { kind: 'union', inputs, columns };
  }

  /** Whether one set has all the keys, as in ROLLUP and CUBE, and its states can be merged into those of the others. */
  #rollsUp(): boolean {
    const { sets, keys } = this.clause;
    const isMergeable = this.#windows.length === 0 && this.aggregations.list.every(isSeparable);
    return isMergeable && sets.some((set) => set.size === keys.length);
  }

  #fromFinestGroups(rows: Plan): (set: GroupingSet) => Plan {
    const { keys, sets } = this.clause;
    const positionsOf = (set: GroupingSet) => [...keys.keys()].filter((at) => set.has(keys[at]));
    const groupsBy = rollUp(this.aggregations.over(rows, keys), sets.map(positionsOf));
    return (set) => {
      const { input, definitions } = groupsBy(positionsOf(set));
      // A key with several spellings has an aggregation too, which keeps one of them.
      const absent = keys.filter((key) => !set.has(key)).map(({ column }) => column);
      return compute(
        input,
        definitions.filter(({ column }) => !absent.includes(column)),
      );
    };
  }

  #fromRows(rows: Plan): (set: GroupingSet) => Plan {
    const shared = share('grouped', rows);
    return (set) => this.#groupsOf(shared, set);
  }

  #groupsOf(rows: Plan, set: GroupingSet): Plan {
    const keys = [...set];
    const partitionBy = keys.map(({ expr }) => expr);
    let input = this.#windows.reduce((plan, window) => window.applyTo(plan, partitionBy), rows);
    if (this.#order) input = { kind: 'sort', input, keys: this.#order };
    return this.aggregations.over(input, keys);
  }

  /** Adds NULL for each key that the set lacks, and the results of GROUPING. */
  #completed(groups: Plan, set: GroupingSet): Plan {
    const absent = this.clause.keys.filter((key) => !set.has(key));
    return compute(groups, [
      ...absent.map(({ column }) => ({ column, expr: nullOf(column.type) })),
      ...this.#masks.map(({ column, keys: tested }) => ({
        column,
        expr: integerLiteral(tested.reduce((bits, key) => 2 * bits + Number(!set.has(key)), 0)),
      })),
    ]);
  }
}

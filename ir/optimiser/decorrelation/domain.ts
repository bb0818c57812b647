import { and, coalesce, compare, exactLiteral, ref } from '../../expressions/build.ts';
import type { Column, Expr } from '../../expressions/expression.ts';
import { ANY } from '../../functions/aggregate/accumulators.ts';
import { type Aggregation, observesOrder } from '../../plans/aggregation.ts';
import { compute, filter, join, numberedRows, readShared, restated, singleRow } from '../../plans/build.ts';
import type { AggregateNode, AsofJoin, Join, Limit, Plan, Relation } from '../../plans/plan.ts';
import { type Dependency, dependenciesOf, isOrdered } from '../../plans/properties.ts';
import { columnRenamer, copyRelation } from '../../plans/rename.ts';
import { mapExpressions, oncePerSource } from '../../plans/rewrite.ts';
import { BIGINT } from '../../types.ts';
import { splitOffEmptyCase } from './empty-groups.ts';

/** That two lists of columns hold the same values, NULLs included. */
export const sameValues = (a: readonly Column[], b: readonly Column[]): Expr[] =>
  a.map((column, i) => compare('same', ref(column), ref(b[i])));

/**
 * Evaluates a subquery for all the values of its outer columns at once (Neumann and Kemper, "Unnesting Arbitrary
 * Queries"). The domain, which holds each combination of these values once, is joined in where the dependency ends.
 * From there up each row carries its combination, and each operator works on every combination separately.
 */
export class DomainPushDown {
  /** The outer columns, and the recursions whose rows now carry the domain. */
  private readonly dependencies: Set<Dependency>;

  /** The first `keyCount` of the outer columns are enough to tell the combinations apart. */
  constructor(
    private readonly outer: readonly Column[],
    private readonly domain: Relation,
    private readonly keyCount = outer.length,
  ) {
    this.dependencies = new Set(outer);
  }

  /** An independent plan, with the columns that say which combination each row belongs to. */
  into(plan: Plan, orderMatters = false): Relation {
    // A join would lose the order, so it goes below the sort.
    if (!this.isDependent(plan) && !(orderMatters && isOrdered(plan))) return this.crossed(plan);
    switch (plan.kind) {
      case 'scan':
      case 'values':
        return this.crossed(plan);
      case 'filter':
      case 'compute':
      case 'series':
      case 'sort': {
        const { plan: input, columns } = this.into(plan.input, orderMatters);
        return { plan: this.bound({ ...plan, input }, columns), columns };
      }
      case 'window': {
        const { plan: input, columns } = this.into(plan.input, true);
        const partitionBy = [...this.keyIn(columns).map(ref), ...plan.partitionBy];
        return { plan: this.bound({ ...plan, input, partitionBy }, columns), columns };
      }
      case 'limit':
        return this.intoLimit(plan);
      case 'aggregate':
        return this.intoAggregate(plan);
      case 'join':
        return this.intoJoin(plan);
      case 'asof':
        return this.intoAsofJoin(plan);
      case 'union':
        return this.widened({ ...plan, inputs: plan.inputs.map((input) => this.intoRelation(input)) });
      case 'shared':
        return this.widened({ ...plan, source: this.intoSource(plan.source) });
      case 'recursion':
        this.dependencies.add(plan.label);
        return this.widened({ ...plan, initial: this.intoRelation(plan.initial), step: this.intoRelation(plan.step) });
      case 'recent':
        return this.widened(plan);
    }
  }

  private isDependent(plan: Plan): boolean {
    return [...dependenciesOf(plan)].some((dependency) => this.dependencies.has(dependency));
  }

  /** Where the dependency ends: every row is paired with every combination. */
  private crossed(plan: Plan): Relation {
    const domain = readShared('domain', this.domain);
    return { plan: join('inner', plan, domain.plan, []), columns: domain.columns };
  }

  private keyIn<T>(combination: readonly T[]): T[] {
    return combination.slice(0, this.keyCount);
  }

  private standIn(column: Column, columns: readonly Column[]): Column {
    return columns[this.outer.indexOf(column)] ?? column;
  }

  /** The node, reading `columns` in place of the outer ones. */
  private bound(plan: Plan, columns: readonly Column[]): Plan {
    return mapExpressions(plan, columnRenamer(this.outer, columns));
  }

  /** For a node that takes columns by position, adds the positions that {@link intoRelation} has added. */
  private widened(plan: Plan & { readonly kind: 'union' | 'shared' | 'recursion' | 'recent' }): Relation {
    const columns = this.outer.map((column) => ({ ...column }));
    return { plan: { ...plan, columns: [...plan.columns, ...columns] }, columns };
  }

  private intoRelation(relation: Relation, orderMatters = false): Relation {
    const { plan, columns } = this.into(relation.plan, orderMatters);
    return { plan, columns: [...relation.columns.map((column) => this.standIn(column, columns)), ...columns] };
  }

  private readonly intoSource = oncePerSource((source) => this.intoRelation(copyRelation(source), true));

  /** Each combination has a limit of its own, so a window numbers its rows. */
  private intoLimit({ input: limited, offset, count }: Limit): Relation {
    const { plan, columns } = this.into(limited, true);
    const [input, orderBy] = plan.kind === 'sort' ? [plan.input, plan.keys] : [plan, []];
    const numbered = numberedRows(input, orderBy, this.keyIn(columns).map(ref));
    const row = (operator: '>=' | '<', bound: number) =>
      compare(operator, ref(numbered.positions.row), exactLiteral(BIGINT, Math.min(bound, Number.MAX_SAFE_INTEGER)));
    const bounds = [
      ...(offset > 0 ? [row('>=', offset)] : []),
      ...(count === undefined ? [] : [row('<', offset + count)]),
    ];
    return { plan: filter(numbered, bounds), columns };
  }

  /** Each combination has groups of its own. */
  private intoAggregate(aggregate: AggregateNode): Relation {
    if (aggregate.keys.length === 0) {
      const { grouped, defaults } = splitOffEmptyCase(aggregate);
      return this.into(compute(join('left', singleRow(), grouped, []), defaults));
    }
    const { plan: input, columns } = this.into(aggregate.input, aggregate.aggregations.some(observesOrder));
    const added = columns.map(restated);
    const carried = added
      .slice(this.keyCount)
      .map(({ column, expr }): Aggregation => ({ columns: [column], accumulator: ANY, args: [expr] }));
    const [keys, aggregations] = [
      [...aggregate.keys, ...this.keyIn(added)],
      [...aggregate.aggregations, ...carried],
    ];
    const plan = this.bound({ ...aggregate, input, keys, aggregations }, columns);
    return { plan, columns: added.map(({ column }) => column) };
  }

  /** Each combination has nearest rows of its own. */
  private intoAsofJoin(plan: AsofJoin): Relation {
    const [left, right] = [this.into(plan.left), this.into(plan.right)];
    const [leftKeys, rightKeys] = [
      [...this.keyIn(left.columns).map(ref), ...plan.leftKeys.map(columnRenamer(this.outer, left.columns))],
      [...this.keyIn(right.columns).map(ref), ...plan.rightKeys.map(columnRenamer(this.outer, right.columns))],
    ];
    return { plan: { ...plan, left: left.plan, right: right.plan, leftKeys, rightKeys }, columns: left.columns };
  }

  /** The domain goes into one side if that is enough. Else into both, whose rows then meet only within a combination. */
  private intoJoin(plan: Join): Relation {
    if (plan.type !== 'full' && !this.isDependent(plan.right)) {
      const { plan: left, columns } = this.into(plan.left);
      return { plan: this.bound({ ...plan, left }, columns), columns };
    }
    if (plan.type === 'inner' && !this.isDependent(plan.left)) {
      return this.intoJoin({ ...plan, left: plan.right, right: plan.left });
    }
    const [left, right] = [this.into(plan.left), this.into(plan.right)];
    const condition = and([...sameValues(this.keyIn(left.columns), right.columns), plan.condition]);
    const joined = this.bound({ ...plan, left: left.plan, right: right.plan, condition }, left.columns);
    if (plan.type !== 'full') return { plan: joined, columns: left.columns };
    const merged = left.columns.map((column, i) => ({
      column: { ...column },
      expr: coalesce([ref(column), ref(right.columns[i])]),
    }));
    return { plan: compute(joined, merged), columns: merged.map(({ column }) => column) };
  }
}

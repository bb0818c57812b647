import { ref } from '../../../ir/expressions/build.ts';
import { ExprIndex } from '../../../ir/expressions/equality.ts';
import type { Expr } from '../../../ir/expressions/expression.ts';
import { FIRST } from '../../../ir/functions/aggregate/accumulators.ts';
import { comparable } from '../../../ir/functions/typing/comparison.ts';
import type { Accumulator } from '../../../ir/plans/accumulator.ts';
import { type Aggregation, accumulateAlike, aggregationOf } from '../../../ir/plans/aggregation.ts';
import type { AggregateNode, Definition, Plan } from '../../../ir/plans/plan.ts';

/** The accumulators of one group or frame. Functions that need the same one, as `sum` and `avg` do, share it. */
export class Aggregations {
  readonly list: Aggregation[] = [];
  readonly #byArgs = new ExprIndex<Aggregation>();

  /** The columns of an accumulator's state. */
  add(accumulator: Accumulator, args: readonly Expr[], distinct = false): Expr[] {
    const added = { ...aggregationOf(accumulator, args), distinct };
    const known = this.#byArgs.find(args, (other) => accumulateAlike(other, added));
    if (known) return known.columns.map(ref);
    this.list.push(added);
    this.#byArgs.add(args, added);
    return added.columns.map(ref);
  }

  /** Groups by values of any type. Intervals of equal length form one group, which keeps one of their spellings. */
  over(input: Plan, values: readonly Definition[] = []): AggregateNode {
    const aggregations = [...this.list];
    const keys = values.map(({ column, expr }): Definition => {
      const key = comparable(expr);
      if (key === expr) return { column, expr };
      aggregations.push({ columns: [column], accumulator: FIRST, args: [expr] });
      return { column: { name: column.name, type: key.type }, expr: key };
    });
    return { kind: 'aggregate', input, keys, aggregations };
  }
}

import { ref } from '../../../ir/expressions/build.ts';
import { ExprIndex } from '../../../ir/expressions/equality.ts';
import type { Expr } from '../../../ir/expressions/expression.ts';
import { comparable } from '../../../ir/functions/typing/comparison.ts';
import type { Accumulator, Aggregation } from '../../../ir/plans/aggregation.ts';
import type { Definition, Plan } from '../../../ir/plans/plan.ts';
import { type SqlType, sameType } from '../../../ir/types.ts';

/** The accumulators of one group or frame. Functions that need the same one, as `sum` and `avg` do, share it. */
export class Aggregations {
  readonly list: Aggregation[] = [];
  readonly #byArgs = new ExprIndex<Aggregation>();

  /** The result of an accumulator. */
  add(accumulator: Accumulator, type: SqlType, args: readonly Expr[], distinct = false): Expr {
    const known = this.#byArgs.find(
      args,
      (other) => other.accumulator === accumulator && other.distinct === distinct && sameType(other.column.type, type),
    );
    if (known) return ref(known.column);
    const added = { column: { name: accumulator, type }, accumulator, args, distinct };
    this.list.push(added);
    this.#byArgs.add(args, added);
    return ref(added.column);
  }

  /** Groups by values of any type. Intervals of equal length form one group, which keeps one of their spellings. */
  over(input: Plan, values: readonly Definition[] = []): Plan {
    const aggregations = [...this.list];
    const keys = values.map(({ column, expr }): Definition => {
      const key = comparable(expr);
      if (key === expr) return { column, expr };
      aggregations.push({ column, accumulator: 'first', args: [expr] });
      return { column: { name: column.name, type: key.type }, expr: key };
    });
    return { kind: 'aggregate', input, keys, aggregations };
  }
}

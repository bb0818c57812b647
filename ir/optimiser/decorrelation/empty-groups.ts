import { coalesce, exactLiteral, literal, ref, TRUE } from '../../expressions/build.ts';
import type { AggregateNode, Definition } from '../../plans/plan.ts';
import { BOOLEAN, familyOf } from '../../types.ts';

/**
 * An aggregate with no keys yields a row for an empty input, which it would stop doing once grouped by the outer
 * query's values. So it is split: `grouped` has a constant key and yields no such row, a left join pads in its place,
 * and `defaults` turn the padding into the aggregate's own columns.
 */
export function splitOffEmptyCase(aggregate: AggregateNode): { grouped: AggregateNode; defaults: Definition[] } {
  const defaults: Definition[] = [];
  const aggregations = aggregate.aggregations.map((aggregation) => {
    const columns = aggregation.columns.map((own, at) => {
      if (aggregation.accumulator.state[at].initial === null) return own;
      const { name, type } = own;
      const padded = { name, type };
      const zero = familyOf(type) === 'exact' ? exactLiteral(type, 0) : literal(type, 0);
      defaults.push({ column: own, expr: coalesce([ref(padded), zero]) });
      return padded;
    });
    return { ...aggregation, columns };
  });
  const keys = [{ column: { name: 'present', type: BOOLEAN }, expr: TRUE }];
  return { grouped: { ...aggregate, keys, aggregations }, defaults };
}

import { call, ref } from '../../expressions/build.ts';
import { canFail, domainOf } from '../../expressions/domain.ts';
import { ExprIndex } from '../../expressions/equality.ts';
import type { Expr, Operation } from '../../expressions/expression.ts';
import { ADD, MULTIPLY, SUBTRACT } from '../../expressions/primitives/exact.ts';
import { withoutConversion } from '../../expressions/simplify.ts';
import { isVolatile } from '../../expressions/traverse.ts';
import { COUNT, SUM } from '../../functions/aggregate/accumulators.ts';
import { isExactNumber } from '../../functions/typing/type-classes.ts';
import { type Aggregation, aggregationOf } from '../../plans/aggregation.ts';
import { compute } from '../../plans/build.ts';
import type { AggregateNode, Definition, Plan } from '../../plans/plan.ts';
import { contains, INT64 } from '../../range.ts';

/** An exact operand as `base + offset` or `base - offset`. */
interface Shift {
  readonly base: Expr;
  readonly operation: Operation;
  readonly offset: Expr;
}

/**
 * Where several sums differ only by a constant in their operand, `sum(x + c)` becomes `sum(x) + c * count(x)`. The
 * ranges must prove that `x + c` never overflows, so no error is lost, and that no part of the new form does.
 */
export function withFewerSums(aggregate: AggregateNode): Plan {
  const sums = aggregate.aggregations.filter(({ accumulator, distinct }) => accumulator === SUM && !distinct);
  if (sums.length < 2 || !sums.some(({ args }) => shiftOf(args[0]))) return aggregate;
  const families = new ExprIndex<{ size: number; totals?: readonly Aggregation[] }>();
  for (const { args } of sums) {
    const base = shiftOf(args[0])?.base ?? args[0];
    const family = families.find([base]);
    if (family) family.size++;
    else families.add([base], { size: 1 });
  }
  const definitions: Definition[] = [];
  const aggregations = aggregate.aggregations.flatMap((aggregation) => {
    const { accumulator, args, distinct, columns } = aggregation;
    const shift = (accumulator === SUM || accumulator === COUNT) && !distinct && args.length > 0 && shiftOf(args[0]);
    const family = shift && families.find([shift.base]);
    if (!shift || !family || family.size < 2) return [aggregation];
    const isFirst = !family.totals;
    family.totals ??= [aggregationOf(SUM, [shift.base]), aggregationOf(COUNT, [shift.base])];
    const [sum, count] = family.totals.map((total) => ref(total.columns[0]));
    const { type } = columns[0];
    const expr =
      accumulator === COUNT ? count : call(shift.operation, type, sum, call(MULTIPLY, type, count, shift.offset));
    definitions.push({ column: columns[0], expr });
    return isFirst ? family.totals : [];
  });
  return compute({ ...aggregate, aggregations }, definitions);
}

function shiftOf(operand: Expr): Shift | undefined {
  if (operand.kind !== 'call' || (operand.operation !== ADD && operand.operation !== SUBTRACT)) return undefined;
  const { operation, args } = operand;
  const [base, offset] = operation === ADD && args[0].kind === 'literal' ? args.toReversed() : args;
  if (offset.kind !== 'literal' || canFail(operand) || isVolatile(base)) return undefined;
  const fits = (part: Expr) => isExactNumber(part.type) && contains(INT64, domainOf(part).range);
  const bare = withoutConversion(base);
  return [operand, bare, offset].every(fits) ? { base: bare, operation, offset } : undefined;
}

import { domainOf, mayRaise } from '../../ir/expressions/domain.ts';
import type { Expr } from '../../ir/expressions/expression.ts';
import { LANE_ARITHMETIC } from '../../ir/expressions/primitives/exact.ts';
import { contains, INT64 } from '../../ir/range.ts';
import { familyOf } from '../../ir/types.ts';
import { SHORT_LIST } from '../expressions/in-list.ts';
import type { BlockColumns } from './columns.ts';

/** Code for a block is up to eight times as long as code for a row, so larger expressions go row by row. */
const MAX_NODES = 64;

/** Tells which expressions a `LaneBlock` can compute. None of them can fail, so they may run on any row. */
export class SimdEligibility {
  private readonly columns: BlockColumns;
  private nodes = 0;

  constructor(columns: BlockColumns) {
    this.columns = columns;
  }

  value(expr: Expr): boolean {
    const family = familyOf(expr.type);
    if (++this.nodes > MAX_NODES || family === 'text') return false;
    if (family === 'exact' && !contains(INT64, domainOf(expr).range)) return false;
    switch (expr.kind) {
      case 'column':
        return this.columns.hasLanes(expr.column);
      case 'literal':
      case 'parameter':
        return true;
      case 'call':
        return LANE_ARITHMETIC.has(expr.operation) && !mayRaise(expr) && expr.args.every((arg) => this.value(arg));
      case 'case':
        return expr.args.every((arg, at) =>
          at % 2 === 0 && at < expr.args.length - 1 ? this.test(arg) : this.value(arg),
        );
      default:
        return false;
    }
  }

  test(condition: Expr): boolean {
    const { args } = condition;
    switch (condition.kind) {
      case 'and':
      case 'or':
      case 'not':
        return ++this.nodes <= MAX_NODES && args.every((arg) => this.test(arg));
      case 'compare':
        return condition.operator !== 'same' && args.every((arg) => this.value(arg));
      case 'in':
        return condition.values.length <= SHORT_LIST && familyOf(args[0].type) === 'exact' && this.value(args[0]);
      case 'isNull':
        return args[0].kind === 'column' || this.value(args[0]);
      default:
        return this.value(condition);
    }
  }
}

import type { Column, Expr } from '../expressions/expression.ts';
import { withoutConversion } from '../expressions/simplify.ts';
import type { Datum } from '../scalar.ts';
import { familyOf } from '../types.ts';
import type { PushedFilter } from './zone-map.ts';

type Wanted = readonly Datum[] | undefined;

/** The values of which a column must have one for a row to pass the filters, if they name any. */
export const wantedValues = (filters: readonly PushedFilter[], column: Column): Wanted =>
  fewest(
    filters.map((filter) => {
      if (filter.kind === 'condition') return allowedBy(filter.condition, column);
      const { min, max } = filter.bounds;
      return min !== undefined && min === max && isColumn(filter.operand, column) ? [min] : undefined;
    }),
  );

const fewest = (lists: readonly Wanted[]): Wanted =>
  lists.reduce((best, list) => (list && (!best || list.length < best.length) ? list : best), undefined);

function isColumn(operand: Expr, column: Column): boolean {
  const bare = familyOf(operand.type) === 'exact' ? withoutConversion(operand) : operand;
  return bare.kind === 'column' && bare.column === column && familyOf(bare.type) === familyOf(operand.type);
}

function allowedBy(condition: Expr, column: Column): Wanted {
  const { args } = condition;
  switch (condition.kind) {
    case 'and':
      return fewest(args.map((arg) => allowedBy(arg, column)));
    case 'or': {
      const lists = args.map((arg) => allowedBy(arg, column));
      return lists.every((list) => list !== undefined) ? lists.flat() : undefined;
    }
    case 'in':
      return isColumn(args[0], column) ? condition.values : undefined;
    case 'compare': {
      const [operand, constant] = args[0].kind === 'literal' ? args.toReversed() : args;
      if (condition.operator !== '=' || constant.kind !== 'literal' || !isColumn(operand, column)) return undefined;
      return constant.value === null ? [] : [constant.value];
    }
    default:
      return undefined;
  }
}

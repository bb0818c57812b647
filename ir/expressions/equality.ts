import { sameType } from '../types.ts';
import type { Expr } from './expression.ts';

/** Whether two expressions are written alike. */
export function sameExpr(a: Expr, b: Expr): boolean {
  return a === b || (sameNode(a, b) && a.args.every((arg, i) => sameExpr(arg, b.args[i])));
}

/** Whether two lists of expressions are written alike. */
export const sameExprs = (a: readonly Expr[], b: readonly Expr[]): boolean =>
  a.length === b.length && a.every((expr, i) => sameExpr(expr, b[i]));

/** Whether two nodes are alike but for what their operands are. */
export function sameNode(a: Expr, b: Expr): boolean {
  if (a.kind !== b.kind || a.args.length !== b.args.length || !sameType(a.type, b.type)) return false;
  switch (a.kind) {
    case 'column':
      return b.kind === 'column' && a.column === b.column;
    case 'literal':
      return b.kind === 'literal' && Object.is(a.value, b.value) && a.parameter === b.parameter;
    case 'call':
      return b.kind === 'call' && a.operation === b.operation;
    case 'compare':
      return b.kind === 'compare' && a.operator === b.operator;
    case 'in':
      return b.kind === 'in' && a.values.length === b.values.length && a.values.every((v, i) => v === b.values[i]);
    case 'lookup':
      return b.kind === 'lookup' && a.table === b.table;
    default:
      return true;
  }
}

import type { Case, Column, Expr, Literal, SlotParameter } from './expression.ts';

/** The same node over transformed operands; the very same object if none changed. */
export function mapArgs(expr: Expr, transform: (arg: Expr) => Expr): Expr {
  const args = expr.args.map(transform);
  return args.every((arg, i) => arg === expr.args[i]) ? expr : { ...expr, args };
}

/** Replaces the columns for which `replacement` gives an expression. */
export function substitute(expr: Expr, replacement: (column: Column) => Expr | undefined): Expr {
  if (expr.kind === 'column') return replacement(expr.column) ?? expr;
  return mapArgs(expr, (arg) => substitute(arg, replacement));
}

/** Wraps a function of an expression so that it runs once for each inner node. Operands may be shared many times over. */
export function memoised<T>(compute: (expr: Expr) => T): (expr: Expr) => T {
  const known = new WeakMap<Expr, T>();
  return (expr) => {
    if (expr.args.length === 0 && expr.kind !== 'call') return compute(expr);
    const result = known.get(expr);
    if (result !== undefined) return result;
    const computed = compute(expr);
    known.set(expr, computed);
    return computed;
  };
}

/** The columns that the expressions read. */
export function columnsIn(exprs: readonly Expr[]): Set<Column> {
  const columns = new Set<Column>();
  const seen = new Set<Expr>();
  const visit = (expr: Expr): void => {
    if (expr.kind === 'column') columns.add(expr.column);
    if (expr.args.length === 0 || seen.has(expr)) return;
    seen.add(expr);
    expr.args.forEach(visit);
  };
  exprs.forEach(visit);
  return columns;
}

export const isVolatile: (expr: Expr) => boolean = memoised(
  (expr) => (expr.kind === 'call' && expr.operation.volatile === true) || expr.args.some(isVolatile),
);

/** How many nodes the expression has, where a shared operand counts at each use. */
export const treeSize: (expr: Expr) => number = memoised((expr) =>
  expr.args.reduce((sum, arg) => sum + treeSize(arg), 1),
);

/** Spelling out definitions within definitions could double an expression at each level. */
const LARGEST_SPELLED_OUT = 1000;

/** Whether an expression that was made by {@link substitute} is small enough to take the place of its original. */
export const isModest = (spelledOut: Expr, original: Expr): boolean =>
  treeSize(spelledOut) <= Math.max(LARGEST_SPELLED_OUT, treeSize(original));

/** Whether an expression is a leaf that has the same value in all rows. */
export const isConstant = (expr: Expr): expr is Literal | SlotParameter =>
  expr.kind === 'literal' || expr.kind === 'parameter';

/** Whether an operand of a CASE is one that it may give: a THEN, or the ELSE. */
export const isBranch = ({ args }: Expr, i: number): boolean => i % 2 === 1 || i === args.length - 1;

export const resultsOf = (expr: Case): Expr[] => expr.args.filter((_, i) => isBranch(expr, i));

/** The terms of a conjunction; none for TRUE. */
export function conjuncts(condition: Expr): readonly Expr[] {
  if (condition.kind === 'and') return condition.args.flatMap(conjuncts);
  return condition.kind === 'literal' && condition.value === 1 ? [] : [condition];
}

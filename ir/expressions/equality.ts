import { hashOfText, identityOf } from '../fingerprint.ts';
import { sameType } from '../types.ts';
import type { Expr } from './expression.ts';
import { sameLiteral, untraced } from './parameter-trace.ts';
import { memoised } from './traverse.ts';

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
      return b.kind === 'literal' && sameLiteral(a, b);
    case 'call':
      return b.kind === 'call' && a.operation === b.operation;
    case 'compare':
      return b.kind === 'compare' && a.operator === b.operator;
    case 'in':
      return b.kind === 'in' && a.values.length === b.values.length && a.values.every((v, i) => v === b.values[i]);
    case 'lookup':
      return b.kind === 'lookup' && a.table === b.table;
    case 'parameter':
    case 'element':
      return 'slot' in b && a.slot === b.slot;
    case 'and':
    case 'or':
    case 'not':
    case 'isNull':
    case 'coalesce':
    case 'case':
      return true;
  }
}

const mixedWith = (start: number, exprs: readonly Expr[]): number =>
  exprs.reduce((hash, expr) => Math.imul(hash ^ (hash >>> 15), 0x9e3779b1) ^ hashOf(expr), start);

const hashOf: (expr: Expr) => number = memoised((expr) => {
  if (expr.kind === 'column') return identityOf(expr.column);
  if (expr.kind === 'literal') return hashOfText(String(untraced(expr).value));
  if (expr.kind === 'in') return mixedWith(hashOfText(String(expr.values[0])), expr.args);
  return mixedWith(hashOfText(expr.kind === 'call' ? expr.operation.name : expr.kind), expr.args);
});

/** Finds items by how their expressions are written, however many there are. */
export class ExprIndex<Item> {
  readonly #buckets = new Map<number, { readonly exprs: readonly Expr[]; readonly item: Item }[]>();

  add(exprs: readonly Expr[], item: Item): void {
    const hash = mixedWith(1, exprs);
    const bucket = this.#buckets.get(hash) ?? [];
    if (bucket.push({ exprs, item }) === 1) this.#buckets.set(hash, bucket);
  }

  /** The first item that was added under such expressions, and that `fits`. */
  find(exprs: readonly Expr[], fits: (item: Item) => boolean = () => true): Item | undefined {
    if (this.#buckets.size === 0) return undefined;
    return this.#buckets.get(mixedWith(1, exprs))?.find((entry) => fits(entry.item) && sameExprs(entry.exprs, exprs))
      ?.item;
  }
}

import { literal } from '../../expressions/build.ts';
import type { Column, Expr } from '../../expressions/expression.ts';
import { compute, readShared } from '../../plans/build.ts';
import type { Join, Plan, Relation } from '../../plans/plan.ts';
import { columnRenamer, copyRelation } from '../../plans/rename.ts';
import { outputColumns } from '../../plans/traverse.ts';
import { isCheap, share } from '../subplans/sharing.ts';

/** Gives a plan's rows again and again, each time under new columns. */
export function copier(plan: Plan): () => Relation {
  if (isCheap(plan)) return () => copyRelation({ plan, columns: outputColumns(plan) });
  const { name, source } = share('joined', plan);
  return () => readShared(name, source);
}

/** Gives a join's inputs again and again, with a function that turns an expression to their new columns. */
export function sidesCopier(join: Join): () => { left: Relation; right: Relation; adapt: (expr: Expr) => Expr } {
  const copiers = [copier(join.left), copier(join.right)];
  const originals = [...outputColumns(join.left), ...outputColumns(join.right)];
  return () => {
    const [left, right] = copiers.map((copy) => copy());
    return { left, right, adapt: columnRenamer(originals, [...left.columns, ...right.columns]) };
  };
}

/** A plan with a NULL for each of some columns, and the columns that hold those. */
export function padded(plan: Plan, missing: readonly Column[]): Relation {
  const nulls = missing.map(({ name, type }) => ({ column: { name, type }, expr: literal(type, null) }));
  return { plan: compute(plan, nulls), columns: nulls.map(({ column }) => column) };
}

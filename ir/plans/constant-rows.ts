import { evaluate } from '../expressions/evaluate.ts';
import type { Column, Expr } from '../expressions/expression.ts';
import { QUOTIENT } from '../functions/typing/type-classes.ts';
import type { Scalar } from '../scalar.ts';
import type { Plan, Relation } from './plan.ts';

/** To fold so many nodes, over all rows, takes about as long as to plan a query and start an engine. */
const MAX_FOLDED_NODES = 16_384;

/**
 * The columns of a relation that only filters a few constant rows and computes on them, as most small writes do. This
 * is constant folding for a whole plan, which then needs neither the optimiser nor an engine.
 */
export function foldedColumns({ plan, columns }: Relation): { count: number; values: Scalar[][] } | undefined {
  const [definitions, conditions] = [new Map<Column, Expr>(), [] as Expr[]];
  let node: Plan = plan;
  for (; node.kind === 'compute' || node.kind === 'filter'; node = node.input) {
    if (node.kind === 'filter') conditions.unshift(node.condition);
    else for (const { column, expr } of node.definitions) definitions.set(column, expr);
  }
  if (node.kind !== 'values' || !areFoldable([...definitions.values(), ...conditions], node.rows.length))
    return undefined;

  const positions = new Map([...node.columns, ...definitions.keys()].map((column, at) => [column, at]));
  const exprs = [...node.columns.map(() => undefined), ...definitions.values()];
  let row: (Scalar | undefined)[] = [];
  // As in the engines, a value is computed once, and only if it is needed.
  const read = (column: Column): Scalar => {
    const at = positions.get(column) ?? -1;
    const expr = exprs[at];
    if (expr && row[at] === undefined) row[at] = evaluate(expr, read);
    return row[at] ?? null;
  };
  const values = columns.map((): Scalar[] => []);
  let count = 0;
  for (const constants of node.rows) {
    row = [...constants];
    if (!conditions.every((test) => evaluate(test, read) === 1)) continue;
    for (let at = 0; at < columns.length; at++) values[at].push(read(columns[at]));
    count++;
  }
  return { count, values };
}

function areFoldable(exprs: readonly Expr[], rows: number): boolean {
  const pending = [...exprs];
  for (let nodes = 1, expr = pending.pop(); expr; expr = pending.pop(), nodes++) {
    if (nodes * Math.max(rows, 16) > MAX_FOLDED_NODES) return false;
    if (expr.kind === 'call' && (expr.operation.volatile || expr.operation.routine)) return false;
    // It takes the optimiser to round a quotient exactly.
    if (expr.type === QUOTIENT) return false;
    for (const arg of expr.args) pending.push(arg);
  }
  return rows <= MAX_FOLDED_NODES;
}

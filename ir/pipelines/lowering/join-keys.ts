import { and } from '../../expressions/build.ts';
import type { Column, Expr } from '../../expressions/expression.ts';
import { columnsIn, conjuncts, isVolatile } from '../../expressions/traverse.ts';
import type { Plan } from '../../plans/plan.ts';
import { inputsOf, outputColumns } from '../../plans/traverse.ts';

export interface JoinKey {
  readonly build: Expr;
  readonly probe: Expr;
  readonly nullsMatch: boolean;
}

/** Splits a join's condition into equalities between its two sides, and the rest. */
export function splitCondition(condition: Expr, build: Plan): { keys: JoinKey[]; residual: Expr } {
  const built = new Set(outputColumns(build));
  const sideOf = (expr: Expr) => {
    const sides = new Set([...columnsIn([expr])].map((column) => (built.has(column) ? 'build' : 'probe')));
    return sides.size === 1 && !isVolatile(expr) ? [...sides][0] : undefined;
  };
  const keys: JoinKey[] = [];
  const rest = conjuncts(condition).filter((term) => {
    if (term.kind !== 'compare' || (term.operator !== '=' && term.operator !== 'same')) return true;
    const sides = term.args.map(sideOf);
    if (!sides.includes('build') || !sides.includes('probe')) return true;
    const [build, probe] = sides[0] === 'build' ? term.args : term.args.toReversed();
    keys.push({ build, probe, nullsMatch: term.operator === 'same' });
    return false;
  });
  return { keys, residual: and(rest) };
}

/** Whether the key will reach the join as a dictionary code, being a scanned column that has a dictionary. */
export function arrivesCoded(key: Expr, plan: Plan): boolean {
  return key.kind === 'column' && scansCoded(key.column, plan);
}

function scansCoded(wanted: Column, plan: Plan): boolean {
  if (plan.kind !== 'scan') return inputsOf(plan).some((input) => scansCoded(wanted, input));
  return plan.columns.some(({ column, index }) => column === wanted && plan.table.dictionary(index) !== undefined);
}

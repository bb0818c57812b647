import { call, literal, ref } from '../expressions/build.ts';
import { evaluate } from '../expressions/evaluate.ts';
import type { Column, Expr, Operation } from '../expressions/expression.ts';
import type { Scalar } from '../scalar.ts';
import type { SqlType } from '../types.ts';
import { inSessionZone, sessionZone } from './typing/session-zone.ts';

const MAX_FORMULAS = 256;

/**
 * For a formula that needs its first operand as a constant, or that would repeat a volatile one. It is built for each
 * distinct value of the first, and evaluated for one row at a time, which is slow.
 */
export function rowByRow(
  name: string,
  type: SqlType,
  operands: readonly Expr[],
  build: (operands: readonly Expr[]) => Expr,
  traits: Partial<Operation> = {},
): Expr {
  const zone = sessionZone();
  const columns = operands.slice(1).map((operand): Column => ({ name, type: operand.type }));
  const formulas = new Map<Scalar, Expr>();
  const operation: Operation = {
    name,
    evaluate([first, ...others]) {
      if (formulas.size >= MAX_FORMULAS) formulas.clear();
      const formula =
        formulas.get(first) ??
        inSessionZone(zone, () => build([literal(operands[0].type, first), ...columns.map(ref)]));
      formulas.set(first, formula);
      return evaluate(formula, (column) => others[columns.indexOf(column)]);
    },
    ...traits,
  };
  return call(operation, type, ...operands);
}

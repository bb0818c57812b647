import { compareData, type Datum, exactScalar, type Scalar } from '../scalar.ts';
import { BOOLEAN, type SqlType } from '../types.ts';
import type { Column, ColumnRef, ComparisonOperator, Expr, Literal, Operation, ValueTable } from './expression.ts';

export const ref = (column: Column): ColumnRef => ({ kind: 'column', type: column.type, args: [], column });

export function literal(type: SqlType, value: Scalar, parameter = false): Literal {
  return { kind: 'literal', type, args: [], value, parameter };
}

/** A literal of an exact type, from the integer that holds it. */
export const exactLiteral = (type: SqlType, value: number | bigint): Literal => literal(type, exactScalar(type, value));

export const TRUE = literal(BOOLEAN, 1);
export const FALSE = literal(BOOLEAN, 0);

export function call(operation: Operation, type: SqlType, ...args: Expr[]): Expr {
  return { kind: 'call', type, args, operation };
}

export function compare(operator: ComparisonOperator, left: Expr, right: Expr): Expr {
  return { kind: 'compare', type: BOOLEAN, args: [left, right], operator };
}

function connect(kind: 'and' | 'or', operands: readonly Expr[], neutral: Literal): Expr {
  const args = operands
    .flatMap((operand) => (operand.kind === kind ? operand.args : [operand]))
    .filter((operand) => operand.kind !== 'literal' || operand.value !== neutral.value);
  return args.length > 1 ? { kind, type: BOOLEAN, args } : (args[0] ?? neutral);
}

export const and = (operands: readonly Expr[]): Expr => connect('and', operands, TRUE);
export const or = (operands: readonly Expr[]): Expr => connect('or', operands, FALSE);
export const not = (operand: Expr): Expr => ({ kind: 'not', type: BOOLEAN, args: [operand] });
export const isNull = (operand: Expr): Expr => ({ kind: 'isNull', type: BOOLEAN, args: [operand] });
export const coalesce = (args: readonly Expr[]): Expr => ({ kind: 'coalesce', type: args[0].type, args });

export function caseOf(branches: readonly (readonly [when: Expr, then: Expr])[], otherwise: Expr): Expr {
  return { kind: 'case', type: otherwise.type, args: [...branches.flat(), otherwise] };
}

/** `value` where the condition is true, else NULL. */
export const onlyIf = (condition: Expr, value: Expr): Expr => caseOf([[condition, value]], literal(value.type, null));

export function inSet(operand: Expr, values: readonly Datum[]): Expr {
  const sorted = values.toSorted(compareData);
  const distinct = sorted.filter((value, i) => i === 0 || compareData(sorted[i - 1], value) !== 0);
  return { kind: 'in', type: BOOLEAN, args: [operand], values: distinct };
}

export const lookup = (table: ValueTable, index: Expr): Expr => ({
  kind: 'lookup',
  type: table.type,
  args: [index],
  table,
});

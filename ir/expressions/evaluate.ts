import { internalError } from '../errors.ts';
import { compareData, indexInSorted, type Scalar } from '../scalar.ts';
import type { Column, ComparisonOperator, Expr } from './expression.ts';

/** For each operator, whether it accepts the sign of `left - right`. */
export const ACCEPTS_ORDER: Readonly<Record<ComparisonOperator, (order: number) => boolean>> = {
  '=': (order) => order === 0,
  same: (order) => order === 0,
  '<>': (order) => order !== 0,
  '<': (order) => order < 0,
  '<=': (order) => order <= 0,
  '>': (order) => order > 0,
  '>=': (order) => order >= 0,
};

/** The operator that gives the same result with the operands exchanged. */
export const MIRRORED: Readonly<Record<ComparisonOperator, ComparisonOperator>> = {
  '=': '=',
  same: 'same',
  '<>': '<>',
  '<': '>',
  '<=': '>=',
  '>': '<',
  '>=': '<=',
};

/** The operator that is true where the other is false, and NULL where it is NULL. */
export const NEGATED: Readonly<Partial<Record<ComparisonOperator, ComparisonOperator>>> = {
  '=': '<>',
  '<>': '=',
  '<': '>=',
  '<=': '>',
  '>': '<=',
  '>=': '<',
};

function noColumns(column: Column): never {
  throw internalError(`${column.name} is not a constant`);
}

/** The meaning of an expression, for one row. It folds constants, fills value tables, and takes the rows of a `try`. */
export function evaluate(expr: Expr, read: (column: Column) => Scalar = noColumns): Scalar {
  const { args } = expr;
  switch (expr.kind) {
    case 'column':
      return read(expr.column);
    case 'literal':
      return expr.value;
    case 'call': {
      const values = args.map((arg) => evaluate(arg, read));
      return values.includes(null) && !expr.operation.acceptsNull ? null : expr.operation.evaluate(values, expr);
    }
    case 'compare': {
      const left = evaluate(args[0], read);
      const right = evaluate(args[1], read);
      if (left === null || right === null) return expr.operator === 'same' ? Number(left === right) : null;
      return Number(ACCEPTS_ORDER[expr.operator](compareData(left, right)));
    }
    case 'and':
    case 'or': {
      const decisive = Number(expr.kind === 'or');
      let unknown = false;
      for (const arg of args) {
        const value = evaluate(arg, read);
        if (value === decisive) return decisive;
        unknown ||= value === null;
      }
      return unknown ? null : 1 - decisive;
    }
    case 'isNull':
      return Number(evaluate(args[0], read) === null);
    case 'coalesce':
      for (const arg of args) {
        const value = evaluate(arg, read);
        if (value !== null) return value;
      }
      return null;
    case 'case': {
      let at = 0;
      while (at + 1 < args.length && evaluate(args[at], read) !== 1) at += 2;
      return evaluate(args[Math.min(at + 1, args.length - 1)], read);
    }
    case 'not':
    case 'in':
    case 'lookup': {
      const operand = evaluate(args[0], read);
      if (operand === null) return null;
      if (expr.kind === 'not') return 1 - Number(operand);
      if (expr.kind === 'in') return Number(indexInSorted(expr.values, operand) >= 0);
      // Tabulating goes through a rounded domain, which may reach past the table. No row has such a value.
      const { values, first } = expr.table;
      return values[Math.max(0, Math.min(Number(operand) - first, values.length - 1))];
    }
    case 'parameter':
    case 'element':
      throw internalError('a template has no values');
  }
}

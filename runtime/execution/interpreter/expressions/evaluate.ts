import { internalError } from '../../../../ir/errors.ts';
import type { Column, ColumnRef, Expr, Literal } from '../../../../ir/expressions/expression.ts';
import { BOOLEAN } from '../../../../ir/types.ts';
import { doublesOf } from '../../../../storage/vectors/builder.ts';
import type { Vector } from '../../../../storage/vectors/vector.ts';
import type { Batch } from '../batch.ts';
import { applyCall } from './calls.ts';
import { compareVectors, invert } from './comparisons.ts';
import { evaluateCase, evaluateCoalesce, evaluateConnective } from './conditionals.ts';
import { lookUp, repeatLiteral, testMembership } from './constants.ts';

/** A column's value in each row of a batch. */
export function read(column: Column, batch: Batch): Vector {
  const vector = batch.find(column);
  if (!vector) throw internalError(`column ${column.name} is not in its pipeline`);
  return vector;
}

/** An expression's value in each row of a batch. The batch remembers it, so a shared operand is computed once. */
export function evaluate(expr: Expr, batch: Batch): Vector {
  if (expr.kind === 'column') return read(expr.column, batch);
  if (expr.kind === 'literal') return repeatLiteral(expr, batch);
  return batch.find(expr) ?? batch.define(expr, compute(expr, batch));
}

/** The values of several expressions. */
export const evaluateAll = (exprs: readonly Expr[], batch: Batch): Vector[] =>
  exprs.map((expr) => evaluate(expr, batch));

function compute(expr: Exclude<Expr, ColumnRef | Literal>, batch: Batch): Vector {
  switch (expr.kind) {
    case 'and':
    case 'or':
      return evaluateConnective(expr, batch, evaluate);
    case 'coalesce':
      return evaluateCoalesce(expr, batch, evaluate);
    case 'case':
      return evaluateCase(expr, batch, evaluate);
    case 'call':
      return applyCall(expr, (operand) => evaluate(operand, batch), batch);
    case 'compare':
      return compareVectors(expr.operator, evaluate(expr.args[0], batch), evaluate(expr.args[1], batch), batch);
    case 'in':
      return testMembership(expr, evaluate(expr.args[0], batch), batch);
    case 'lookup':
      return lookUp(expr, evaluate(expr.args[0], batch), batch);
    case 'parameter':
    case 'element':
      throw internalError('the interpreter runs pipelines, not their templates');
    case 'not': {
      const operand = evaluate(expr.args[0], batch);
      const values = batch.doubles();
      invert(values, batch.count, doublesOf(operand, batch));
      return { type: BOOLEAN, values, nulls: operand.nulls };
    }
    case 'isNull': {
      const { nulls } = evaluate(expr.args[0], batch);
      const values = batch.doubles();
      if (nulls) values.set(nulls.subarray(0, batch.count));
      else values.fill(0, 0, batch.count);
      return { type: BOOLEAN, values, nulls: undefined };
    }
  }
}

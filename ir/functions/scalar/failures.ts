import { SinterError } from '../../errors.ts';
import { call, literal, ref } from '../../expressions/build.ts';
import { canFail } from '../../expressions/domain.ts';
import { evaluate } from '../../expressions/evaluate.ts';
import type { Expr, Operation } from '../../expressions/expression.ts';
import { columnsIn, isVolatile, mapArgs } from '../../expressions/traverse.ts';
import type { Scalar } from '../../scalar.ts';
import { VARCHAR } from '../../types.ts';
import type { ScalarEntry } from '../definition.ts';
import { direct, operation } from '../operation.ts';
import { UNRESOLVED } from '../typing/type-classes.ts';

const CAUGHT: readonly SinterError['code'][] = [
  'INVALID_VALUE',
  'INVALID_ARGUMENT',
  'OUT_OF_RANGE',
  'DIVISION_BY_ZERO',
];

/** The same function, but with NULL for the values that it refuses. */
export const orNull =
  <Operands extends unknown[]>(compute: (...operands: Operands) => Scalar) =>
  (...operands: Operands): Scalar => {
    try {
      return compute(...operands);
    } catch (error) {
      if (error instanceof SinterError && CAUGHT.includes(error.code)) return null;
      throw error;
    }
  };

/** No later pass could reach a parameter inside an operation. */
const withFixedValues = (expr: Expr): Expr =>
  expr.kind === 'literal' ? literal(expr.type, expr.value) : mapArgs(expr, withFixedValues);

/** A formula that is NULL in the rows whose values it refuses. It becomes one operation on the columns that it reads. */
function attempted(written: Expr): Expr {
  if (!canFail(written)) return written;
  const formula = withFixedValues(written);
  const columns = [...columnsIn([formula])];
  const attempt: Operation = {
    name: 'try',
    acceptsNull: true,
    yieldsNull: true,
    volatile: isVolatile(formula),
    evaluate: orNull((values) => evaluate(formula, (column) => values[columns.indexOf(column)])),
  };
  return call(attempt, formula.type, ...columns.map(ref));
}

const RAISE = operation(
  'error',
  (message: string) => {
    throw new SinterError('INVALID_VALUE', message);
  },
  { volatile: true, fails: true },
);

export const FAILURES: readonly ScalarEntry[] = [
  {
    names: ['try'],
    description: 'The value of a formula, or NULL if that fails on a bad value, an overflow or a division by zero.',
    example: ['try(1 / 0) IS NULL', 'true'],
    overloads: [{ params: ['any'], build: ([formula]) => attempted(formula) }],
  },
  {
    names: ['error'],
    description: 'Fails with a message. Like NULL, it takes the type of its place.',
    example: ["CASE WHEN 1 > 2 THEN error('no') ELSE 3 END", '3'],
    overloads: [direct([VARCHAR], UNRESOLVED, RAISE)],
  },
];

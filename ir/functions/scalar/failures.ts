import { SinterError } from '../../errors.ts';
import { call, literal, ref } from '../../expressions/build.ts';
import { canFail } from '../../expressions/domain.ts';
import { evaluate } from '../../expressions/evaluate.ts';
import type { Column, Expr, Operation } from '../../expressions/expression.ts';
import { simplify } from '../../expressions/simplify.ts';
import { columnsIn, isVolatile, mapArgs, memoised } from '../../expressions/traverse.ts';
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

/** Whether an error is that of a bad value, as `try` catches. */
export const isRefusal = (error: unknown): boolean => error instanceof SinterError && CAUGHT.includes(error.code);

/** The same function, but with NULL for the values that it refuses. */
export const orNull =
  <Operands extends unknown[]>(compute: (...operands: Operands) => Scalar) =>
  (...operands: Operands): Scalar => {
    try {
      return compute(...operands);
    } catch (error) {
      if (isRefusal(error)) return null;
      throw error;
    }
  };

/** A formula that is NULL in the rows whose values it refuses. It becomes one operation on the columns that it reads. */
function attempted(written: Expr): Expr {
  if (!canFail(written)) return written;
  const operands = [...columnsIn([written])];
  const columns = operands.map(({ name, type }): Column => ({ name, type }));
  // No later pass could reach a parameter or a column inside an operation.
  const detached: (expr: Expr) => Expr = memoised((expr) => {
    if (expr.kind === 'column') return ref(columns[operands.indexOf(expr.column)]);
    return expr.kind === 'literal' ? literal(expr.type, expr.value) : mapArgs(expr, detached);
  });
  const formula = simplify(detached(written));
  const attempt: Operation = {
    name: 'try',
    acceptsNull: true,
    yieldsNull: true,
    volatile: isVolatile(formula),
    attempt: { columns, formula },
    evaluate: orNull((values) => evaluate(formula, (column) => values[columns.indexOf(column)])),
  };
  return call(attempt, written.type, ...operands.map(ref));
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

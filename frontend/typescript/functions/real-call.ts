import { SinterError } from '../../../ir/errors.ts';
import { call, literal } from '../../../ir/expressions/build.ts';
import { evaluate } from '../../../ir/expressions/evaluate.ts';
import type { Expr, Operation } from '../../../ir/expressions/expression.ts';
import { FROM_NUMBER, safeNumber } from '../../../ir/expressions/javascript/numbers.ts';
import { FLOAT_CONVERT } from '../../../ir/expressions/primitives/float.ts';
import { convert } from '../../../ir/functions/typing/casts.ts';
import { isInteger, isNumber, isTimestamp } from '../../../ir/functions/typing/type-classes.ts';
import type { Datum, Scalar } from '../../../ir/scalar.ts';
import { DOUBLE, type SqlType, typeName } from '../../../ir/types.ts';
import { parameterLiteral } from '../../sql/expressions/parameters.ts';
import type { Declaration, Parameter } from './signature.ts';

export type AnyFunction = (...args: never[]) => unknown;

const MILLIS_PER_DAY = 86_400_000;

function readerOf({ type, isBigint }: Parameter): (value: Datum) => unknown {
  if (type.kind === 'boolean') return Boolean;
  if (type.kind === 'bigint' && !isBigint) return safeNumber;
  if (type.kind === 'decimal') return (value) => Number(value) / Number(10n ** BigInt(type.scale));
  if (type.kind === 'date') return (days) => new Date(Number(days) * MILLIS_PER_DAY);
  if (isTimestamp(type))
    return (micros) => new Date(Number(BigInt(micros) / 1000n) - Number(BigInt(micros) % 1000n < 0n));
  if (type.kind === 'blob') return (bytes) => Uint8Array.from(String(bytes), (byte) => byte.charCodeAt(0));
  return (value) => value;
}

/** A function's double in the number type that it is declared to return. */
export function fromDouble(value: Expr, type: SqlType): Expr {
  if (isInteger(type)) return call(FROM_NUMBER, type, value);
  return type.kind === 'real' ? call(FLOAT_CONVERT, type, value) : convert(value, type);
}

function fits(value: unknown, type: SqlType): boolean {
  if (typeof value === 'number' || typeof value === 'bigint') return isNumber(type);
  if (value instanceof Date) return (type.kind === 'date' || isTimestamp(type)) && !Number.isNaN(value.getTime());
  if (value instanceof Uint8Array) return type.kind === 'blob';
  return (
    (typeof value === 'string' && type.kind === 'varchar') || (typeof value === 'boolean' && type.kind === 'boolean')
  );
}

function scalarOf(value: unknown, { name, returns }: Declaration): Scalar {
  if (value === null || value === undefined) return null;
  if (typeof value === 'number' && returns.kind === 'double') return value;
  if (!fits(value, returns)) {
    const given = value instanceof Promise ? 'a promise' : `a value of type ${typeof value}`;
    throw new SinterError('TYPE_MISMATCH', `function ${name} must return ${typeName(returns)}, but returned ${given}`);
  }
  if (typeof value === 'number') return evaluate(fromDouble(literal(DOUBLE, value), returns));
  return evaluate(convert(parameterLiteral(value, 1), returns));
}

/** The operation that calls a function in JavaScript. */
export function realCall(declaration: Declaration, implementation: AnyFunction): Operation {
  const { name, parameters, deterministic } = declaration;
  const readers = parameters.map(readerOf);
  return {
    name: `call_${name}`,
    acceptsNull: true,
    yieldsNull: true,
    volatile: !deterministic,
    evaluate(scalars) {
      if (scalars.some((value, at) => value === null && !parameters[at].takesNull)) return null;
      const args = scalars.map((value, at) => (value === null ? null : readers[at](value)));
      let result: unknown;
      try {
        result = Reflect.apply(implementation, undefined, args);
      } catch (cause) {
        const thrown = cause instanceof Error || typeof cause === 'string' ? cause : `a value of type ${typeof cause}`;
        throw new SinterError('FUNCTION_FAILED', `function ${name} threw ${thrown}`, { cause });
      }
      return scalarOf(result, declaration);
    },
  };
}

import { wellFormed } from '../../../ir/characters.ts';
import { SinterError } from '../../../ir/errors.ts';
import { call, literal } from '../../../ir/expressions/build.ts';
import { evaluate } from '../../../ir/expressions/evaluate.ts';
import type { Expr, Operation } from '../../../ir/expressions/expression.ts';
import { FROM_NUMBER } from '../../../ir/expressions/javascript/numbers.ts';
import { FLOAT_CONVERT } from '../../../ir/expressions/primitives/float.ts';
import { isJson } from '../../../ir/functions/json/values.ts';
import { convert } from '../../../ir/functions/typing/casts.ts';
import { isInteger } from '../../../ir/functions/typing/type-classes.ts';
import { jsonOf } from '../../../ir/json/javascript.ts';
import { isPlainObject, pack } from '../../../ir/nested.ts';
import { parseScalar, type Scalar } from '../../../ir/scalar.ts';
import { typeAt } from '../../../ir/types/nested/shape.ts';
import { checkedEntries } from '../../../ir/types/nested/values.ts';
import { DOUBLE, descriptionOf, isNested, type NestedType, type SqlType, typeName } from '../../../ir/types.ts';
import { parameterLiteral } from '../../sql/expressions/parameters.ts';
import type { AnyFunction } from '../sources.ts';
import type { Declaration, SignatureParameter } from './signature.ts';

/** What turns a stored value into the one that a function sees, unless they are the same. */
const readerOf = ({ type, isBigint }: SignatureParameter) =>
  isBigint ? undefined : descriptionOf(type).javascript.argument;

/** A function's double in the number type that it is declared to return. */
export function fromDouble(value: Expr, type: SqlType): Expr {
  if (isInteger(type)) return call(FROM_NUMBER, type, value);
  return type.kind === 'real' ? call(FLOAT_CONVERT, type, value) : convert(value, type);
}

function fits(value: unknown, type: SqlType): boolean {
  if (isJson(type)) return typeof value !== 'function' && typeof value !== 'symbol' && !(value instanceof Promise);
  const wanted = descriptionOf(type).javascript.type;
  switch (wanted) {
    case 'boolean':
    case 'string':
      return typeof value === wanted;
    case 'number':
      return typeof value === 'number' || typeof value === 'bigint';
    case 'Date':
      return value instanceof Date && !Number.isNaN(value.getTime());
    case 'Uint8Array':
      return value instanceof Uint8Array;
    case 'Array':
      return Array.isArray(value);
    case 'Object':
      return isPlainObject(value);
    case 'Map':
      return value instanceof Map;
  }
}

/** The elements of a list, the fields of a struct, of which some may be missing, or the entries of a map. */
function partsOfValue(value: unknown, type: NestedType): unknown[] {
  if (value instanceof Map) return Array.from(value, ([key, mapped]) => ({ key, value: mapped }));
  if (type.kind !== 'struct' || !isPlainObject(value)) return Array.from(value as unknown[]);
  return type.fields.map(({ name }) => (Object.hasOwn(value, name) ? value[name] : null));
}

function scalarOf(value: unknown, name: string, returns: SqlType): Scalar {
  if (value === null || value === undefined) return null;
  const { kind } = returns;
  if (typeof value === 'number' && kind === 'double') return value;
  if (typeof value === 'number' && (value | 0) === value && kind === 'integer') return value | 0;
  if (typeof value === 'number' && Number.isSafeInteger(value) && kind === 'bigint') return BigInt(value);
  if (typeof value === 'boolean' && kind === 'boolean') return Number(value);
  if (typeof value === 'string' && kind === 'varchar') return wellFormed(value);
  if (!fits(value, returns)) {
    const given = value instanceof Promise ? 'a promise' : `a value of type ${typeof value}`;
    throw new SinterError('TYPE_MISMATCH', `function ${name} must return ${typeName(returns)}, but returned ${given}`);
  }
  if (isJson(returns)) return parseScalar(returns, jsonOf(value));
  if (isNested(returns)) {
    const packed = pack(
      returns,
      partsOfValue(value, returns).map((part, at) => scalarOf(part, name, typeAt(returns, at))),
    );
    return kind === 'map' ? checkedEntries(packed) : packed;
  }
  if (typeof value === 'number') return evaluate(fromDouble(literal(DOUBLE, value), returns));
  return evaluate(convert(parameterLiteral(value, 1), returns));
}

type Untyped = (...args: unknown[]) => unknown;

/** Spreading the arguments takes longer than many a function. */
function invoke(code: Untyped, args: readonly unknown[]): unknown {
  if (args.length === 1) return code(args[0]);
  return args.length === 2 ? code(args[0], args[1]) : code(...args);
}

/** The operation that calls a function in JavaScript. */
export function realCall(declaration: Declaration, implementation: AnyFunction): Operation {
  const { name, parameters, deterministic } = declaration;
  const readers = parameters.map(readerOf);
  const readsAsStored = readers.every((reader) => !reader);
  return {
    name: `call_${name}`,
    acceptsNull: true,
    yieldsNull: true,
    volatile: !deterministic,
    evaluate(scalars) {
      for (let at = 0; at < scalars.length; at++) if (scalars[at] === null && !parameters[at].takesNull) return null;
      const args = readsAsStored
        ? scalars
        : scalars.map((value, at) => (value === null ? null : readers[at] ? readers[at](value) : value));
      let result: unknown;
      try {
        result = invoke(implementation as Untyped, args);
      } catch (cause) {
        const thrown = cause instanceof Error || typeof cause === 'string' ? cause : `a value of type ${typeof cause}`;
        throw new SinterError('FUNCTION_FAILED', `function ${name} threw ${thrown}`, { cause });
      }
      return scalarOf(result, name, declaration.returns);
    },
  };
}

/** The call that an inlined function leaves its rare paths to. Lowered code has no effects, so it is deterministic. */
export const escapeCall = (declaration: Declaration, implementation: AnyFunction): Operation => ({
  ...realCall({ ...declaration, deterministic: true }, implementation),
  seldom: true,
});

import { call, caseOf, isNull, literal, or, ref } from '../../../ir/expressions/build.ts';
import type { Expr } from '../../../ir/expressions/expression.ts';
import { callerOf } from '../../../ir/expressions/routines/call.ts';
import { flatten } from '../../../ir/expressions/routines/flatten.ts';
import { hasLoop, type Routine } from '../../../ir/expressions/routines/routine.ts';
import { substitute } from '../../../ir/expressions/traverse.ts';
import type { Overload } from '../../../ir/functions/definition.ts';
import { convert } from '../../../ir/functions/typing/casts.ts';
import { isRepeatable } from '../../../ir/functions/typing/constants.ts';
import { isNumber } from '../../../ir/functions/typing/type-classes.ts';
import { DOUBLE, type SqlType, sameType, typeName } from '../../../ir/types.ts';
import { RoutineBuilder, variableOf } from '../lowering/builder.ts';
import { asDouble } from '../lowering/coercions.ts';
import { functionValue } from '../lowering/functions.ts';
import type { Declarations } from '../lowering/outside.ts';
import { NULL, scalar, typeOf } from '../lowering/values.ts';
import type { AnyFunction } from '../sources.ts';
import { type FunctionNode, OutsideSubset, syntaxOf } from '../syntax.ts';
import { escapeCall, fromDouble, realCall } from './real-call.ts';
import type { Declaration } from './signature.ts';

/** A function that SQL can call. */
export interface DefinedFunction {
  readonly name: string;
  readonly overload: Overload<unknown>;
  /** How it runs, and why. */
  readonly note: string;
  readonly declaration: Declaration;
  readonly implementation: AnyFunction;
  readonly isInlined: boolean;
  /** The module that exports it, and the text of each file that this needs. */
  readonly module?: { readonly path: string; readonly files: ReadonlyMap<string, string> };
}

/** The syntax of a function, and what the names around it mean. */
export interface FunctionSource {
  readonly node: FunctionNode;
  readonly declarations?: Declarations;
}

type Way = Pick<DefinedFunction, 'note' | 'isInlined'> & { build(args: readonly Expr[]): Expr };

/** Inlines a function if that is possible, and else arranges to call it. */
export function defineFunction(
  declaration: Declaration,
  implementation: AnyFunction,
  sourceOf = (): FunctionSource => ({ node: syntaxOf(implementation) }),
): DefinedFunction {
  const { name, parameters, inline } = declaration;
  let way: Way;
  try {
    if (inline === 'never') throw new OutsideSubset('it was declared so');
    way = inlined(declaration, lower(declaration, implementation, sourceOf()));
  } catch (error) {
    if (!(error instanceof OutsideSubset)) throw error;
    if (inline === 'require') throw error.asFailure(`function ${name}`);
    const operation = realCall(declaration, implementation);
    way = {
      isInlined: false,
      note: `called, because ${error.message}`,
      build: (args) => call(operation, declaration.returns, ...args),
    };
  }
  const params = parameters.map(({ type }) =>
    type.kind === 'decimal' ? 'exact' : type.kind === 'real' ? DOUBLE : type,
  );
  const build = (args: readonly Expr[]) => way.build(args.map((arg, at) => convert(arg, parameters[at].type)));
  return { name, note: way.note, isInlined: way.isInlined, declaration, implementation, overload: { params, build } };
}

function lower(declaration: Declaration, implementation: AnyFunction, { node, declarations }: FunctionSource): Routine {
  const { returns } = declaration;
  const builder = new RoutineBuilder(false);
  const parameters = declaration.parameters.map(({ type, takesNull = false, isBigint }, at) => {
    const column = variableOf(`argument${at + 1}`, type, takesNull);
    if (!isBigint && typeOf(ref(column)) !== 'other') return column;
    throw new OutsideSubset(`it takes a ${isBigint ? 'bigint' : typeName(type)}`);
  });
  const args = parameters.map(ref);
  const values = args.map((arg) => (typeOf(arg) === 'number' ? asDouble(arg) : arg));
  const value = functionValue(node, builder, { declarations }).call(values);
  const result = returned(value.kind === 'undefined' ? NULL : scalar(value, node), returns);
  return builder.finish(parameters, result, () => call(escapeCall(declaration, implementation), returns, ...args));
}

function returned(value: Expr, type: SqlType): Expr {
  if (typeOf(value) === 'null') return literal(type, null);
  if (typeOf(value) === 'number' && isNumber(type)) return fromDouble(asDouble(value), type);
  if (sameType(value.type, type)) return value;
  throw new OutsideSubset(`it returns a ${typeOf(value)}, not ${typeName(type)}`);
}

function inlined({ name, parameters, returns }: Declaration, routine: Routine): Way {
  const flat = flatten(routine);
  const takesNulls = parameters.some(({ takesNull }) => takesNull);
  const callRoutine = callerOf(name, routine, takesNulls);
  return {
    isInlined: true,
    note: `inlined as ${flat ? 'an expression' : hasLoop(routine) ? 'a loop' : 'statements'}`,
    build(args) {
      const isFlat = flat && args.every((arg) => isRepeatable(arg));
      if (!isFlat && !takesNulls) return callRoutine(args);
      const value = isFlat ? substitute(flat, (column) => args[routine.parameters.indexOf(column)]) : callRoutine(args);
      const missing = args.filter((_, at) => !parameters[at].takesNull).map(isNull);
      return missing.length === 0 ? value : caseOf([[or(missing), literal(returns, null)]], value);
    },
  };
}

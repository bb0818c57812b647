import { call, ref } from '../../../ir/expressions/build.ts';
import type { Column, Expr } from '../../../ir/expressions/expression.ts';
import { callerOf } from '../../../ir/expressions/routines/call.ts';
import { flatten } from '../../../ir/expressions/routines/flatten.ts';
import { allSteps, type RoutineStep } from '../../../ir/expressions/routines/routine.ts';
import { columnsIn } from '../../../ir/expressions/traverse.ts';
import { resolved } from '../../../ir/functions/typing/casts.ts';
import { parameterLiteral } from '../../sql/expressions/parameters.ts';
import { escapeCall } from '../functions/real-call.ts';
import { RoutineBuilder } from '../lowering/builder.ts';
import { toBoolean } from '../lowering/coercions.ts';
import { functionValue } from '../lowering/functions.ts';
import { constant, type JsValue, NULL, scalar } from '../lowering/values.ts';
import { isFunction } from '../sources.ts';
import { OutsideSubset, syntaxOf } from '../syntax.ts';
import type { Lambda } from './clauses.ts';

/** The columns of a step of a query, by their names. */
export type LambdaRow = ReadonlyMap<string, Column>;

/** An outside value. Scalars become parameters, so that one compiled module serves all their values. */
function outsideValue(given: unknown, builder: RoutineBuilder): JsValue {
  if (given === null || given === undefined) return NULL;
  if (typeof given === 'number' || typeof given === 'string' || typeof given === 'boolean')
    return constant(given, true);
  if (isFunction(given)) return functionValue(syntaxOf(given), builder);
  if (Array.isArray(given)) return { kind: 'array', items: given.map((item) => outsideValue(item, builder)) };
  if (typeof given !== 'object' || given instanceof Date || given instanceof Uint8Array)
    return parameterLiteral(given, 1);
  const fields = Object.entries(given).map(([name, field]) => [name, outsideValue(field, builder)] as const);
  return { kind: 'object', fields: new Map(fields) };
}

const expressionsOf = (step: RoutineStep): Expr[] =>
  step.kind === 'assign' ? [step.value] : step.kind === 'if' ? [step.condition] : [];

/** An arrow function, lowered for the rows that it is given. */
class Lowered {
  readonly builder = new RoutineBuilder(true);
  readonly value: JsValue;

  constructor(
    private readonly lambda: Lambda,
    private readonly rows: readonly LambdaRow[],
    asCondition = false,
  ) {
    const objectOf = (row: LambdaRow): JsValue => ({
      kind: 'object',
      fields: new Map([...row].map(([name, column]) => [name, ref(column)])),
    });
    const args = [...rows.map(objectOf), outsideValue(lambda.parameters, this.builder)];
    this.value = functionValue(syntaxOf(lambda.code), this.builder, { asCondition }).call(args);
  }

  /** A part of the result as an expression. `pick` finds the same part in the result of a real call. */
  expressionFor(part: JsValue, pick: (result: unknown) => unknown): Expr {
    const result = resolved(scalar(part));
    const read = columnsIn([result, ...allSteps(this.builder.steps).flatMap(expressionsOf)]);
    const columns = [...new Set(this.rows.flatMap((row) => [...row.values()]))].filter((column) => read.has(column));
    const args = columns.map(ref);
    const implementation = (...values: unknown[]) => {
      const objectOf = (row: LambdaRow) =>
        Object.fromEntries([...row].map(([name, each]) => [name, values[columns.indexOf(each)]]));
      return pick(Reflect.apply(this.lambda.code, undefined, [...this.rows.map(objectOf), this.lambda.parameters]));
    };
    const parameters = columns.map(({ type }) => ({ type, takesNull: true }));
    const declaration = { name: 'arrow', parameters, returns: result.type };
    const routine = this.builder.finish(columns, result, () =>
      call(escapeCall(declaration, implementation), result.type, ...args),
    );
    return flatten(routine) ?? callerOf('arrow', routine, true)(args);
  }
}

function orFail<T>(lower: () => T): T {
  try {
    return lower();
  } catch (error) {
    throw error instanceof OutsideSubset ? error.asFailure('a function of a typed query') : error;
  }
}

/** The scalar that a function gives. */
export const lowerScalar = (lambda: Lambda, row: LambdaRow): Expr =>
  orFail(() => {
    const lowered = new Lowered(lambda, [row]);
    return lowered.expressionFor(lowered.value, (result) => result);
  });

/** Whether a function's result is truthy. */
export const lowerPredicate = (lambda: Lambda, ...rows: LambdaRow[]): Expr =>
  orFail(() => {
    const lowered = new Lowered(lambda, rows, true);
    return lowered.expressionFor(toBoolean(lowered.value, lowered.builder), Boolean);
  });

/** The fields of the object that a function gives. */
export const lowerFields = (lambda: Lambda, row: LambdaRow): [name: string, value: Expr][] =>
  orFail(() => {
    const lowered = new Lowered(lambda, [row]);
    if (lowered.value.kind !== 'object')
      throw new OutsideSubset('it must return an object, as in `r => ({ id: r.id })`');
    return [...lowered.value.fields].map(([name, field]) => [
      name,
      lowered.expressionFor(field, (result) => Reflect.get(Object(result), name)),
    ]);
  });

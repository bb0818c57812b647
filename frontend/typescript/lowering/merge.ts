import { ref } from '../../../ir/expressions/build.ts';
import { domainOf } from '../../../ir/expressions/domain.ts';
import type { Expr } from '../../../ir/expressions/expression.ts';
import type { RoutineStep } from '../../../ir/expressions/routines/routine.ts';
import { convert } from '../../../ir/functions/typing/casts.ts';
import { DOUBLE, sameType } from '../../../ir/types.ts';
import { OutsideSubset } from '../syntax.ts';
import { type RoutineBuilder, variableOf } from './builder.ts';
import { asDouble } from './coercions.ts';
import { isScalar, type JsValue, NULL, typeOf, UNDEFINED } from './values.ts';

/** One of the ways to a value: a branch of `?:`, or a `return`. Its steps may be added to until all are known. */
export interface Arm<T = JsValue> {
  readonly steps: RoutineStep[];
  readonly value: T;
}

export function armOf(builder: RoutineBuilder, lower: () => JsValue): Arm {
  const steps: RoutineStep[] = [];
  return { steps, value: builder.into(steps, lower) };
}

/** The value of whichever arm ran. Each assigns to one variable, whose type must suit them all. */
export function merge(builder: RoutineBuilder, all: readonly Arm[]): JsValue {
  const arms = all.filter(({ value }) => value.kind !== 'undefined');
  if (arms.length === 0) return UNDEFINED;
  for (const { steps, value } of all) if (value.kind === 'undefined') builder.into(steps, () => builder.escape());
  const [{ value: first }] = arms;
  if (arms.every(({ value }) => value === first) || arms.length === 1) return first;
  if (arms.every((arm): arm is Arm<Expr> => isScalar(arm.value))) return mergeScalars(builder, arms);
  const shapeOf = (value: JsValue) => value.kind === 'object' && JSON.stringify([...value.fields.keys()].sort());
  if (first.kind !== 'object' || arms.some(({ value }) => shapeOf(value) !== shapeOf(first))) throw mixedTypes();
  const fieldOf = (value: JsValue, name: string) => (value.kind === 'object' && value.fields.get(name)) || UNDEFINED;
  const merged = (name: string) =>
    merge(
      builder,
      arms.map(({ steps, value }) => ({ steps, value: fieldOf(value, name) })),
    );
  return { kind: 'object', fields: new Map([...first.fields.keys()].map((name) => [name, merged(name)])) };
}

export const mixedTypes = () => new OutsideSubset('a value has more than one type');

function mergeScalars(builder: RoutineBuilder, arms: readonly Arm<Expr>[]): Expr {
  const typed = arms.map(({ value }) => value).filter((value) => typeOf(value) !== 'null');
  if (typed.length === 0) return NULL;
  const isUniform = typed.every(({ type }) => sameType(type, typed[0].type));
  if (!isUniform && typed.some((value) => typeOf(value) !== 'number')) throw mixedTypes();
  const nullable = arms.some(({ value }) => domainOf(value).nullable);
  const variable = variableOf('value', isUniform ? typed[0].type : DOUBLE, nullable);
  for (const { steps, value } of arms) {
    const fitted = !isUniform ? asDouble(value) : typeOf(value) === 'null' ? convert(value, variable.type) : value;
    builder.into(steps, () => builder.assign(variable, fitted));
  }
  return ref(variable);
}

/** `condition ? yes() : no()`. */
export function choose(builder: RoutineBuilder, condition: Expr, yes: () => JsValue, no: () => JsValue): JsValue {
  if (condition.kind === 'literal') return condition.value ? yes() : no();
  const arms = [armOf(builder, yes), armOf(builder, no)];
  builder.emit({ kind: 'if', condition, yes: arms[0].steps, no: arms[1].steps });
  return merge(builder, arms);
}

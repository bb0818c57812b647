import { caseOf, coalesce, exactLiteral, FALSE, isNull, literal, ref, TRUE } from '../../../ir/expressions/build.ts';
import { domainOf } from '../../../ir/expressions/domain.ts';
import type { Column, Expr } from '../../../ir/expressions/expression.ts';
import {
  allSteps,
  type Routine,
  type RoutineLabel,
  type RoutineStep,
} from '../../../ir/expressions/routines/routine.ts';
import { simplify } from '../../../ir/expressions/simplify.ts';
import { BOOLEAN, boundsOf, familyOf, type SqlType } from '../../../ir/types.ts';
import { OutsideSubset } from '../syntax.ts';
import { isScalar, type JsValue } from './values.ts';

const MAX_STEPS = 5000;

export const variableOf = (name: string, type: SqlType, nullable: boolean): Column => ({
  name,
  type,
  domain: { nullable, range: boundsOf(type) },
});

/** Whether control can reach the end of the steps. */
export function completes(steps: readonly RoutineStep[]): boolean {
  return steps.every((step) => {
    if (step.kind === 'if') return completes(step.yes) || completes(step.no);
    if (step.kind !== 'block') return step.kind === 'assign';
    return (
      completes(step.body) || allSteps(step.body).some((each) => each.kind === 'leave' && each.label === step.label)
    );
  });
}

/**
 * Writes a routine, step by step.
 *
 * What a routine cannot do on a rare path (throw, give `undefined`, split a surrogate pair) it leaves to the function
 * itself: it *escapes*, and the result for that row comes from a real call. Lowered code has no side effects, so
 * starting again is safe.
 */
export class RoutineBuilder {
  /** An operator gives NULL for NULL, as in SQL. Otherwise `null` is JavaScript's, and may count as 0. */
  readonly propagatesNull: boolean;
  readonly #open: RoutineStep[][] = [[]];
  readonly #exit: RoutineLabel = { name: 'function' };
  readonly #escaped = variableOf('escaped', BOOLEAN, false);
  #escapes = false;
  #stepsLeft = MAX_STEPS;

  constructor(propagatesNull: boolean) {
    this.propagatesNull = propagatesNull;
  }

  /** The list that is being written. */
  get steps(): RoutineStep[] {
    return this.#open[this.#open.length - 1];
  }

  /** Whether what a list holds so far has run whenever the next step does. */
  isInside(steps: RoutineStep[]): boolean {
    return this.#open.includes(steps);
  }

  emit(step: RoutineStep): void {
    if (this.#stepsLeft-- === 0) throw new OutsideSubset('it is too large');
    if (step.kind === 'assign') this.steps.push({ ...step, value: simplify(step.value) });
    else this.steps.push(step.kind === 'if' ? { ...step, condition: simplify(step.condition) } : step);
  }

  assign(variable: Column, value: Expr): void {
    this.emit({ kind: 'assign', variable, value });
  }

  /** Writes into another list. */
  into<T>(steps: RoutineStep[], write: () => T): T {
    this.#open.push(steps);
    const outcome = write();
    this.#open.pop();
    return outcome;
  }

  nested(write: () => void): RoutineStep[] {
    const steps: RoutineStep[] = [];
    this.into(steps, write);
    return steps;
  }

  when(condition: Expr, yes: () => void, no = () => {}): void {
    this.emit({ kind: 'if', condition, yes: this.nested(yes), no: this.nested(no) });
  }

  block(name: string, write: (leave: () => void) => void): void {
    const label = { name };
    this.emit({ kind: 'block', label, body: this.nested(() => write(() => this.emit({ kind: 'leave', label }))) });
  }

  /** The value that an expression has now, in a variable of its own. */
  copy(name: string, value: Expr): Expr {
    const variable = { name, type: value.type, domain: domainOf(value) };
    this.assign(variable, value);
    return ref(variable);
  }

  /** A value that costs nothing to use again. */
  pinned<T extends JsValue>(name: string, value: T): T | Expr {
    return isScalar(value) && value.args.length > 0 ? this.copy(name, value) : value;
  }

  escape(): void {
    this.#escapes = true;
    this.assign(this.#escaped, TRUE);
    this.emit({ kind: 'leave', label: this.#exit });
  }

  escapeIf(condition: Expr): void {
    this.when(condition, () => this.escape());
  }

  /** An operand whose null is left to a real call. */
  present(value: Expr): Expr {
    if (this.propagatesNull || !domainOf(value).nullable) return value;
    this.escapeIf(isNull(value));
    return this.knownPresent(value);
  }

  /** A value that is not null here, as an expression whose domain says so. */
  knownPresent(value: Expr): Expr {
    if (!domainOf(value).nullable) return value;
    return coalesce([value, familyOf(value.type) === 'text' ? literal(value.type, '') : exactLiteral(value.type, 0)]);
  }

  /** The routine of all that has been written. `realCall` gives the result where it escapes. */
  finish(parameters: readonly Column[], value: Expr, realCall: () => Expr): Routine {
    const result = simplify(value);
    if (!this.#escapes) return { parameters, body: this.steps, result };
    const body: RoutineStep[] = [
      { kind: 'assign', variable: this.#escaped, value: FALSE },
      { kind: 'block', label: this.#exit, body: this.steps },
    ];
    return { parameters, body, result: caseOf([[ref(this.#escaped), realCall()]], result) };
  }
}

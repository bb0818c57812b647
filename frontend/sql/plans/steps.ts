import { and, onlyIf, ref } from '../../../ir/expressions/build.ts';
import { canFail } from '../../../ir/expressions/domain.ts';
import type { Column, Expr } from '../../../ir/expressions/expression.ts';
import { isVolatile } from '../../../ir/expressions/traverse.ts';
import { isRepeatable } from '../../../ir/functions/typing/constants.ts';
import { compute, definitionOf } from '../../../ir/plans/build.ts';
import type { Plan, SortKey } from '../../../ir/plans/plan.ts';
import { dependenciesOf, isSingleRow } from '../../../ir/plans/properties.ts';
import { mapExpressions } from '../../../ir/plans/rewrite.ts';
import { expressionsOf, nodesOf } from '../../../ir/plans/traverse.ts';
import { BOOLEAN } from '../../../ir/types.ts';
import { type SortedPartition, sortedPartition } from './partition.ts';

/** Beyond this size, an operand that is named several times is computed once. */
const MAX_REPEATED_NODES = 256;

/** The plan nodes that a clause's expressions need below them. None drops or repeats a row. */
export class Steps {
  readonly #steps: ((input: Plan) => Plan)[] = [];
  readonly #defined = new Map<Expr, Expr>();
  /** The conditions under which the CASE branch that is being bound is taken. */
  readonly #guards: (() => Expr)[] = [];
  /** The windows since the last other step. Only these can take more calls, as a call may read that step's columns. */
  #windows: SortedPartition[] = [];

  get isEmpty(): boolean {
    return this.#steps.length === 0;
  }

  get isInBranch(): boolean {
    return this.#guards.length > 0;
  }

  /** Stacks the steps on a plan, with their own expressions rewritten. */
  applyTo(plan: Plan, rewrite?: (expr: Expr) => Expr): Plan {
    return this.#steps.reduce((input, step) => (rewrite ? mapExpressions(step(input), rewrite) : step(input)), plan);
  }

  /** A column that holds the value. */
  define(value: Expr): Expr {
    const known = this.#defined.get(value);
    if (known) return known;
    const definition = definitionOf(value, 'operand');
    this.#add((input) => compute(input, [definition]));
    this.#defined.set(value, ref(definition.column));
    return ref(definition.column);
  }

  /** The value in a form that is the same each time that it is named. */
  stable(value: Expr): Expr {
    return isVolatile(value) ? this.define(value) : value;
  }

  /** A {@link stable} form that is also cheap to name many times, within a single expression. */
  repeatable(value: Expr): Expr {
    if (value.args.length === 0 ? !isVolatile(value) : isRepeatable(value, MAX_REPEATED_NODES)) return value;
    return this.define(this.isInBranch ? onlyIf(and(this.#guards.map((guard) => guard())), value) : value);
  }

  /** Binds a branch that is evaluated only where `guard` holds. */
  guarded<T>(guard: () => Expr, bind: () => T): T {
    this.#guards.push(guard);
    const result = bind();
    this.#guards.pop();
    return result;
  }

  /** Adds the columns of a subquery that has at most one row; they are NULL if it has none. */
  attach(right: Plan): void {
    const guards = this.#guardsFor(right);
    const type = guards.length === 0 && isSingleRow(right) ? 'inner' : 'left';
    this.#add((left) => ({ kind: 'join', type, left, right, condition: and(guards) }));
  }

  /** Whether some row of a subquery meets the conditions. It is never NULL. */
  mark(right: Plan, conditions: readonly Expr[] = []): Expr {
    const mark: Column = { name: 'found', type: BOOLEAN };
    const condition = and([...this.#guardsFor(right), ...conditions]);
    this.#add((left) => ({ kind: 'join', type: 'mark', left, right, condition, mark }));
    return ref(mark);
  }

  /** The rows in this order. Calls over equal windows share one, if it can read the columns of `after`. */
  window(partitionBy: readonly Expr[], orderBy: readonly SortKey[], after?: SortedPartition): SortedPartition {
    const known = this.#windows.length;
    const partition = sortedPartition(this.#windows, partitionBy, orderBy, after);
    if (this.#windows.length > known) this.#steps.push((input) => partition.applyTo(input));
    return partition;
  }

  #add(step: (input: Plan) => Plan): void {
    this.#steps.push(step);
    this.#windows = [];
  }

  /** A correlated subquery must raise no error for a row that does not take its branch. */
  #guardsFor(subquery: Plan): Expr[] {
    if (!this.isInBranch || dependenciesOf(subquery).size === 0) return [];
    if (![...nodesOf(subquery)].some((node) => expressionsOf(node).some(canFail))) return [];
    return this.#guards.map((guard) => guard()).filter((guard) => !isVolatile(guard));
  }
}

import { SinterError } from '../errors.ts';
import { UNRESOLVED } from '../functions/typing/type-classes.ts';
import type { Scalar } from '../scalar.ts';
import { Misjudgement } from '../sources/misjudgement.ts';
import { BOOLEAN, sameType } from '../types.ts';
import type { Expr, Literal } from './expression.ts';
import { mapArgs, memoised } from './traverse.ts';

/** How one constant followed from a statement's parameters, or from earlier constants. */
interface Step {
  readonly trace: ParameterTrace;
  readonly inputs: readonly Expr[];
  compute(inputs: readonly Expr[], parameters: readonly unknown[]): Expr | undefined;
  /** What came out, as a plain literal. */
  readonly outcome: Literal | undefined;
  /** What the planner got instead, if that is not NULL. */
  traced?: Literal;
  /** The planner has seen the value. */
  isRead: boolean;
}

type Assumption = (parameters: readonly unknown[], literals: ReadonlyMap<object, Literal>) => boolean;

const steps = new WeakMap<object, Step>();

const stepOf = (expr: Expr): Step | undefined =>
  expr.kind === 'literal' && expr.parameter ? steps.get(expr) : undefined;

/** Whether an object is a literal that reports when its value is read. Such a one is never NULL. */
export const isTraced = (object: object): boolean => steps.has(object);

/** A leaf whose value can be read unseen. This is only for what cannot change a result, such as an estimate or a hash. */
export const untraced = <T extends Expr>(leaf: T): T | Literal => stepOf(leaf)?.outcome ?? leaf;

/**
 * Finds out what a plan assumes about its parameters, so that it can serve other values.
 *
 * The statement is bound and optimised as always, but its parameters are literals that report when their value is
 * read. Casts and constant folding go through {@link derived}, which reads unseen and notes how to repeat the step.
 * Other values fit the plan if all steps give the same types again, and the same value wherever that was read. So code
 * that knows nothing of this is safe: by looking at a value, it ties the plan to it.
 */
export class ParameterTrace {
  readonly #steps: Step[] = [];
  readonly #assumptions: Assumption[] = [];
  #isSealed = false;
  #isSpoiled = false;

  constructor(private readonly parameters: readonly unknown[]) {}

  /** A constant that follows from the parameters alone. */
  constant(compute: (parameters: readonly unknown[]) => Literal): Literal {
    return this.add([], (_, parameters) => compute(parameters), compute(this.parameters)) as Literal;
  }

  /** Notes a step, and returns its outcome in the form that the planner is to get. */
  add(inputs: readonly Expr[], compute: Step['compute'], outcome: Literal | undefined): Literal | undefined {
    this.#beforeChange();
    const step: Step = { trace: this, inputs, compute, outcome, isRead: false };
    this.#steps.push(step);
    if (!outcome || outcome.value === null) return outcome;
    const read = (): Scalar => {
      if (!step.isRead) this.#beforeChange();
      step.isRead = true;
      return outcome.value;
    };
    step.traced = Object.defineProperty({ ...outcome, parameter: true }, 'value', { get: read, enumerable: true });
    steps.set(step.traced, step);
    return step.traced;
  }

  assumeEqual(a: Literal, b: Literal): void {
    this.#beforeChange();
    this.#assumptions.push((_, literals) => Object.is(literals.get(a)?.value, literals.get(b)?.value));
  }

  /** Ties the plan to some fact about the parameters. */
  assume(fact: (parameters: readonly unknown[]) => string): void {
    this.#beforeChange();
    const known = fact(this.parameters);
    this.#assumptions.push((parameters) => fact(parameters) === known);
  }

  /** Ends planning. */
  seal(): void {
    this.#isSealed = true;
  }

  /** A traced literal that is used after planning has been missed in substituting, and may hold an old value. */
  #beforeChange(): void {
    if (!this.#isSealed) return;
    this.#isSpoiled = true;
    throw new Misjudgement('a plan cannot serve other values of its parameters');
  }

  get isSpoiled(): boolean {
    return this.#isSpoiled;
  }

  /** The plain literal for each traced one, unless these parameters do not fit. An error is left for binding to raise. */
  replay(parameters: readonly unknown[]): Map<object, Literal> | undefined {
    const literals = new Map<object, Literal>();
    try {
      for (const step of this.#steps) {
        const inputs = step.inputs.map((input) => literals.get(input) ?? input);
        const outcome = parameters === this.parameters ? step.outcome : step.compute(inputs, parameters);
        if (!fits(step, outcome)) return undefined;
        if (step.traced && outcome?.kind === 'literal') literals.set(step.traced, outcome);
      }
    } catch (error) {
      if (error instanceof SinterError) return undefined;
      throw error;
    }
    return this.#assumptions.every((holds) => holds(parameters, literals)) ? literals : undefined;
  }
}

function fits({ outcome: known, isRead }: Step, outcome: Expr | undefined): boolean {
  if (!known || outcome?.kind !== 'literal') return known === outcome;
  const isAlike = known.type === UNRESOLVED || outcome.type === UNRESOLVED ? Object.is : sameType;
  if (!isAlike(known.type, outcome.type)) return false;
  return isRead ? Object.is(known.value, outcome.value) : (known.value === null) === (outcome.value === null);
}

/** What a pure function makes of some literals. If one of them is traced, so is the result. */
export function derived<Outcome extends Expr | undefined>(
  inputs: readonly Expr[],
  compute: (inputs: readonly Expr[]) => Outcome,
): Outcome | Literal {
  const trace = inputs.map(stepOf).find(Boolean)?.trace;
  if (!trace) return compute(inputs);
  try {
    const outcome = compute(inputs.map(untraced));
    if (outcome === undefined || (outcome.kind === 'literal' && outcome.parameter))
      return trace.add(inputs, compute, outcome) as Outcome | Literal;
  } catch (error) {
    if (!(error instanceof SinterError)) throw error;
  }
  // Anything else, or an error, holds for just these values.
  return compute(inputs.map((input) => (input.kind === 'literal' ? { ...input } : input)));
}

/** Asks about some literals, and ties the plan to the answer instead of their values. */
export function decided(inputs: readonly Expr[], holds: (inputs: readonly Expr[]) => boolean): boolean {
  const answer = (plain: readonly Expr[]): Literal => ({
    kind: 'literal',
    type: BOOLEAN,
    args: [],
    value: Number(holds(plain)),
    parameter: true,
  });
  return derived(inputs, answer).value === 1;
}

/** Whether two literals of one type are equal. It is always safe to take parameters for different, but not for equal. */
export function sameLiteral(a: Literal, b: Literal): boolean {
  if (a === b) return true;
  if (a.parameter !== b.parameter || !Object.is(untraced(a).value, untraced(b).value)) return false;
  const [first, second] = [stepOf(a), stepOf(b)];
  if (!first || !second) return Object.is(a.value, b.value);
  first.trace.assumeEqual(a, b);
  return true;
}

export const isNullLiteral = (expr: Expr): boolean => expr.kind === 'literal' && untraced(expr).value === null;

/** An expression with {@link untraced} leaves. */
export const forEstimates: (expr: Expr) => Expr = memoised((expr) => untraced(mapArgs(expr, forEstimates)));

import { flatText } from '../../long-text.ts';
import type { Scalar } from '../../scalar.ts';
import { evaluate } from '../evaluate.ts';
import type { Column, Expr } from '../expression.ts';
import type { Routine, RoutineLabel, RoutineStep } from './routine.ts';

/** A step that knows what follows it, so that one reference says how far a call has come. */
type Instruction =
  | { readonly kind: 'assign'; readonly variable: Column; readonly value: Expr; readonly next: ProgramCounter }
  | { readonly kind: 'if'; readonly condition: Expr; readonly yes: ProgramCounter; readonly no: ProgramCounter }
  | { readonly kind: 'again'; start: ProgramCounter };

/** Absent at the end of the body. */
type ProgramCounter = Instruction | undefined;

function linked(
  steps: readonly RoutineStep[],
  after: ProgramCounter,
  exits: Map<RoutineLabel, ProgramCounter>,
): ProgramCounter {
  const link = (next: ProgramCounter, step: RoutineStep): ProgramCounter => {
    switch (step.kind) {
      case 'assign':
        return { kind: 'assign', variable: step.variable, value: step.value, next };
      case 'if':
        return {
          kind: 'if',
          condition: step.condition,
          yes: linked(step.yes, next, exits),
          no: linked(step.no, next, exits),
        };
      case 'block':
        return linked(step.body, next, exits.set(step.label, next));
      case 'leave':
        return exits.get(step.label);
      case 'loop': {
        const again: Instruction = { kind: 'again', start: undefined };
        again.start = linked(step.body, again, exits);
        return again.start;
      }
    }
  };
  return steps.reduceRight(link, after);
}

const starts = new WeakMap<Routine, ProgramCounter>();

/** A loop may add a piece to a text in each round. */
const ROUNDS_BETWEEN_FLATTENING = 2 ** 20;

/** One call of a routine, which can stop between any two rounds of its loops and go on later. */
export class Invocation {
  /** How many its loops have made so far. */
  rounds = 0;
  readonly #result: Expr;
  readonly #values: Map<Column, Scalar>;
  readonly #read = (variable: Column): Scalar => this.#values.get(variable) ?? null;
  #place: ProgramCounter;

  constructor(routine: Routine, args: readonly Scalar[]) {
    if (!starts.has(routine)) starts.set(routine, linked(routine.body, undefined, new Map()));
    this.#place = starts.get(routine);
    this.#result = routine.result;
    this.#values = new Map(routine.parameters.map((parameter, at) => [parameter, args[at]]));
  }

  /** The result, unless that takes more than this many further rounds. */
  advance(rounds: number): Scalar | undefined {
    const last = this.rounds + rounds;
    for (let place = this.#place; place; ) {
      if (place.kind === 'assign') {
        this.#values.set(place.variable, evaluate(place.value, this.#read));
        place = place.next;
      } else if (place.kind === 'if') {
        place = evaluate(place.condition, this.#read) === 1 ? place.yes : place.no;
      } else if (this.rounds < last) {
        if (++this.rounds % ROUNDS_BETWEEN_FLATTENING === 0) this.#flattenTexts();
        place = place.start;
      } else {
        this.#place = place;
        return undefined;
      }
    }
    return evaluate(this.#result, this.#read);
  }

  #flattenTexts(): void {
    for (const value of this.#values.values()) if (typeof value === 'string') flatText(value);
  }
}

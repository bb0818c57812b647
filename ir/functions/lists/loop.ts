import { internalError } from '../../errors.ts';
import { call, compare, literal, ref } from '../../expressions/build.ts';
import type { Column, ColumnRef, Expr } from '../../expressions/expression.ts';
import { ADD } from '../../expressions/primitives/exact.ts';
import { ELEMENT, RETYPE } from '../../expressions/primitives/nested.ts';
import { closedCall } from '../../expressions/routines/closure.ts';
import type { RoutineStep } from '../../expressions/routines/routine.ts';
import { BIGINT, elementTypeOf, type SqlType, typeName, VARCHAR } from '../../types.ts';
import { integerLiteral, nullOf } from '../typing/constants.ts';
import { UNRESOLVED, UNTYPED } from '../typing/type-classes.ts';
import { APPEND, HEAD, TAIL } from './primitives.ts';

export interface Collector {
  add(piece: Expr): void;
  result(type: SqlType): Expr;
}

function elementTypeIn(type: SqlType): SqlType {
  if (type.kind === 'list' || type.kind === 'map') return elementTypeOf(type);
  throw internalError(`${typeName(type)} is not a list`);
}

/** An element or a field. One that can only be NULL is a bare NULL. */
export const partAt = (packed: Expr, type: SqlType, position: number): Expr =>
  type === UNTYPED ? nullOf(UNRESOLVED) : call(ELEMENT, type, packed, integerLiteral(position));

/**
 * Builds an expression that has a loop in it, as a routine: the compiler emits it in the place of its call, with the
 * body of any lambda inlined. The steps may read whatever the surrounding expression can.
 */
export class Loop {
  readonly #variables = new Set<Column>();
  readonly #inputs = new Map<Column, Expr>();
  #steps: RoutineStep[] = [];

  /** A value that is computed before the first step. */
  input(value: Expr): Expr {
    const column = { name: 'input', type: value.type };
    this.#inputs.set(column, value);
    return ref(column);
  }

  /** Gives a column a value from here on. */
  assign(variable: Column, value: Expr): void {
    this.#variables.add(variable);
    this.#steps.push({ kind: 'assign', variable, value });
  }

  variable(name: string, initial: Expr): ColumnRef {
    const column = { name, type: initial.type };
    this.assign(column, initial);
    return ref(column);
  }

  when(condition: Expr, yes: () => void, no?: () => void): void {
    this.#steps.push({ kind: 'if', condition, yes: this.#nested(yes), no: this.#nested(no) });
  }

  /** Repeats the body while a condition holds, and gives it the number of the round, from 0. */
  while(condition: (round: Expr) => Expr, body: (round: Expr) => void): void {
    const label = { name: 'done' };
    const round = this.variable('round', literal(BIGINT, 0n));
    const steps = this.#nested(() => {
      this.#steps.push({ kind: 'if', condition: condition(round), yes: [], no: [{ kind: 'leave', label }] });
      body(round);
      this.assign(round.column, call(ADD, BIGINT, round, integerLiteral(1)));
    });
    this.#steps.push({ kind: 'block', label, body: [{ kind: 'loop', body: steps }] });
  }

  /** Something that takes the next element off a list each time that it is called. Past the end, that is NULL. */
  reader(list: Expr): { readonly hasMore: Expr; next(): { element: Expr; packed: Expr } } {
    const rest = this.variable('rest', list);
    const type = elementTypeIn(list.type);
    return {
      hasMore: compare('<>', rest, literal(list.type, '')),
      next: () => {
        const packed = this.variable('head', call(HEAD, list.type, rest));
        this.assign(rest.column, call(TAIL, list.type, rest, packed));
        return { element: partAt(packed, type, 0), packed };
      },
    };
  }

  /** Visits each element of a list or entry of a map, with its position from 0, and as a list of one. */
  forEach(list: Expr, visit: (element: Expr, position: Expr, packed: Expr) => void): void {
    const { hasMore, next } = this.reader(list);
    this.while(
      () => hasMore,
      (position) => {
        const { element, packed } = next();
        visit(element, position, packed);
      },
    );
  }

  /** A text or list that starts out empty, and the way to add to it. */
  collector(): Collector {
    const text = this.variable('collected', literal(VARCHAR, ''));
    return {
      add: (piece) => this.assign(text.column, call(APPEND, VARCHAR, text, piece)),
      result: (type) => call(RETYPE, type, text),
    };
  }

  /** The expression that takes the steps, and then gives `result`. */
  finish(name: string, result: Expr): Expr {
    return closedCall(name, { body: this.#steps, result }, this.#variables, this.#inputs);
  }

  #nested(build?: () => void): RoutineStep[] {
    const outer = this.#steps;
    const inner: RoutineStep[] = [];
    this.#steps = inner;
    build?.();
    this.#steps = outer;
    return inner;
  }
}

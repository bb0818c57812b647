import { and, isNull, not, onlyIf, ref } from '../../../expressions/build.ts';
import { sameExpr } from '../../../expressions/equality.ts';
import type { Column, Expr } from '../../../expressions/expression.ts';
import { conjuncts } from '../../../expressions/traverse.ts';
import { compute, definitionOf } from '../../../plans/build.ts';
import type { Definition, Join, Plan } from '../../../plans/plan.ts';
import { outputSet } from '../../../plans/traverse.ts';
import { readsAny } from '../../filters/predicates.ts';
import { asInequality } from '../condition.ts';
import { isSafe, otherSide, type Side } from './inequalities.ts';

const SIDES = ['left', 'right'] as const;

/** The columns that one side of a join computes for its inequalities. */
class Operands {
  readonly definitions: Definition[] = [];
  /** What the terms so far ask of a row of this side. */
  readonly guards: Expr[] = [];
  readonly #known: { readonly operand: Expr; readonly column: Column }[] = [];

  harmless(operand: Expr): Expr {
    if (isSafe(operand)) return operand;
    const known = this.#known.find((each) => sameExpr(each.operand, operand));
    if (known) return ref(known.column);
    const definition = definitionOf(this.guards.length > 0 ? onlyIf(and(this.guards), operand) : operand, 'bound');
    this.definitions.push(definition);
    this.#known.push({ operand, column: definition.column });
    return ref(definition.column);
  }
}

/**
 * Makes columns of the operands of a join's inequalities that can fail, such as `start + duration`, so that they can be
 * keys. Like a key of a hash join, each is NULL where an earlier term rules out its row. Any other test of pairs may be
 * the guard of all that follows it.
 */
export function withComputedBounds(join: Join): Join {
  const sides: Record<Side, Operands> = { left: new Operands(), right: new Operands() };
  const terms = conjuncts(join.condition);
  const rewritten: Expr[] = [];
  for (const term of terms) {
    const bound = asInequality(term, (column) => outputSet(join.left).has(column));
    if (bound) {
      const operands = { left: sides.left.harmless(bound.left), right: sides.right.harmless(bound.right) };
      for (const side of SIDES) sides[side].guards.push(not(isNull(operands[side])));
      rewritten.push({ ...term, args: term.args.map((arg) => operands[arg === bound.left ? 'left' : 'right']) });
      continue;
    }
    const read = SIDES.filter((side) => !readsAny(term, outputSet(join[otherSide(side)])));
    if (read.length === 0) break;
    for (const side of read) sides[side].guards.push(term);
    rewritten.push(term);
  }
  if (SIDES.every((side) => sides[side].definitions.length === 0)) return join;
  const [left, right] = SIDES.map((side) => computedInTurn(join[side], sides[side].definitions));
  return { ...join, left, right, condition: and([...rewritten, ...terms.slice(rewritten.length)]) };
}

/** A definition's guards may read the ones before it. */
const computedInTurn = (input: Plan, definitions: readonly Definition[]): Plan =>
  definitions.reduce((plan, definition) => compute(plan, [definition]), input);

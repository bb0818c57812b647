import { ref } from '../../../ir/expressions/build.ts';
import { sameExpr } from '../../../ir/expressions/equality.ts';
import type { Column, Expr } from '../../../ir/expressions/expression.ts';
import type { RowRepeater } from '../../../ir/functions/definition.ts';
import type { Plan } from '../../../ir/plans/plan.ts';
import { dependenciesOf } from '../../../ir/plans/properties.ts';
import { BIGINT } from '../../../ir/types.ts';
import { unsupported } from '../syntax/refusals.ts';

/** The copies of each row that a function such as `generate_series` asks for. */
export class Repetition {
  /** Numbers the copies from 0. */
  readonly index: Column = { name: 'index', type: BIGINT };
  #count: Expr | undefined;

  readonly repeat: RowRepeater = (count) => {
    if (this.#count && !sameExpr(this.#count, count)) throw unsupported('more than one series in a select list');
    this.#count = count;
    return ref(this.index);
  };

  get isNeeded(): boolean {
    return this.#count !== undefined;
  }

  applyTo(input: Plan, rewrite = (count: Expr) => count): Plan {
    if (!this.#count) return input;
    if (dependenciesOf(input).has(this.index)) throw unsupported('a series within this expression');
    return { kind: 'series', input, count: rewrite(this.#count), column: this.index };
  }
}

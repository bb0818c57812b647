import { compare, exactLiteral, onlyIf, ref } from '../../../ir/expressions/build.ts';
import { sameExpr } from '../../../ir/expressions/equality.ts';
import type { Column, Expr } from '../../../ir/expressions/expression.ts';
import { columnsIn, isVolatile } from '../../../ir/expressions/traverse.ts';
import type { RowRepeater } from '../../../ir/functions/definition.ts';
import { elementType } from '../../../ir/functions/nested/build.ts';
import { valueType } from '../../../ir/functions/typing/casts.ts';
import { compute } from '../../../ir/plans/build.ts';
import type { Definition, Plan } from '../../../ir/plans/plan.ts';
import { dependenciesOf } from '../../../ir/plans/properties.ts';
import { BIGINT } from '../../../ir/types.ts';
import { unsupported } from '../syntax/refusals.ts';

const NONE = exactLiteral(BIGINT, 0);

/** The copies of each row that a function such as `generate_series` or `unnest` asks for. */
export class Repetition {
  /** Numbers the copies from 0. */
  readonly index: Column = { name: 'index', type: BIGINT };
  #count: Expr | undefined;
  readonly #lists: Definition[] = [];

  readonly repeat: RowRepeater = Object.assign(
    (count: Expr) => {
      if (this.#count && !sameExpr(this.#count, count)) throw unsupported('more than one series in a select list');
      this.#count = count;
      return ref(this.index);
    },
    { over: (list: Expr) => ref(this.#elementOf(list)) },
  );

  get isNeeded(): boolean {
    return this.#count !== undefined || this.#lists.length > 0;
  }

  #elementOf(expr: Expr): Column {
    const known = isVolatile(expr) ? undefined : this.#lists.find((list) => sameExpr(list.expr, expr));
    const column = known?.column ?? { name: 'element', type: valueType(elementType(expr)) };
    if (!known) this.#lists.push({ column, expr });
    return column;
  }

  /** A list whose elements another is made from is taken apart first. The outermost ones advance together. */
  applyTo(input: Plan, rewrite = (expr: Expr) => expr): Plan {
    if (!this.isNeeded) return input;
    const [needed, count] = [dependenciesOf(input), this.#count];
    if ([this.index, ...this.#lists.map(({ column }) => column)].some((column) => needed.has(column)))
      throw unsupported('a series or unnest within this expression');
    const stacked = (lists: readonly Definition[], column: Column, count: Expr): Plan => {
      const read = columnsIn([count, ...lists.map(({ expr }) => expr)]);
      if (read.has(this.index)) throw unsupported('a series within unnest');
      const inner = lists.filter((list) => read.has(list.column));
      const own = lists.filter((list) => !read.has(list.column)).map((list) => ({ ...list, expr: rewrite(list.expr) }));
      const below = inner.length > 0 ? stacked(inner, { ...this.index }, NONE) : input;
      return { kind: 'series', input: below, count: rewrite(count), column, ...(own.length > 0 && { lists: own }) };
    };
    if (!count || this.#lists.length === 0) return stacked(this.#lists, this.index, count ?? NONE);
    // A series that ends before the lists beside it goes on with NULL.
    const copy = { ...this.index };
    const expr = onlyIf(compare('<', ref(copy), rewrite(count)), ref(copy));
    return compute(stacked(this.#lists, copy, count), [{ column: this.index, expr }]);
  }
}

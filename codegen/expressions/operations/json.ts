import { ref } from '../../../ir/expressions/build.ts';
import type { Call, Column, Expr } from '../../../ir/expressions/expression.ts';
import { simplify } from '../../../ir/expressions/simplify.ts';
import { FROM_JSON, unfoldedCast } from '../../../ir/functions/json/reading.ts';
import { cast } from '../../../ir/functions/typing/casts.ts';
import { JSON_AS_WRITTEN, partsOf, type SqlType } from '../../../ir/types.ts';
import type { CallEmitter } from '../strict.ts';

/** Each field of a struct takes a search of its own, so a wide one is parsed sooner, even in JavaScript. */
const MAX_UNFOLDED_LEAVES = 48;

const leavesOf = (type: SqlType): number =>
  Math.max(
    1,
    partsOf(type).reduce((sum, part) => sum + leavesOf(part), 0),
  );

const DOCUMENT: Column = { name: 'document', type: JSON_AS_WRITTEN };

const unfolded = new WeakMap<SqlType, Expr>();

/** Emits the cast of JSON to a nested type as searches, loops and the casts of the leaves. */
export function jsonEmitter({ operation, type }: Call): CallEmitter | undefined {
  if (operation !== FROM_JSON || leavesOf(type) > MAX_UNFOLDED_LEAVES) return undefined;
  return ({ args: [json] }, scope) => {
    const expr = unfolded.get(type) ?? simplify(unfoldedCast(ref(DOCUMENT), type, cast));
    unfolded.set(type, expr);
    const value = scope.value(json);
    return scope
      .inner()
      .provide(DOCUMENT, () => value)
      .value(expr);
  };
}

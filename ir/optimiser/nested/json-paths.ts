import { call, isNull, onlyIf } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { fixedPosition, isCallOf } from '../../expressions/nested-identities.ts';
import { COUNT_ELEMENTS, UNSPELL } from '../../expressions/primitives/nested.ts';
import { mapArgs, memoised } from '../../expressions/traverse.ts';
import { ARRAY_LENGTH } from '../../functions/json/primitives.ts';
import { FROM_JSON, partFromJson, stepTo } from '../../functions/json/reading.ts';
import { anySpelling, asDocument, isOfKind, jsonText, valueAtPath } from '../../functions/json/values.ts';
import { cast } from '../../functions/typing/casts.ts';
import { isNested } from '../../types.ts';

/** The JSON that a value is read from, if it is a cast of some, or a fixed part of such a cast. */
const sourceOf: (expr: Expr) => Expr | null = memoised((expr) => {
  const [whole, position] = [expr.args.at(0), fixedPosition(expr) ?? -1];
  if (!whole) return null;
  if (isCallOf(UNSPELL, expr)) return asDocument(withJsonPaths(whole));
  if (isCallOf(FROM_JSON, expr)) return withJsonPaths(whole);
  const json = position >= 0 && whole.type.kind !== 'map' ? sourceOf(whole) : null;
  return json && valueAtPath(json, [stepTo(whole.type, position)], false);
});

/** Finds the parts of nested values that are held as JSON by their paths, so that only those are converted. */
export const withJsonPaths: (expr: Expr) => Expr = memoised((expr) => {
  const own = sourceOf(expr);
  if (own) return partFromJson(own, expr.type, cast);
  const [whole] = expr.args;
  const isCount = isCallOf(COUNT_ELEMENTS, expr) && whole.type.kind === 'list';
  const json = isCount || (expr.kind === 'isNull' && isNested(whole.type)) ? sourceOf(whole) : null;
  if (!json) return mapArgs(expr, withJsonPaths);
  const written = anySpelling(json);
  return isCount ? onlyIf(isOfKind(json, 'array'), call(ARRAY_LENGTH, expr.type, written)) : isNull(jsonText(written));
});

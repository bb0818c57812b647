import type { JsonIsPredicate } from 'libpg-query';
import { and, not } from '../../../ir/expressions/build.ts';
import type { Expr } from '../../../ir/expressions/expression.ts';
import { isOfKind, textAs } from '../../../ir/functions/json/values.ts';
import { resolved } from '../../../ir/functions/typing/casts.ts';
import { JSON_AS_WRITTEN } from '../../../ir/types.ts';
import { unsupported } from '../syntax/refusals.ts';
import type { ExpressionBinder } from './binder.ts';
import { applyFunction } from './calls/calls.ts';

/** `text IS JSON`, which OBJECT, ARRAY or SCALAR may follow. */
export function bindJsonPredicate(
  { expr, item_type: wanted, unique_keys }: JsonIsPredicate,
  binder: ExpressionBinder,
): Expr {
  if (unique_keys) throw unsupported('IS JSON WITH UNIQUE KEYS');
  const text = binder.steps.repeatable(resolved(binder.bind(expr)));
  const [isValid, json] = [applyFunction('json_valid', [text], binder), textAs(JSON_AS_WRITTEN, text)];
  if (wanted === 'JS_TYPE_SCALAR') return and([isValid, not(isOfKind(json, 'array', 'object'))]);
  if (wanted === 'JS_TYPE_ANY') return isValid;
  return and([isValid, isOfKind(json, wanted === 'JS_TYPE_ARRAY' ? 'array' : 'object')]);
}

import type { Node } from 'libpg-query';
import type { ColumnDefinition } from '../../../ir/catalog.ts';
import { evaluate } from '../../../ir/expressions/evaluate.ts';
import type { Expr } from '../../../ir/expressions/expression.ts';
import { isVolatile } from '../../../ir/expressions/traverse.ts';
import { withExactRounding } from '../../../ir/functions/quotients/exact-rounding.ts';
import { convert, valueType } from '../../../ir/functions/typing/casts.ts';
import { nullOf } from '../../../ir/functions/typing/constants.ts';
import type { Scalar } from '../../../ir/scalar.ts';
import type { DefaultValue } from '../../../ir/statement.ts';
import type { SqlType } from '../../../ir/types.ts';
import type { BindContext } from '../context.ts';
import { binderFor } from '../expressions/dispatch.ts';
import { EMPTY_SCOPE } from '../names/scope.ts';
import { bodyOf, present } from '../syntax/nodes.ts';
import { parseStatement } from '../syntax/parse.ts';
import { unsupported } from '../syntax/refusals.ts';

/** Binds the expression after DEFAULT, which must stand on its own. */
export function bindDefault(node: Node | undefined, type: SqlType, context: BindContext): Expr {
  const binder = binderFor({ ...context, parameters: [] }, EMPTY_SCOPE, 'DEFAULT');
  const value = convert(binder.bind(node), type);
  if (!binder.steps.isEmpty) throw unsupported('a DEFAULT that needs a subquery');
  return value;
}

/** The value of a column for which a statement gives none. */
export function defaultOf({ type, defaultSql }: ColumnDefinition, context: BindContext): Expr {
  if (defaultSql === undefined) return nullOf(valueType(type));
  const { tree, text } = parseStatement(`SELECT ${defaultSql}`);
  const [target] = present(bodyOf('SelectStmt', tree).targetList);
  return bindDefault(bodyOf('ResTarget', target).val, type, { ...context, text });
}

/** The default of a column, for rows that come from no query. */
export function defaultValueOf(column: ColumnDefinition, context: BindContext): DefaultValue {
  const value = withExactRounding(defaultOf(column, context));
  return isVolatile(value) ? () => evaluate(value) : evaluate(value);
}

/** A default that is computed once for all the rows of a statement. */
export function constantDefault(column: ColumnDefinition, context: BindContext): Scalar {
  const value = defaultValueOf(column, context);
  if (typeof value !== 'function') return value;
  throw unsupported(`filling "${column.name}" in this statement with a default that varies by row`);
}

import type { Node } from 'libpg-query';
import type { ColumnDefinition, TableInfo } from '../../../ir/catalog.ts';
import { expected } from '../../../ir/errors.ts';
import { evaluate } from '../../../ir/expressions/evaluate.ts';
import type { Expr } from '../../../ir/expressions/expression.ts';
import { isVolatile } from '../../../ir/expressions/traverse.ts';
import { withExactRounding } from '../../../ir/functions/quotients/exact-rounding.ts';
import { convert, valueType } from '../../../ir/functions/typing/casts.ts';
import { nullOf } from '../../../ir/functions/typing/constants.ts';
import { storedValue } from '../../../ir/functions/typing/stored-values.ts';
import { isInteger } from '../../../ir/functions/typing/type-classes.ts';
import type { Sequence } from '../../../ir/sequences.ts';
import type { DefaultValue, Numbering } from '../../../ir/statement.ts';
import type { SqlType } from '../../../ir/types.ts';
import type { BindContext } from '../context.ts';
import { nextValueOf } from '../expressions/calls/sequence-calls.ts';
import { binderFor } from '../expressions/dispatch.ts';
import { forStoredText, rangeSpelled, sequenceNamed, spelledName } from '../names/objects.ts';
import { EMPTY_SCOPE } from '../names/scope.ts';
import { parseExpression } from '../syntax/parse.ts';
import { invalidQuery, unsupported } from '../syntax/refusals.ts';
import { quoteText } from '../syntax/spelling.ts';

/** Binds the expression after DEFAULT, which must stand on its own. */
function bindDefault(node: Node | undefined, type: SqlType, context: BindContext): Expr {
  const binder = binderFor({ ...context, parameters: [] }, EMPTY_SCOPE, 'DEFAULT');
  const value = convert(binder.bind(node), type);
  if (!binder.steps.isEmpty) throw unsupported('a DEFAULT that needs a subquery');
  return value;
}

export const nextValueSql = (name: string): string => `nextval(${quoteText(spelledName(name))}::regclass)`;

/** The sequence whose next value is all there is to an expression. */
function sequenceIn(sql: string, context: BindContext): Sequence | undefined {
  const text = /^nextval\s*\(\s*'((?:[^']|'')*)'\s*(?:::\s*regclass\s*)?\)$/i.exec(sql)?.[1];
  if (text === undefined || context.functions.has('nextval')) return undefined;
  return sequenceNamed(rangeSpelled(text.replaceAll("''", "'")), context);
}

/** Checks a new default, and gives the text that the catalog keeps of it. */
export function checkedDefault(node: Node | undefined, sql: string, type: SqlType, context: BindContext): string {
  bindDefault(node, type, context);
  const sequence = sequenceIn(sql, context);
  return sequence ? nextValueSql(sequence.name) : sql;
}

export function sequenceFilling({ identity, sequence = '', defaultSql = '' }: ColumnDefinition, context: BindContext) {
  if (identity) return expected(context.catalog.sequence(sequence), 'sequence of an identity column');
  return defaultSql.length > 0 ? sequenceIn(defaultSql, forStoredText(context)) : undefined;
}

/** The value of a column for which a statement gives none. */
export function defaultOf(column: ColumnDefinition, context: BindContext): Expr {
  const sequence = sequenceFilling(column, context);
  if (sequence) return convert(nextValueOf(sequence, context), column.type);
  if (column.defaultSql === undefined) return nullOf(valueType(column.type));
  const { node, text } = parseExpression(column.defaultSql);
  const value = bindDefault(node, column.type, { ...forStoredText(context), text });
  return column.secondDigits === undefined ? value : storedValue(value, column);
}

/** A default for rows that come from no query. */
export function valueOfDefault(expr: Expr): DefaultValue {
  const value = withExactRounding(expr);
  return isVolatile(value) ? () => evaluate(value) : evaluate(value);
}

/** The columns that a statement does not fill, and that can be numbered in bulk afterwards. */
export function numberingOf({ columns }: TableInfo, filled: readonly number[], context: BindContext): Numbering[] {
  // A generated column may read the number.
  if (columns.some(({ generatedSql }) => generatedSql)) return [];
  const numbering = columns.flatMap((column, position) => {
    const sequence = !filled.includes(position) && isInteger(column.type) && sequenceFilling(column, context);
    return sequence ? { position, sequence } : [];
  });
  // Columns that share a sequence take turns in each row.
  return new Set(numbering.map(({ sequence }) => sequence)).size === numbering.length ? numbering : [];
}

/** Refuses a value for a column that is GENERATED ALWAYS. */
export function checkWritten(
  { name, identity, generatedSql }: ColumnDefinition,
  verb: 'insert' | 'update',
  overrides = false,
): void {
  if (generatedSql) throw invalidQuery(`cannot ${verb} a value in the generated column "${name}"; write DEFAULT`);
  if (identity !== 'always' || overrides) return;
  const advice = verb === 'insert' ? 'write DEFAULT, or OVERRIDING SYSTEM VALUE' : 'it can only be set to DEFAULT';
  throw invalidQuery(`cannot ${verb} a value in column "${name}", which is GENERATED ALWAYS; ${advice}`);
}

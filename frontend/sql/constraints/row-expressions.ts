import type { Node } from 'libpg-query';
import { indexOfName, sameName, type TableInfo } from '../../../ir/catalog.ts';
import type { Expr } from '../../../ir/expressions/expression.ts';
import { columnsIn, isVolatile } from '../../../ir/expressions/traverse.ts';
import type { Plan } from '../../../ir/plans/plan.ts';
import { bareName } from '../../../ir/qualified-names.ts';
import type { TableSource } from '../../../ir/sources/table-source.ts';
import type { BindContext } from '../context.ts';
import { binderFor } from '../expressions/dispatch.ts';
import { forStoredText } from '../names/objects.ts';
import type { NameScope } from '../names/scope.ts';
import { scanOf } from '../queries/from/tables.ts';
import { bodyIf, findAll } from '../syntax/nodes.ts';
import { EXPRESSION_PREFIX, parseExpression } from '../syntax/parse.ts';
import { invalidQuery, unsupported } from '../syntax/refusals.ts';
import { spellName } from '../syntax/spelling.ts';
import { tokensOf } from '../syntax/tokens.ts';

/** Binds a node of the statement, or a text from the catalog, that may read nothing but one row. */
export function bindOnRow(
  written: Node | string,
  scope: NameScope,
  clause: string,
  context: BindContext,
  { isCondition = false } = {},
): Expr {
  const isStored = typeof written === 'string';
  const { node, text } = isStored ? parseExpression(written) : { node: written, text: context.text };
  const binder = binderFor({ ...(isStored ? forStoredText(context) : context), text, parameters: [] }, scope, clause);
  if (findAll('SubLink', node).length > 0) throw unsupported(`a subquery in ${clause}`);
  const value = isCondition ? binder.bindBoolean(node) : binder.bind(node);
  if (!binder.steps.isEmpty) throw unsupported(`repeating a large or volatile operand in ${clause}`);
  return value;
}

/** A scan of a table, on whose rows the expressions of constraints and indexes are bound. */
export class TableRow {
  readonly plan: Plan;
  readonly values: readonly Expr[];
  readonly #scope: NameScope;

  constructor(
    readonly table: TableSource,
    private readonly context: BindContext,
  ) {
    ({ plan: this.plan, scope: this.#scope } = scanOf(table));
    this.values = this.#scope.fields.map(({ value }) => value);
  }

  at(positions: readonly number[]): Expr[] {
    return positions.map((position) => this.values[position]);
  }

  bind(written: Node | string, clause: string, options?: { isCondition?: boolean }): Expr {
    return bindOnRow(written, this.#scope, clause, this.context, options);
  }

  /** The same for an expression whose value is kept, and so has to follow from the row alone. */
  bindImmutable(written: Node | string, clause: string, options?: { isCondition?: boolean }): Expr {
    const refuse = (): never => {
      throw invalidQuery(`${clause} cannot depend on the clock, or on a volatile function`);
    };
    const value = bindOnRow(
      written,
      this.#scope,
      clause,
      { ...this.context, now: refuse, statementStart: refuse },
      options,
    );
    return isVolatile(value) ? refuse() : value;
  }

  positionsIn(exprs: readonly Expr[]): number[] {
    const read = columnsIn(exprs);
    return this.values.flatMap((value, position) =>
      value.kind === 'column' && read.has(value.column) ? position : [],
    );
  }
}

/** The text of an expression on a table's row, with no column qualified by the table, and perhaps one renamed. */
export function respelled(sql: string, table: TableInfo, renamed?: { from: string; to: string }): string {
  const { node, text } = parseExpression(sql);
  const references = findAll('ColumnRef', node).map(({ fields = [], location }) => ({
    names: fields.map((field) => bodyIf('String', field)?.sval ?? ''),
    start: text.indexOf({ location }),
  }));
  let whole = text.sql;
  for (const [start, names] of [...new Map(references.map(({ start, names }) => [start, names]))].sort(
    ([a], [b]) => b - a,
  )) {
    const tableAt = names.findIndex(
      (name, i) => i < 3 && sameName(name, bareName(table.name)) && indexOfName(table.columns, names[i + 1] ?? '') >= 0,
    );
    const column = [...tokensOf(whole, start)][2 * (tableAt + 1)];
    const isRenamed = renamed && sameName(names[tableAt + 1], renamed.from);
    whole = whole.slice(0, start) + (isRenamed ? spellName(renamed.to) : column.text) + whole.slice(column.end);
  }
  return whole.slice(EXPRESSION_PREFIX.length);
}

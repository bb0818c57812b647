import type { Scalar } from '../scalar.ts';
import { descriptionOf, type SqlType } from '../types.ts';
import type { Column, Expr } from './expression.ts';

/** Gives each column one name that no other has, by numbering those whose own names clash. */
export class ColumnNames {
  private readonly names = new Map<Column, string>();
  private readonly uses = new Map<string, number>();

  of(column: Column): string {
    const known = this.names.get(column);
    if (known !== undefined) return known;
    const use = (this.uses.get(column.name) ?? 0) + 1;
    const name = printName(column.name) + (use > 1 ? `#${use}` : '');
    this.uses.set(column.name, use);
    this.names.set(column, name);
    return name;
  }

  /** Lets a copy of a column go by the original's name, if they are called alike. Says whether it does. */
  alias(copy: Column, original: Column): boolean {
    if (copy.name === original.name && !this.names.has(copy)) this.names.set(copy, this.of(original));
    return this.of(copy) === this.of(original);
  }
}

/** A name from the user, quoted unless it is a plain word. */
export const printName = (name: string): string =>
  /^[\p{L}_][\p{L}\p{N}_]*$/u.test(name) ? name : JSON.stringify(name);

export function printScalar(type: SqlType, value: Scalar): string {
  if (value === null) return 'NULL';
  const { notation, format } = descriptionOf(type).text;
  if (notation === 'boolean' || notation === 'number') return format(value);
  return `'${JSON.stringify(format(value)).slice(1, -1).replaceAll("'", "''")}'`;
}

/** About as many values of a list as fit a line. */
export const SHOWN_VALUES = 8;
/** Shared operands can make an expression far longer in print than in memory. */
const SHOWN_NODES = 400;

/** Prints an expression much as SQL would spell it. */
export function printExpr(root: Expr, names: ColumnNames): string {
  let budget = SHOWN_NODES;

  const operand = (expr: Expr): string => (isInfix(expr) ? `(${print(expr)})` : print(expr));
  const list = (exprs: readonly Expr[]): string => exprs.map(print).join(', ');

  function print(expr: Expr): string {
    if (budget-- <= 0) return '…';
    const { args } = expr;
    switch (expr.kind) {
      case 'column':
        return names.of(expr.column);
      case 'literal':
        return (expr.parameter ? '$' : '') + printScalar(expr.type, expr.value);
      case 'call':
        return isInfix(expr)
          ? args.map(operand).join(` ${expr.operation.name} `)
          : `${expr.operation.name}(${list(args)})`;
      case 'compare':
        return args.map(operand).join(expr.operator === 'same' ? ' IS NOT DISTINCT FROM ' : ` ${expr.operator} `);
      case 'and':
      case 'or':
        return args
          .map((arg) => (arg.kind === 'compare' ? print(arg) : operand(arg)))
          .join(` ${expr.kind.toUpperCase()} `);
      case 'not':
        return `NOT ${operand(args[0])}`;
      case 'isNull':
        return `${operand(args[0])} IS NULL`;
      case 'coalesce':
        return `coalesce(${list(args)})`;
      case 'case': {
        const keyword = (at: number) => (at === args.length - 1 ? 'ELSE' : ['WHEN', 'THEN'][at % 2]);
        return `CASE ${args.map((arg, at) => `${keyword(at)} ${print(arg)}`).join(' ')} END`;
      }
      case 'in': {
        const shown = expr.values.slice(0, SHOWN_VALUES).map((value) => printScalar(args[0].type, value));
        if (expr.values.length > SHOWN_VALUES) shown.push(`… ${expr.values.length} values`);
        return `${operand(args[0])} IN (${shown.join(', ')})`;
      }
      case 'lookup': {
        const { renumbers, isDictionary, values } = expr.table;
        if (renumbers) return `transform dict<${renumbers.from}> → dict<${renumbers.to}> (${print(args[0])})`;
        return `${isDictionary ? 'dictionary' : 'table'}<${values.length}>[${print(args[0])}]`;
      }
      case 'parameter':
        return `$${expr.slot.number}`;
      case 'element':
        return `$table${expr.slot.number}[${print(args[0])}]`;
    }
  }

  return print(root);
}

function isInfix(expr: Expr): boolean {
  if (expr.kind === 'call') return expr.args.length === 2 && !/^\w/.test(expr.operation.name);
  return expr.kind === 'compare' || expr.kind === 'and' || expr.kind === 'or';
}

import type { Column, Expr } from '../expressions/expression.ts';
import { ColumnNames, printExpr, printName } from '../expressions/print.ts';
import { conjuncts } from '../expressions/traverse.ts';
import { estimateRows } from '../optimiser/estimates/cardinality.ts';
import { splitName } from '../qualified-names.ts';
import type { Aggregation } from './aggregation.ts';
import { printOrdering } from './ordering.ts';
import type { Definition, Plan, Relation, SortKey } from './plan.ts';
import { definedColumns, inputsOf } from './traverse.ts';
import type { WindowCall } from './window.ts';

/** Prints a plan as an indented tree with estimated rows. A shared source appears below its first reader only. */
export function printPlan(query: Relation, names = new ColumnNames()): string {
  const printer = new NodePrinter(names);
  const shown = new Set<Relation>();
  const lines: string[] = [];
  const visit = (plan: Plan, depth: number): void => {
    lines.push(`${'  '.repeat(depth)}${printer.describe(plan)}  ~${printRows(estimateRows(plan))}`);
    for (const input of inputsOf(plan)) visit(input, depth + 1);
    if (plan.kind !== 'shared' || shown.has(plan.source)) return;
    shown.add(plan.source);
    visit(plan.source.plan, depth + 1);
  };
  lines.push(`result ${printer.columns(query.columns)}`);
  visit(query.plan, 1);
  return lines.join('\n');
}

function printRows(estimate: number): string {
  const rows = Math.round(estimate);
  return rows === 1 ? '1 row' : `${rows < 1e15 ? rows.toLocaleString('en-US') : rows.toExponential(0)} rows`;
}

/** Joins the parts that have content. */
const words = (...parts: (string | false | undefined)[]): string => parts.filter(Boolean).join(' ');

const clause = (keyword: string, items: readonly string[]): string | false =>
  items.length > 0 && `${keyword} ${items.join(', ')}`;

class NodePrinter {
  constructor(private readonly names: ColumnNames) {}

  columns(columns: readonly Column[]): string {
    return columns.map((column) => this.names.of(column)).join(', ');
  }

  describe(plan: Plan): string {
    const own = () => `(${this.columns(definedColumns(plan))})`;
    const from = (relations: readonly Relation[]) =>
      `from ${relations.map(({ columns }) => `(${this.columns(columns)})`).join(', ')}`;
    switch (plan.kind) {
      case 'scan':
        return `scan ${splitName(plan.table.name).map(printName).join('.')} ${own()}`;
      case 'values':
        return `values ${own()}`;
      case 'series':
        if (plan.lists) return `unnest ${plan.lists.map(this.definition).join(', ')}`;
        return `series ${this.names.of(plan.column)} below ${this.expr(plan.count)}`;
      case 'filter':
        return `filter ${this.expr(plan.condition)}`;
      case 'compute':
        return `compute ${plan.definitions.map(this.definition).join(', ')}`;
      case 'join':
        return words(
          `${plan.type} join`,
          plan.mark && `as ${this.names.of(plan.mark)}`,
          conjuncts(plan.condition).length > 0 && `on ${this.expr(plan.condition)}`,
          plan.build === 'left' && '[build left]',
        );
      case 'asof': {
        const { leftKeys, rightKeys, operator } = plan;
        const terms = leftKeys.map(
          (key, at) => `${this.expr(key)} ${at === leftKeys.length - 1 ? operator : '='} ${this.expr(rightKeys[at])}`,
        );
        return `asof join as ${this.names.of(plan.mark)} on ${terms.join(' AND ')}`;
      }
      case 'aggregate':
        return words(
          plan.phase,
          'aggregate',
          plan.aggregations.map(this.aggregation).join(', '),
          clause('by', plan.keys.map(this.definition)),
        );
      case 'window':
        return words(
          'window',
          plan.calls.map(this.windowCall).join(', '),
          clause('partition by', plan.partitionBy.map(this.expr)),
          clause('order by', plan.orderBy.map(this.sortKey)),
        );
      case 'sort':
        return `sort ${plan.keys.map(this.sortKey).join(', ')}`;
      case 'limit':
        return words(`limit ${plan.count ?? 'all'}`, plan.offset > 0 && `offset ${plan.offset}`);
      case 'union':
        return `union ${own()} ${from(plan.inputs)}`;
      case 'shared':
        return `shared ${printName(plan.name)} ${own()} ${from([plan.source])}`;
      case 'recursion':
        return words(
          'recursion',
          plan.distinct && 'distinct',
          `${printName(plan.label.name)} ${own()} ${from([plan.initial, plan.step])}`,
        );
      case 'recent':
        return `recent ${printName(plan.label.name)} ${own()}`;
    }
  }

  private readonly expr = (expr: Expr): string => printExpr(expr, this.names);

  private readonly definition = ({ column, expr }: Definition): string => {
    const [name, value] = [this.names.of(column), this.expr(expr)];
    return `${name} := ${value}`;
  };

  private readonly sortKey = (key: SortKey): string => this.expr(key.expr) + printOrdering(key);

  private readonly aggregation = ({ columns, accumulator, args, distinct }: Aggregation): string =>
    `${this.state(columns)} := ${accumulator.name}(${words(distinct && 'distinct', args.map(this.expr).join(', '))})`;

  private state(columns: readonly Column[]): string {
    return columns.length === 1 ? this.columns(columns) : `(${this.columns(columns)})`;
  }

  private readonly windowCall = (call: WindowCall): string => {
    if (call.kind === 'frame' || call.kind === 'search') {
      const spans = call.spans.map(({ start, end }) => `from ${this.expr(start)} to ${this.expr(end)}`);
      const found =
        call.kind === 'frame'
          ? call.aggregations.map(this.aggregation).join(', ')
          : `${this.names.of(call.column)} := ${call.finds} at ${this.expr(call.target)}`;
      return words(found, call.place && `by ${this.expr(call.place)}`, spans.join(' and '));
    }
    const place =
      call.kind === 'fetch' ? `at ${this.expr(call.at)}` : `${call.past ? 'past' : 'to'} ${this.expr(call.target)}`;
    return `${this.names.of(call.column)} := ${call.kind} ${this.expr(call.value)} ${place}`;
  };
}

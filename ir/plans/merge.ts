import { sameNode } from '../expressions/equality.ts';
import type { Column, Expr } from '../expressions/expression.ts';
import { type Aggregation, accumulateAlike } from './aggregation.ts';
import { compute } from './build.ts';
import { pairwise } from './equality.ts';
import type { AggregateNode, Definition, Plan, Scan, SortKey, Union, Window } from './plan.ts';
import { expressionRenamer } from './rename.ts';
import { mapExpressions, mapInputs } from './rewrite.ts';
import { callColumns, callExpressions, definedColumns, expressionsOf, inputsOf } from './traverse.ts';
import type { WindowCall } from './window.ts';

const orderAlike = (a: Omit<SortKey, 'expr'>, b: Omit<SortKey, 'expr'>): boolean =>
  a.descending === b.descending && a.nullsFirst === b.nullsFirst;

/**
 * Merges two plans that have the same rows, but perhaps not the same columns, as happens once each has been pruned for
 * its own reader. The result is the first plan, with the columns that only the second has. A merger serves one pair.
 */
export class PlanMerger {
  /** For columns of the second plan, those of the first that hold the same values. */
  readonly #twins = new Map<Column, Column>();
  /** Operands may be shared many times over. */
  readonly #matched = new Map<Expr, Expr>();

  /** What stands for a column of the second plan in the merged one. */
  readonly columnFor = (column: Column): Column => this.#twins.get(column) ?? column;

  /** Gives nothing if the rows may differ. Neither plan may be volatile. */
  merge(a: Plan, b: Plan): Plan | undefined {
    if (a.kind === 'compute' || b.kind === 'compute') return this.#computed(a, b);
    const [own, others] = [inputsOf(a), inputsOf(b)];
    if (a.kind !== b.kind || own.length !== others.length || !operateAlike(a, b)) return undefined;
    const inputs: Plan[] = [];
    for (const [at, input] of own.entries()) {
      const merged = this.merge(input, others[at]);
      if (!merged) return undefined;
      inputs.push(merged);
    }
    let next = 0;
    const node = mapInputs(a, () => inputs[next++]);
    if (node.kind === 'scan' && b.kind === 'scan') return this.#scan(node, b);
    if (node.kind === 'aggregate' && b.kind === 'aggregate') return this.#aggregate(node, b);
    if (node.kind === 'window' && b.kind === 'window') return this.#window(node, b);
    if (node.kind === 'union' && b.kind === 'union') return this.#union(node, b);
    return this.sameExprs(expressionsOf(a), expressionsOf(b)) && this.#pair(definedColumns(a), definedColumns(b))
      ? node
      : undefined;
  }

  /** Whether expressions over the first plan and over the second have the same values. */
  sameExprs(a: readonly Expr[], b: readonly Expr[]): boolean {
    return pairwise(a, b, (x, y) => this.#sameExpr(x, y));
  }

  #sameExpr(a: Expr, b: Expr): boolean {
    if (b.kind === 'column') return a.kind === 'column' && a.column === this.columnFor(b.column);
    if (this.#matched.get(b) === a) return true;
    const isSame = sameNode(a, b) && this.sameExprs(a.args, b.args);
    if (isSame) this.#matched.set(b, a);
    return isSame;
  }

  #pair(own: readonly Column[], others: readonly Column[]): boolean {
    if (own.length !== others.length) return false;
    for (const [at, column] of others.entries()) this.#twins.set(column, own[at]);
    return true;
  }

  /** Pairs up the items that both have, and gives those that only the second has. */
  #extra<T>(own: readonly T[], others: readonly T[], same: (a: T, b: T) => boolean, of: (item: T) => Column[]): T[] {
    return others.filter((other) => {
      const twin = own.find((item) => same(item, other));
      return twin === undefined || !this.#pair(of(twin), of(other));
    });
  }

  #renamed<Node extends Plan>(node: Node): Node {
    return mapExpressions(node, expressionRenamer(this.columnFor));
  }

  #computed(a: Plan, b: Plan): Plan | undefined {
    if (a.kind === 'compute') {
      const input = this.merge(a.input, b.kind === 'compute' ? b.input : b);
      if (!input) return undefined;
      const node = input === a.input ? a : { ...a, input };
      return b.kind === 'compute' ? this.#defining(node, a.definitions, b.definitions) : node;
    }
    const input = b.kind === 'compute' ? this.merge(a, b.input) : undefined;
    return input && b.kind === 'compute' ? this.#defining(input, [], b.definitions) : undefined;
  }

  #defining(input: Plan, own: readonly Definition[], others: readonly Definition[]): Plan {
    const same = (x: Definition, y: Definition) => this.#sameExpr(x.expr, y.expr);
    const extra = this.#extra(own, others, same, ({ column }) => [column]);
    return extra.length === 0 ? input : this.#renamed(compute(input, extra));
  }

  #scan(a: Scan, b: Scan): Plan {
    const extra = this.#extra(
      a.columns,
      b.columns,
      (x, y) => x.index === y.index,
      ({ column }) => [column],
    );
    return extra.length === 0 ? a : { ...a, columns: [...a.columns, ...extra] };
  }

  readonly #sameAggregation = (a: Aggregation, b: Aggregation): boolean =>
    accumulateAlike(a, b) && this.sameExprs(a.args, b.args);

  #aggregate(a: AggregateNode, b: AggregateNode): Plan | undefined {
    if (!pairwise(a.keys, b.keys, (x, y) => this.#sameExpr(x.expr, y.expr) && this.#pair([x.column], [y.column])))
      return undefined;
    const extra = this.#extra(a.aggregations, b.aggregations, this.#sameAggregation, ({ columns }) => [...columns]);
    return extra.length === 0 ? a : this.#renamed({ ...a, aggregations: [...a.aggregations, ...extra] });
  }

  #window(a: Window, b: Window): Plan | undefined {
    const keysOf = ({ partitionBy, orderBy }: Window) => [...partitionBy, ...orderBy.map(({ expr }) => expr)];
    if (!this.sameExprs(keysOf(a), keysOf(b))) return undefined;
    const positionsOf = ({ positions: p }: Window) => [p.row, p.size, p.peerStart, p.peerEnd, p.peerGroup];
    this.#pair(positionsOf(a), positionsOf(b));
    const same = (x: WindowCall, y: WindowCall) =>
      (x.kind === 'frame' && y.kind === 'frame'
        ? x.spans.length === y.spans.length && pairwise(x.aggregations, y.aggregations, this.#sameAggregation)
        : x.kind === 'fetch' && y.kind === 'fetch') && this.sameExprs(callExpressions(x), callExpressions(y));
    const extra = this.#extra(a.calls, b.calls, same, callColumns);
    return extra.length === 0 ? a : this.#renamed({ ...a, calls: [...a.calls, ...extra] });
  }

  #union(a: Union, b: Union): Plan {
    const feeds = (at: number) => b.inputs.map(({ columns }) => this.columnFor(columns[at]));
    const extra = [...b.columns.keys()].filter((at) => {
      const fed = feeds(at);
      const twin = a.columns.find((_, own) => a.inputs.every(({ columns }, input) => columns[own] === fed[input]));
      return !twin || !this.#pair([twin], [b.columns[at]]);
    });
    if (extra.length === 0) return a;
    const inputs = a.inputs.map(({ plan, columns }, input) => ({
      plan,
      columns: [...columns, ...extra.map((at) => feeds(at)[input])],
    }));
    return { ...a, inputs, columns: [...a.columns, ...extra.map((at) => b.columns[at])] };
  }
}

/** Compares what two nodes have besides their inputs, their expressions and the columns that they define. */
function operateAlike(a: Plan, b: Plan): boolean {
  switch (a.kind) {
    case 'filter':
    case 'union':
      return true;
    case 'scan':
      return b.kind === 'scan' && a.table === b.table && !a.rowId && !b.rowId;
    case 'values':
      return b.kind === 'values' && pairwise(a.rows, b.rows, (x, y) => x.length + y.length === 0);
    case 'series':
      return b.kind === 'series' && a.lists?.length === b.lists?.length;
    case 'join':
      return b.kind === 'join' && a.type === b.type;
    case 'asof':
      return b.kind === 'asof' && a.operator === b.operator;
    case 'aggregate':
      return b.kind === 'aggregate' && a.phase === b.phase;
    case 'window':
      return b.kind === 'window' && pairwise(a.orderBy, b.orderBy, orderAlike);
    case 'sort':
      return b.kind === 'sort' && pairwise(a.keys, b.keys, orderAlike);
    case 'limit':
      return b.kind === 'limit' && a.offset === b.offset && a.count === b.count;
    case 'shared':
      return b.kind === 'shared' && a.source === b.source;
    default:
      return false;
  }
}

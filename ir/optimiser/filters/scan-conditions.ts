import { and, or, ref, TRUE } from '../../expressions/build.ts';
import type { Column, Expr } from '../../expressions/expression.ts';
import { substitute, treeSize } from '../../expressions/traverse.ts';
import type { Definition, Plan, Relation, Scan } from '../../plans/plan.ts';
import { inputsOf, nodesOf } from '../../plans/traverse.ts';

/** Spelling out definitions can double a condition at each level, so one of more nodes is given up. */
const MAX_NODES = 10_000;

/**
 * For each scan of a bound plan, a condition that a row must pass to bear on the result. Terms that read any column
 * but the scan's own have no value there, and count as true. Unlike predicate pushdown this simplifies nothing, so the
 * terms on some columns hold whatever the types and statistics of the others turn out to be.
 */
export function scanConditions(root: Plan): Map<Scan, Expr> {
  const wanted = new Map<Plan, Expr[]>([[root, [TRUE]]]);
  const conditions = new Map<Scan, Expr>();
  for (const node of [...nodesOf(root)].reverse()) {
    const any = or(wanted.get(node) ?? [TRUE]);
    const condition = treeSize(any) > MAX_NODES ? TRUE : any;
    if (node.kind === 'scan') conditions.set(node, condition);
    for (const [input, passed] of passedDown(node, condition))
      wanted.set(input, [...(wanted.get(input) ?? []), passed]);
  }
  return conditions;
}

function spelledOut(condition: Expr, definitions: readonly Definition[]): Expr {
  const exprs = new Map(definitions.map(({ column, expr }) => [column, expr]));
  return substitute(condition, (column) => exprs.get(column));
}

function passedDown(node: Plan, condition: Expr): [Plan, Expr][] {
  const renamed = (own: readonly Column[], { plan, columns }: Relation): [Plan, Expr] => {
    const definitions = own.map((column, at) => ({ column, expr: ref(columns[at]) }));
    return [plan, spelledOut(condition, definitions)];
  };
  switch (node.kind) {
    case 'filter':
      return [[node.input, and([condition, node.condition])]];
    case 'compute':
      return [[node.input, spelledOut(condition, node.definitions)]];
    case 'aggregate':
      return [[node.input, spelledOut(condition, node.keys)]];
    case 'sort':
    case 'series':
      return [[node.input, condition]];
    case 'union':
      return node.inputs.map((input) => renamed(node.columns, input));
    case 'shared':
      return [renamed(node.columns, node.source)];
    case 'join': {
      const both = and([condition, node.condition]);
      const [left, right] =
        node.type === 'inner' ? [both, both] : node.type === 'full' ? [TRUE, TRUE] : [condition, node.condition];
      return [
        [node.left, left],
        [node.right, right],
      ];
    }
    case 'asof':
      return [
        [node.left, condition],
        [node.right, TRUE],
      ];
    case 'scan':
    case 'values':
    case 'recent':
    case 'limit':
    case 'window':
    case 'recursion':
      return inputsOf(node).map((input) => [input, TRUE]);
  }
}

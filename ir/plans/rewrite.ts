import type { Expr } from '../expressions/expression.ts';
import type { TableSource } from '../sources/table-source.ts';
import type { Aggregation } from './aggregation.ts';
import { scanOf } from './build.ts';
import type { Plan, Relation } from './plan.ts';
import { expressionsOf, inputsOf } from './traverse.ts';
import { mapSpans, type WindowCall } from './window.ts';

/** The same node over transformed inputs; the very same object if none changed. */
export function mapInputs(plan: Plan, transform: (input: Plan) => Plan): Plan {
  const before = inputsOf(plan);
  const inputs = before.map((input) => transform(input));
  if (inputs.every((input, i) => input === before[i])) return plan;
  switch (plan.kind) {
    case 'join':
    case 'asof':
      return { ...plan, left: inputs[0], right: inputs[1] };
    case 'union':
      return { ...plan, inputs: plan.inputs.map(({ columns }, i) => ({ plan: inputs[i], columns })) };
    case 'recursion':
      return { ...plan, initial: { ...plan.initial, plan: inputs[0] }, step: { ...plan.step, plan: inputs[1] } };
    case 'series':
    case 'filter':
    case 'compute':
    case 'aggregate':
    case 'window':
    case 'sort':
    case 'limit':
      return { ...plan, input: inputs[0] };
    case 'scan':
    case 'values':
    case 'shared':
    case 'recent':
      return plan;
  }
}

/** The same node with transformed expressions; the very same object if none changed. */
export function mapExpressions<Node extends Plan>(plan: Node, transform: (expr: Expr) => Expr): Node {
  const changed = new Map<Expr, Expr>();
  for (const expr of expressionsOf(plan)) {
    const result = transform(expr);
    if (result !== expr) changed.set(expr, result);
  }
  return changed.size === 0 ? plan : (replaceExpressions(plan, (expr) => changed.get(expr) ?? expr) as Node);
}

function replaceExpressions(plan: Plan, replace: (expr: Expr) => Expr): Plan {
  const inItem = <T extends { readonly expr: Expr }>(item: T): T => ({ ...item, expr: replace(item.expr) });
  const inAggregation = (aggregation: Aggregation) => ({ ...aggregation, args: aggregation.args.map(replace) });
  const inCall = (call: WindowCall): WindowCall => {
    if (call.kind === 'fetch') return { ...call, value: replace(call.value), at: replace(call.at) };
    if (call.kind === 'seek') return { ...call, value: replace(call.value), target: replace(call.target) };
    const spans = mapSpans(call.spans, replace);
    if (call.kind === 'search') return { ...call, spans, place: replace(call.place), target: replace(call.target) };
    return {
      ...call,
      spans,
      aggregations: call.aggregations.map(inAggregation),
      place: call.place && replace(call.place),
    };
  };
  switch (plan.kind) {
    case 'series':
      return { ...plan, count: replace(plan.count), lists: plan.lists?.map(inItem) };
    case 'filter':
    case 'join':
      return { ...plan, condition: replace(plan.condition) };
    case 'asof':
      return { ...plan, leftKeys: plan.leftKeys.map(replace), rightKeys: plan.rightKeys.map(replace) };
    case 'compute':
      return { ...plan, definitions: plan.definitions.map(inItem) };
    case 'aggregate':
      return { ...plan, keys: plan.keys.map(inItem), aggregations: plan.aggregations.map(inAggregation) };
    case 'window': {
      const partitionBy = plan.partitionBy.map(replace);
      return { ...plan, partitionBy, orderBy: plan.orderBy.map(inItem), calls: plan.calls.map(inCall) };
    }
    case 'sort':
      return { ...plan, keys: plan.keys.map(inItem) };
    case 'scan':
    case 'values':
    case 'limit':
    case 'union':
    case 'shared':
    case 'recursion':
    case 'recent':
      return plan;
  }
}

/** Wraps a function of a shared source so that it runs once, and all the readers get the same result. */
export function oncePerSource<T>(compute: (source: Relation) => T): (source: Relation) => T {
  const known = new Map<Relation, T>();
  return (source) => {
    const result = known.get(source) ?? compute(source);
    known.set(source, result);
    return result;
  };
}

/** Applies a rule to every node, inputs first, and within shared sources too. */
export function rewriteNodes(root: Plan, rule: (node: Plan) => Plan): Plan {
  const rewriteSource = oncePerSource((source) => {
    const plan = rewrite(source.plan);
    return plan === source.plan ? source : { plan, columns: source.columns };
  });
  const rewrite = (plan: Plan): Plan => {
    if (plan.kind !== 'shared') return rule(mapInputs(plan, rewrite));
    const source = rewriteSource(plan.source);
    return rule(source === plan.source ? plan : { ...plan, source });
  };
  return rewrite(root);
}

/** Applies a pass that stops at shared scans to the tree of each shared source, and then to the main tree. */
export function rewriteTrees(root: Plan, pass: (tree: Plan) => Plan): Plan {
  const rewriteSource = oncePerSource(({ plan, columns }): Relation => ({ plan: pass(enterSources(plan)), columns }));
  const enterSources = (plan: Plan): Plan =>
    plan.kind === 'shared' ? { ...plan, source: rewriteSource(plan.source) } : mapInputs(plan, enterSources);
  return pass(enterSources(root));
}

/** The plan with another subtree in the place of one. */
export function replaceNode(plan: Plan, node: Plan, by: Plan): Plan {
  return plan === node ? by : mapInputs(plan, (input) => replaceNode(input, node, by));
}

/** The plan with a scan of a table in the place of each reader of a shared source. */
export const scanningInstead = (plan: Plan, source: Relation, table: TableSource): Plan =>
  rewriteNodes(plan, (node) => (node.kind === 'shared' && node.source === source ? scanOf(table, node.columns) : node));

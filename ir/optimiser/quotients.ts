import { compare, isNull, not, onlyIf, ref } from '../expressions/build.ts';
import type { Column, Expr } from '../expressions/expression.ts';
import { columnsIn, isVolatile, substitute } from '../expressions/traverse.ts';
import { ExactRounding, roundsQuotient } from '../functions/quotients/exact-rounding.ts';
import { chosenOrigin, type ExactOrigin, mapOrigin, partsOf } from '../functions/quotients/origin.ts';
import { integerLiteral, nullOf } from '../functions/typing/constants.ts';
import type { Aggregation } from '../plans/aggregation.ts';
import { compute } from '../plans/build.ts';
import type { AggregateNode, Plan, Relation, SharedScan, Union, Window } from '../plans/plan.ts';
import { columnRenamer } from '../plans/rename.ts';
import { mapExpressions, oncePerSource, rewriteNodes } from '../plans/rewrite.ts';
import { expressionsOf, nodesOf, outputSet } from '../plans/traverse.ts';
import type { WindowCall } from '../plans/window.ts';
import { INTEGER } from '../types.ts';

/** Each input of a union has a column for the operands of every other. */
const MAX_UNION_INPUTS = 32;

type Origins = Map<Column, ExactOrigin>;

/**
 * Rounds quotients exactly, also those that a subquery, a view or a WITH query has computed. The exact operands stay
 * in sight wherever their quotient does, or are passed on beside it. Pruning drops those that no rounding reads.
 */
export function roundQuotientsExactly(root: Plan): Plan {
  if (![...nodesOf(root)].some((node) => expressionsOf(node).some(roundsQuotient))) return root;
  const origins: Origins = new Map();
  const rounding = new ExactRounding((column) => origins.get(column));
  const widened = oncePerSource((source): Relation => {
    const operands = operandsOf(source, origins);
    return operands.length === 0 ? source : { plan: source.plan, columns: [...source.columns, ...operands] };
  });
  return rewriteNodes(root, (node) => {
    if (node.kind === 'shared') return throughSource(node, widened(node.source), origins);
    if (node.kind === 'union') return throughUnion(node, origins);
    for (const { column, expr } of node.kind === 'compute' ? node.definitions : []) {
      const origin = rounding.originOf(expr);
      if (origin) origins.set(column, { ...origin, value: ref(column) });
    }
    const rewritten = mapExpressions(node, rounding.rewrite);
    if (rewritten.kind === 'aggregate') return throughAggregate(rewritten, origins);
    return rewritten.kind === 'window' ? throughWindow(rewritten, rounding, origins) : rewritten;
  });
}

/** The origin of a relation's column, unless it reads an outer query. */
function ownOrigin({ plan, columns }: Relation, at: number, origins: Origins): ExactOrigin | undefined {
  const origin = origins.get(columns[at]);
  return origin && [...columnsIn(partsOf(origin))].every((read) => outputSet(plan).has(read)) ? origin : undefined;
}

/** The further columns that the origins of a relation's columns read. */
function operandsOf(relation: Relation, origins: Origins): Column[] {
  const known = relation.columns.flatMap((_, at) => ownOrigin(relation, at, origins) ?? []);
  return [...columnsIn(known.flatMap(partsOf))].filter((column) => !relation.columns.includes(column));
}

const copyOf = ({ name, type }: Column): Column => ({ name, type });

function throughSource(scan: SharedScan, source: Relation, origins: Origins): Plan {
  const columns = [...scan.columns, ...source.columns.slice(scan.columns.length).map(copyOf)];
  const rename = columnRenamer(source.columns, columns);
  for (const [at, column] of scan.columns.entries()) {
    const origin = ownOrigin(source, at, origins);
    if (origin) origins.set(column, mapOrigin(origin, rename));
  }
  return { ...scan, source, columns };
}

function throughUnion(union: Union, origins: Origins): Plan {
  const { inputs } = union;
  if (inputs.length > MAX_UNION_INPUTS) return union;
  // An operand that is also a column of the union is read there.
  const operands = inputs.map((input) => operandsOf(input, origins));
  const copies = operands.map((own) => own.map(copyOf));
  const side: Column = { name: 'side', type: INTEGER };
  const renamers = inputs.map(({ columns }, i) =>
    columnRenamer([...columns, ...operands[i]], [...union.columns, ...copies[i]]),
  );
  for (const [at, column] of union.columns.entries()) {
    const known = inputs.map((input) => ownOrigin(input, at, origins));
    if (!known.every((origin) => origin !== undefined)) continue;
    const branches = known.map(
      (origin, i) => [compare('=', ref(side), integerLiteral(i)), mapOrigin(origin, renamers[i])] as const,
    );
    origins.set(column, chosenOrigin(ref(column), branches));
  }
  if (!union.columns.some((column) => origins.has(column))) return union;
  const widen = ({ plan, columns }: Relation, i: number): Relation => {
    const values = operands.flatMap((own, j) => own.map((column) => (i === j ? ref(column) : nullOf(column.type))));
    const added = [integerLiteral(i), ...values].map((expr) => ({
      column: { name: 'operand', type: expr.type },
      expr,
    }));
    return { plan: compute(plan, added), columns: [...columns, ...added.map(({ column }) => column)] };
  };
  return { ...union, inputs: inputs.map(widen), columns: [...union.columns, side, ...copies.flat()] };
}

/** Gives a column the origin of a value in another row, from which `take` brings each operand. */
function propagate(column: Column, origin: ExactOrigin, take: (operand: Expr) => Expr, origins: Origins): void {
  const taken = new Map([...columnsIn(partsOf(origin))].map((operand) => [operand, take(ref(operand))]));
  const moved = mapOrigin(origin, (expr) => substitute(expr, (operand) => taken.get(operand)));
  origins.set(column, { ...moved, value: ref(column) });
}

/** `first` is how a subquery gives its one value. */
function throughAggregate(aggregate: AggregateNode, origins: Origins): Plan {
  const added: Aggregation[] = [];
  for (const { columns, accumulator, args } of aggregate.aggregations) {
    const origin = accumulator.update === 'first' && args[0].kind === 'column' && origins.get(args[0].column);
    if (!origin) continue;
    const inSameRow = (expr: Expr): Expr => {
      const first = { name: 'operand', type: expr.type };
      added.push({ columns: [first], accumulator, args: [onlyIf(not(isNull(args[0])), expr)] });
      return ref(first);
    };
    // The accumulator skips a NULL operand, and would take a later row's.
    propagate(columns[0], origin, (operand) => onlyIf(not(inSameRow(isNull(operand))), inSameRow(operand)), origins);
  }
  return added.length === 0 ? aggregate : { ...aggregate, aggregations: [...aggregate.aggregations, ...added] };
}

/** `lag`, `first_value` and their like fetch the operands from the same row. */
function throughWindow(window: Window, rounding: ExactRounding, origins: Origins): Plan {
  const added: WindowCall[] = [];
  for (const call of window.calls) {
    const origin = call.kind === 'fetch' && !isVolatile(call.at) && rounding.originOf(call.value);
    if (!origin) continue;
    const fetch = (value: Expr): Expr => {
      const column = { name: 'operand', type: value.type };
      added.push({ ...call, column, value });
      return ref(column);
    };
    propagate(call.column, origin, fetch, origins);
  }
  return added.length === 0 ? window : { ...window, calls: [...window.calls, ...added] };
}

import { compare, ref } from '../expressions/build.ts';
import type { Column } from '../expressions/expression.ts';
import { columnsIn } from '../expressions/traverse.ts';
import { ExactRounding, roundsQuotient } from '../functions/quotients/exact-rounding.ts';
import { chosenOrigin, mapOrigin, type Origin, partsOf } from '../functions/quotients/origin.ts';
import { integerLiteral, nullOf } from '../functions/typing/constants.ts';
import { compute } from '../plans/build.ts';
import type { Plan, Relation, SharedScan, Union } from '../plans/plan.ts';
import { columnRenamer } from '../plans/rename.ts';
import { mapExpressions, oncePerSource, rewriteNodes } from '../plans/rewrite.ts';
import { expressionsOf, nodesOf, outputSet } from '../plans/traverse.ts';
import { INTEGER } from '../types.ts';

/** Each input of a union has a column for the operands of every other. */
const MAX_UNION_INPUTS = 32;

type Origins = Map<Column, Origin>;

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
    return mapExpressions(node, rounding.rewrite);
  });
}

/** The origin of a relation's column, unless it reads an outer query. */
function ownOrigin({ plan, columns }: Relation, at: number, origins: Origins): Origin | undefined {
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

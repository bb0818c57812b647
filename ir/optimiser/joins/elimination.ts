import { and, isNull, not, ref } from '../../expressions/build.ts';
import { columnDomain } from '../../expressions/domain.ts';
import type { Column } from '../../expressions/expression.ts';
import { withoutConversion } from '../../expressions/simplify.ts';
import { conjuncts } from '../../expressions/traverse.ts';
import { hasComparisonKey } from '../../functions/typing/type-classes.ts';
import { filter } from '../../plans/build.ts';
import type { Join, Plan, Relation, Scan } from '../../plans/plan.ts';
import { columnRenamer, replaceColumns } from '../../plans/rename.ts';
import { nodesOf, outputSet } from '../../plans/traverse.ts';
import { contains, sizeOf } from '../../range.ts';
import { exactRowCountOf } from '../../sources/table-source.ts';
import { sameType } from '../../types.ts';
import { columnsOf } from '../filters/predicates.ts';
import { equatedColumns } from '../filters/transitivity.ts';
import { conditionOf } from './condition.ts';

/**
 * Join elimination. If only a table's key is read, and that has each value of a range exactly once, then every key
 * within the range finds one match. Such a join only drops NULLs. The very same relation comes back if there is none.
 */
export function eliminateJoins(relation: Relation): Relation {
  const denseKeys = new Set<Column>();
  for (const node of nodesOf(relation.plan)) {
    if (node.kind !== 'join' || node.type !== 'inner') continue;
    for (const side of [node.left, node.right]) {
      if (side.kind === 'scan' && isDenseKey(side)) denseKeys.add(side.columns[0].column);
    }
  }
  if (denseKeys.size === 0) return relation;
  let hasChanged = false;
  const rewritten = replaceColumns(relation, (node, replace) => {
    if (node.kind !== 'join' || node.type !== 'inner') return node;
    for (const term of conjuncts(node.condition)) {
      const pair = equatedColumns(term);
      const key = pair?.find((column) => denseKeys.has(column));
      const other = pair?.find((column) => column !== key);
      if (!key || !other || !liesWithin(other, key)) continue;
      const rename = columnRenamer([key], [other]);
      const terms = conjuncts(node.condition).map((each) => (each === term ? not(isNull(ref(other))) : rename(each)));
      const rest = withoutScanOf(key, { ...node, condition: and(terms) });
      if (!rest || !outputSet(rest).has(other)) continue;
      replace(key, other);
      hasChanged = true;
      return rest;
    }
    return node;
  });
  return hasChanged ? rewritten : relation;
}

/** A left join on a table's unique key keeps each row once, so it is needed only if one of that table's columns is. */
export function isLookup(plan: Plan): boolean {
  if (plan.kind !== 'join' || plan.type !== 'left' || plan.right.kind !== 'scan') return false;
  const { table, columns } = plan.right;
  return conditionOf(plan).keys.some(({ right, operator }) => {
    const key = withoutConversion(right);
    const scanned = columns.find(({ column }) => key.kind === 'column' && key.column === column);
    return operator === '=' && scanned !== undefined && table.facts(scanned.index).unique;
  });
}

function isDenseKey({ table, columns, rowId }: Scan): boolean {
  if (columns.length !== 1 || rowId || table.isUncounted) return false;
  const { unique, hasNulls, range } = table.facts(columns[0].index);
  const isDense = (rows: number) => range !== undefined && sizeOf(range) === BigInt(rows);
  return unique && !hasNulls && isDense(table.rowCount) && isDense(exactRowCountOf(table));
}

const liesWithin = (column: Column, key: Column): boolean =>
  sameType(column.type, key.type) &&
  !hasComparisonKey(key.type) &&
  key.domain !== undefined &&
  contains(key.domain.range, columnDomain(column).range);

/** Takes the key's scan out of some inner joins, if none of them reads it. */
function withoutScanOf(key: Column, join: Join): Plan | undefined {
  if (join.type !== 'inner' || columnsOf(join.condition).includes(key)) return undefined;
  const [own, other] = outputSet(join.left).has(key) ? (['left', 'right'] as const) : (['right', 'left'] as const);
  const side = join[own];
  if (!outputSet(side).has(key)) return undefined;
  if (side.kind === 'scan') return filter(join[other], conjuncts(join.condition));
  const rest = side.kind === 'join' ? withoutScanOf(key, side) : undefined;
  return rest && { ...join, [own]: rest };
}

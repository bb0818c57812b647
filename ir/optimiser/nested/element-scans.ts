import { isNull, not, ref } from '../../expressions/build.ts';
import type { Column, Expr } from '../../expressions/expression.ts';
import { isCallOf } from '../../expressions/nested-identities.ts';
import { RETYPE } from '../../expressions/primitives/nested.ts';
import { columnsIn, isVolatile } from '../../expressions/traverse.ts';
import { filter } from '../../plans/build.ts';
import type { Compute, Filter, Plan, Relation, Scan, Series } from '../../plans/plan.ts';
import { rewriteNodes } from '../../plans/rewrite.ts';
import { expressionsOf, nodesOf } from '../../plans/traverse.ts';
import { BOOLEAN, isNested } from '../../types.ts';
import { livenessOf } from '../columns/liveness.ts';
import { estimateRows } from '../estimates/cardinality.ts';

/** The position of each list that a scan reads, and whose children its source can give. */
export const listsOf = ({ table, columns }: Scan): Map<Column, number> =>
  new Map(
    columns.flatMap(({ column, index }) => (isNested(column.type) && table.lists?.has(index) ? [[column, index]] : [])),
  );

export const scansLists = (root: Plan): boolean =>
  [...nodesOf(root)].some((node) => node.kind === 'scan' && listsOf(node).size > 0);

/** The column that an expression is, or whose entries it is. */
export function columnBehind(expr: Expr): Column | undefined {
  const bare = isCallOf(RETYPE, expr) && expr.args[0].type.kind === 'map' ? expr.args[0] : expr;
  return bare.kind === 'column' ? bare.column : undefined;
}

/** Where a filter keeps less than this share of the rows, putting their lists together beats testing every element. */
const MIN_KEPT_SHARE = 1 / 16;
/** Those of a file are put together a whole page at a time, so there the filter must rule out pages. */
const MIN_PAGED_SHARE = 1 / 4096;

/** Work on a row is done again for each of its elements, so only if the lists are no longer than this on average. */
const MAX_REPEATED_WORK = 16;

/**
 * Turns the unnesting of a scanned list into a scan of its elements. Filters on those then run in the scan, in SIMD and
 * with zone maps, and text stays in its codes. Whatever lay between the two now works on the repeated rows.
 */
export function scanElements(root: Relation): Plan {
  const { columns: live } = livenessOf(root);
  return rewriteNodes(root.plan, (node) => (node.kind === 'series' && !live.has(node.column) && asScan(node)) || node);
}

function asScan({ input, count, lists = [] }: Series): Plan | undefined {
  const isOneFamily = lists.length === 1 || lists.every(({ family }) => family && family === lists[0].family);
  if (lists.length === 0 || !isOneFamily || count.kind !== 'literal' || count.value !== 0n) return undefined;
  const between: (Filter | Compute)[] = [];
  let scan = input;
  for (; scan.kind === 'filter' || scan.kind === 'compute'; scan = scan.input) between.push(scan);
  if (scan.kind !== 'scan' || scan.rowId) return undefined;
  const stored = [...listsOf(scan)];
  const indexes = lists.flatMap(({ expr }) => stored.find(([list]) => list === columnBehind(expr))?.[1] ?? []);
  const work = between.flatMap(expressionsOf);
  // A nested value of the row would be looked through once for each element.
  const readsNested = [...columnsIn(work)].some(({ type }) => isNested(type));
  if (indexes.length < lists.length || readsNested || work.some(isVolatile)) return undefined;
  if (estimateRows(input) < (scan.table.isPaged ? MIN_PAGED_SHARE : MIN_KEPT_SHARE) * scan.table.rowCount)
    return undefined;
  const table = scan.table.lists?.elements(indexes);
  if (!table || (work.length > 0 && table.rowCount > MAX_REPEATED_WORK * scan.table.rowCount)) return undefined;
  const first = scan.table.columns.length;
  const elements = lists.map(({ column }, at) => ({ column, index: first + at }));
  const index = table.elementMark;
  const marks = index === undefined ? [] : [{ column: { name: 'is_element', type: BOOLEAN }, index }];
  const scanned = filter(
    { ...scan, table, columns: [...scan.columns, ...elements, ...marks] },
    marks.map(({ column }) => not(isNull(ref(column)))),
  );
  return between.reduceRight<Plan>((below, node) => ({ ...node, input: below }), scanned);
}

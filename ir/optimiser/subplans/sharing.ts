import { SinterError } from '../../errors.ts';
import { ref } from '../../expressions/build.ts';
import { compute } from '../../plans/build.ts';
import type { Plan, Relation, SharedScan } from '../../plans/plan.ts';
import { dependenciesOf, hasVolatile, readsRecentRows } from '../../plans/properties.ts';
import { copyRelation } from '../../plans/rename.ts';
import { mapInputs, oncePerSource } from '../../plans/rewrite.ts';
import { nodesOf, outputColumns } from '../../plans/traverse.ts';
import { estimateRows } from '../estimates/cardinality.ts';
import { pushDownFilters } from '../filters/predicate-pushdown.ts';
import { growthCheck } from '../growth.ts';
import { conditionOf } from '../joins/condition.ts';

/** Each reader gets a copy of an inlined list, so it must be short. The exact number matters little. */
const CHEAP_VALUES = 100;

/** Copies of joins multiply in WITH queries that read each other, and take time to plan. */
const MAX_REPEATED_SCANS = 8;
/** The join of smaller tables is quick either way. */
const MIN_REPEATED_ROWS = 2 ** 16;

/** A reader to stand in the plan's place, under the same columns. Further readers can take its source. */
export function share(name: string, plan: Plan): SharedScan {
  const columns = outputColumns(plan);
  return { kind: 'shared', name, source: copyRelation({ plan, columns }), columns };
}

/**
 * Puts a shared source in the place of its readers where storing its rows gains nothing: it has one reader, or is
 * cheap to evaluate again. Filters and join ordering can then reach into it.
 */
export function inlineSources(root: Plan): Plan {
  const readers = new Map<Relation, number>();
  for (const node of nodesOf(root)) {
    if (node.kind === 'shared') readers.set(node.source, (readers.get(node.source) ?? 0) + 1);
  }
  const checkGrowth = growthCheck(root, 'the WITH queries that a recursive step reads more than once');
  const inlineWithin = oncePerSource(({ plan, columns }): Relation => ({ plan: inline(plan), columns }));
  const inline = (plan: Plan): Plan => {
    if (plan.kind !== 'shared') return mapInputs(plan, inline);
    const source = inlineWithin(plan.source);
    const isOnlyReader = readers.get(plan.source) === 1;
    const isWorthRepeating = () => plan.isNamed === true && isLargeJoin(source.plan, readers.get(plan.source) ?? 0);
    if (!shouldInline(source.plan, isOnlyReader, isWorthRepeating)) return { ...plan, source };
    if (!isOnlyReader) checkGrowth(source.plan);
    const own = isOnlyReader ? source : copyRelation(source);
    return compute(
      own.plan,
      plan.columns.map((column, i) => ({ column, expr: ref(own.columns[i]) })),
    );
  };
  return readers.size > 0 ? inline(root) : root;
}

function shouldInline(source: Plan, isOnlyReader: boolean, isWorthRepeating: () => boolean): boolean {
  if (!readsRecentRows(source)) return !hasVolatile(source) && (isOnlyReader || isCheap(source) || isWorthRepeating());
  // A shared source is evaluated once, but these rows differ in each round.
  if (isOnlyReader || !hasVolatile(source)) return true;
  throw new SinterError('UNSUPPORTED', 'a recursive step cannot read the results of a volatile function twice');
}

export function isCheap(plan: Plan): boolean {
  if (plan.kind === 'filter' || plan.kind === 'compute') return isCheap(plan.input);
  return plan.kind === 'scan' || (plan.kind === 'values' && plan.rows.length <= CHEAP_VALUES);
}

/** A join that multiplies the rows of its tables takes longer to store and read back than to make again. */
function isLargeJoin(plan: Plan, readers: number): boolean {
  const nodes = [...nodesOf(plan)];
  if (!nodes.every(({ kind }) => kind === 'scan' || kind === 'filter' || kind === 'compute' || kind === 'join'))
    return false;
  const tableRows = nodes.flatMap((node) => (node.kind === 'scan' ? [node.table.rowCount] : []));
  if (readers * tableRows.length > MAX_REPEATED_SCANS || dependenciesOf(plan).size > 0) return false;
  const isKeyed = (node: Plan) => node.kind !== 'join' || conditionOf(node).keys.length > 0;
  const scanned = tableRows.reduce((sum, rows) => sum + rows);
  if (scanned < MIN_REPEATED_ROWS) return false;
  const joined = pushDownFilters(plan);
  return [...nodesOf(joined)].every(isKeyed) && estimateRows(joined) >= readers * scanned;
}

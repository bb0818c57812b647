import { ref } from '../../expressions/build.ts';
import type { Column } from '../../expressions/expression.ts';
import { columnsIn, conjuncts } from '../../expressions/traverse.ts';
import { isCostly } from '../../pipelines/lowering/tabulation/function-cost.ts';
import type { Join, Plan } from '../../plans/plan.ts';
import { dropsUnmatchedProbes, inputsOf, outputSet } from '../../plans/traverse.ts';
import { familyOf } from '../../types.ts';
import { estimateRows, profileOf } from '../estimates/cardinality.ts';
import { joinSize } from '../estimates/join-size.ts';
import { isPlainText } from '../estimates/profile.ts';
import { columnsOf, readsAny } from '../filters/predicates.ts';
import { conditionOf } from '../joins/condition.ts';
import type { Occurrence } from './occurrences.ts';

/** Rough nanoseconds for each row, as in the cost of joins. */
const NANOS = { test: 0.3, call: 5, textTest: 15, read: 1, build: 8, probe: 4, group: 10, sort: 50 };
/** For each value that is stored, and each time that one is read back. */
const STORE = { write: 3, read: 1, text: 15 };
/** A further store and its pipeline must save this much. Small plans thus stay as they are. */
const OVERHEAD_NANOS = 200_000;

/** The keys that a join above hands down, and the share of the rows that have them. */
interface KeySet {
  /** Absent once they have passed an operator that defines them, and may stand for any column. */
  readonly columns: readonly Column[] | undefined;
  readonly passing: number;
}

/** A subplan, and the columns that are read of it. */
export interface Reader {
  readonly occurrence: Occurrence;
  readonly wanted: readonly Column[];
}

/** Whether a plan takes long enough for sharing to be considered. */
export const isSubstantial = (plan: Plan): boolean => workOf(plan, []) > OVERHEAD_NANOS;

/**
 * The readers for which it pays to store a plan's rows once. By itself, a subplan gets the key sets of the joins above
 * it, and may skip most of its work. As a reader of the store, it yields every row.
 */
export function readersThatGain<R extends Reader>(merged: Plan, readers: readonly R[]): R[] {
  const rows = estimateRows(merged);
  const gains = readers.map(({ occurrence, wanted }) => {
    const keySets = keySetsFor(occurrence);
    const unfiltered = rows * (1 - passingOf(keySets));
    const reading = rows * (NANOS.read + wanted.length * STORE.read) + unfiltered * NANOS.probe;
    return endsEarly(occurrence) ? 0 : workOf(occurrence.plan, keySets) - reading;
  });
  const gaining = readers.filter((_, at) => gains[at] > 0);
  const widest = Math.max(0, ...gaining.map(writeNanos));
  // Groups lie in a store anyway.
  const storing = merged.kind === 'aggregate' ? 0 : rows * (NANOS.read + widest);
  const gain = gains.reduce((sum, each) => sum + Math.max(each, 0), 0);
  return gaining.length > 1 && gain > workOf(merged, []) + storing + OVERHEAD_NANOS ? gaining : [];
}

const holdsPlainText = (column: Column, plan: Plan): boolean => isPlainText(ref(column), profileOf(plan));

const writeNanos = ({ occurrence: { plan }, wanted }: Reader): number =>
  wanted.reduce((sum, column) => sum + (holdsPlainText(column, plan) ? STORE.text : STORE.write), 0);

/** A limit stops the pipeline below it, and keeps a sort to its first rows. So does a filter on a window's ranks. */
function endsEarly({ plan, parent }: Occurrence): boolean {
  if (plan.kind === 'aggregate') return false;
  for (let above = parent; above; above = above.parent) {
    const node = above.plan;
    if (node.kind === 'limit') return true;
    if (node.kind === 'filter' && plan.kind === 'window') {
      if (parent !== above || readsAny(node.condition, new Set(Object.values(plan.positions)))) return true;
    }
    if (node.kind === 'aggregate' || node.kind === 'sort' || node.kind === 'window') return false;
  }
  return false;
}

const passingOf = (keySets: readonly KeySet[]): number => keySets.reduce((share, { passing }) => share * passing, 1);

function keySetsFor({ plan, parent }: Occurrence): readonly KeySet[] {
  return parent ? handedDown(parent.plan, plan, keySetsFor(parent)) : [];
}

/** The key sets that reach an input of a node. In doubt they do, which speaks against sharing. */
function handedDown(node: Plan, input: Plan, keySets: readonly KeySet[]): readonly KeySet[] {
  if (node.kind === 'limit' || node.kind === 'window') return [];
  const isOwn = (column: Column) => outputSet(input).has(column);
  if (node.kind === 'join') {
    const inherited = keySets.filter(({ columns }) => columns?.every(isOwn) ?? true);
    return [...inherited, ...offeredBy(node, input)];
  }
  const computed = node.kind === 'aggregate' ? node.aggregations.flatMap(({ columns }) => columns) : [];
  return keySets
    .filter(({ columns }) => !columns?.some((column) => computed.includes(column)))
    .map(({ columns, passing }) => ({ columns: columns?.every(isOwn) ? columns : undefined, passing }));
}

function offeredBy(join: Join, input: Plan): KeySet[] {
  const { type, build = 'right' } = join;
  const { keys } = conditionOf(join);
  if (input === join[build] || !dropsUnmatchedProbes(type, build) || keys.length === 0) return [];
  const { pairs } = joinSize('inner', profileOf(join.left), profileOf(join.right), { keys, residual: [] });
  const columns = [...columnsIn(keys.map((key) => (build === 'left' ? key.right : key.left)))];
  return [{ columns, passing: Math.min(1, pairs / Math.max(1, estimateRows(input))) }];
}

/** About how long a plan takes if it is handed these key sets. */
function workOf(plan: Plan, keySets: readonly KeySet[]): number {
  const rows = estimateRows(plan) * passingOf(keySets);
  if (plan.kind === 'scan') return plan.table.rowCount * NANOS.test * Math.min(1, keySets.length);
  if (plan.kind === 'shared') return estimateRows(plan) * NANOS.read;
  let work = 0;
  for (const input of inputsOf(plan)) {
    const handed = handedDown(plan, input, keySets);
    const arriving = estimateRows(input) * passingOf(handed);
    work += workOf(input, handed) + arriving * nanosPerInputRow(plan, input);
  }
  return work + (plan.kind === 'filter' || plan.kind === 'compute' ? 0 : rows * NANOS.read);
}

function nanosPerInputRow(plan: Plan, input: Plan): number {
  switch (plan.kind) {
    case 'filter':
      return conjuncts(plan.condition).reduce((sum, term) => {
        const texts = columnsOf(term).filter(({ type }) => familyOf(type) === 'text');
        if (texts.some((column) => holdsPlainText(column, input))) return sum + NANOS.textTest;
        return sum + (texts.length === 0 && isCostly(term) ? NANOS.call : NANOS.test);
      }, 0);
    case 'join': {
      const stored = plan[plan.build ?? 'right'];
      if (input === stored) return NANOS.build;
      return conditionOf(plan).keys.length > 0 ? NANOS.probe : estimateRows(stored) * NANOS.read;
    }
    case 'aggregate':
      return plan.keys.length > 0 ? NANOS.group : plan.aggregations.length * NANOS.read;
    case 'asof':
    case 'window':
    case 'sort':
      return NANOS.sort;
    default:
      return 0;
  }
}

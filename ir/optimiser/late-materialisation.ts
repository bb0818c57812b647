import { compare, ref } from '../expressions/build.ts';
import type { Column } from '../expressions/expression.ts';
import { columnsIn, isVolatile } from '../expressions/traverse.ts';
import { join } from '../plans/build.ts';
import type { Limit, Plan, Scan, Sort } from '../plans/plan.ts';
import { isOrdered } from '../plans/properties.ts';
import { mapInputs, rewriteNodes } from '../plans/rewrite.ts';
import { expressionsOf, nodesOf } from '../plans/traverse.ts';
import { familyOf } from '../types.ts';
import { estimateRows } from './estimates/cardinality.ts';

/** With fewer rows, the further pipelines take longer to compile than they save. */
const MIN_SORTED_ROWS = 2 ** 14;

/** Storing one row's text costs about as much as testing this many keys in a scan. */
const KEYS_PER_TEXT = 64;

/** Each kept row pays for a further join, so the limit must keep no more than one row in this many. */
const MIN_ROWS_PER_KEPT = 16;

/** A table's column whose values reach a node unchanged, and never padded with NULLs. */
interface Passenger {
  readonly scan: Scan;
  readonly index: number;
  /** The columns that hold the values on the way, from the node back to the scan. */
  readonly seats: readonly Column[];
  /** It has rested in a store. */
  readonly isStored: boolean;
}

/**
 * Late materialisation: text that only passes through an ORDER BY with a LIMIT, as do the addresses of the best ten
 * customers, stays in its table. The few rows that are kept then fetch it by the table's unique key. Joins must be in
 * their order.
 */
export function materialiseTextLate(plan: Plan): Plan {
  if (plan.kind === 'compute') return mapInputs(plan, materialiseTextLate);
  return plan.kind === 'limit' && plan.input.kind === 'sort' ? fetchedLate(plan, plan.input) : plan;
}

function fetchedLate(limit: Limit, sort: Sort): Plan {
  // The rows are sorted a second time, by the keys alone.
  if (limit.count === undefined || isOrdered(sort.input) || expressionsOf(sort).some(isVolatile)) return limit;
  const kept = limit.offset + limit.count;
  const passengers = passengersOf(sort.input);
  const fetches = [...new Set(passengers.map(({ scan }) => scan))].flatMap((scan) => {
    const own = passengers.filter((passenger) => passenger.scan === scan);
    const key = own.find(identifiesRow);
    const texts = own.filter((text) => text.isStored && isUncodedText(text) && !isRead(text, sort));
    if (!key || texts.length === 0) return [];
    const { rowCount } = scan.table;
    const sorted = Math.min(rowCount, estimateRows(sort.input));
    const pays = sorted >= Math.max(MIN_SORTED_ROWS, kept * MIN_ROWS_PER_KEPT, rowCount / KEYS_PER_TEXT);
    return pays ? [{ key, texts }] : [];
  });
  if (fetches.length === 0) return limit;
  const vacated = new Set(fetches.flatMap(({ texts }) => texts.flatMap(({ seats }) => seats)));
  return { ...sort, input: fetches.reduce(fetching, without(limit, vacated)) };
}

function passengersOf(plan: Plan): Passenger[] {
  const stored = (passenger: Passenger) => ({ ...passenger, isStored: true });
  switch (plan.kind) {
    case 'scan':
      return plan.columns.map(({ column, index }) => ({ scan: plan, index, seats: [column], isStored: false }));
    case 'filter':
    case 'compute':
      return passengersOf(plan.input);
    case 'join': {
      const left = plan.type === 'full' ? [] : passengersOf(plan.left);
      const right = plan.type === 'inner' ? passengersOf(plan.right) : [];
      return plan.build === 'left' ? [...left.map(stored), ...right] : [...left, ...right.map(stored)];
    }
    case 'aggregate':
      return passengersOf(plan.input).flatMap((passenger) => {
        const key = plan.keys.find(({ expr }) => expr.kind === 'column' && expr.column === passenger.seats[0]);
        return key ? [stored({ ...passenger, seats: [key.column, ...passenger.seats] })] : [];
      });
    default:
      return [];
  }
}

function identifiesRow({ scan, index, seats }: Passenger): boolean {
  if (familyOf(seats[0].type) !== 'exact') return false;
  const { unique, hasNulls } = scan.table.facts(index);
  return unique && !hasNulls;
}

const isUncodedText = ({ scan, index, seats }: Passenger): boolean =>
  familyOf(seats[0].type) === 'text' && !scan.table.dictionary(index);

/** Whether anything looks at the values, other than the group keys that pass them on. */
function isRead({ seats }: Passenger, root: Plan): boolean {
  const rest = without(root, new Set(seats));
  const read = columnsIn([...nodesOf(rest)].flatMap(expressionsOf));
  return seats.some((column) => read.has(column));
}

function without(root: Plan, columns: ReadonlySet<Column>): Plan {
  const stays = ({ column }: { column: Column }) => !columns.has(column);
  return rewriteNodes(root, (node) => {
    if (node.kind === 'scan' && !node.columns.every(stays)) return { ...node, columns: node.columns.filter(stays) };
    return node.kind === 'aggregate' && !node.keys.every(stays) ? { ...node, keys: node.keys.filter(stays) } : node;
  });
}

function fetching(rows: Plan, { key, texts }: { key: Passenger; texts: readonly Passenger[] }): Plan {
  const id: Column = { ...key.seats[0] };
  const columns = [{ column: id, index: key.index }, ...texts.map(({ seats, index }) => ({ column: seats[0], index }))];
  const scan: Scan = { kind: 'scan', table: key.scan.table, columns };
  return join('inner', scan, rows, [compare('=', ref(id), ref(key.seats[0]))]);
}

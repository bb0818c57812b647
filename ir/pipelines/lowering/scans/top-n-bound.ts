import { columnDomain } from '../../../expressions/domain.ts';
import { contains, INT64 } from '../../../range.ts';
import { familyOf } from '../../../types.ts';
import type { Operator, RangeFilter, ScanSource, Sink } from '../../program.ts';

/** The bound drops most rows only once the scan has seen many times as many as are kept. */
const MIN_ROWS_PER_KEPT = 64;
/** What it is taken to keep, so that the other columns are decoded late. */
const SHARE_PASSING = 0.02;

/** A scan, and about what share of its rows each filter keeps. */
interface CostedScan {
  readonly source: ScanSource;
  readonly passing: readonly number[];
}

/**
 * Top-N pushdown: if the first key of an ORDER BY with a LIMIT is a scanned column, the scan drops the rows that come
 * after the last one kept so far. It does so first of all, so other filters and columns see few rows.
 */
export function withRunningBound(scan: CostedScan, operators: readonly Operator[], sink: Sink): CostedScan {
  if (sink.kind !== 'collect' || sink.store.order.length === 0) return scan;
  const { source, passing } = scan;
  const { order, columns, limit = Infinity } = sink.store;
  if (limit * MIN_ROWS_PER_KEPT > source.table.rowCount) return scan;
  // A row that is dropped would no longer flag its matches.
  if (operators.some((operator) => operator.kind === 'probe' && operator.store.matched)) return scan;
  const key = sink.values[columns.indexOf(order[0].column)];
  if (key.kind !== 'column' || !source.columns.some(({ column }) => column === key.column)) return scan;
  const { column } = key;
  const { range, nullable } = columnDomain(column);
  const at = source.filters.findIndex((filter) => filter.kind === 'range' && filter.column === column);
  const written = source.filters[at];
  // A range drops NULLs.
  if (familyOf(column.type) !== 'exact' || !contains(INT64, range) || (nullable && !written)) return scan;
  const { bounds, terms } = written?.kind === 'range' ? written : { bounds: range, terms: undefined };
  const bound: RangeFilter = { kind: 'range', column, bounds, terms, running: order[0].descending ? 'min' : 'max' };
  const others = <T>(items: readonly T[]) => items.filter((_, each) => each !== at);
  return {
    source: { ...source, filters: [bound, ...others(source.filters)] },
    passing: [SHARE_PASSING, ...others(passing)],
  };
}

import { livenessOf } from '../../../ir/optimiser/columns/liveness.ts';
import type { Plan, Query, Scan } from '../../../ir/plans/plan.ts';
import { inputsOf, nodesOf } from '../../../ir/plans/traverse.ts';
import type { TableSource } from '../../../ir/sources/table-source.ts';
import { queryOf, type Statement, storesRows } from '../../../ir/statement.ts';

// These look at the plan as it was bound. The optimiser may drop a column, or a scan, on the word of a guessed type.

/** What a statement asks of text files. */
export interface TextDemand {
  /** The columns whose types it depends on; absent if it may depend on any. */
  readonly columns: readonly string[] | undefined;
  /** It is a query that shows no more than the first so many rows, whatever they hold. */
  readonly limit: number;
  /** It keeps every row, so the files may as well be loaded. */
  readonly keepsAll: boolean;
  /** It reads the rows more than once, or needs statistics to order its joins. */
  readonly prefersTable: boolean;
}

export function demandOf(statement: Statement, source: TableSource): TextDemand {
  const query = queryOf(statement);
  const nodes = query ? [...nodesOf(query.plan)] : [];
  const scans = nodes.filter(
    (node): node is Scan => node.kind === 'scan' && (node.table.base ?? node.table) === source,
  );
  const count = (...kinds: Plan['kind'][]) => nodes.filter(({ kind }) => kinds.includes(kind)).length;
  if (!query || scans.length === 0)
    return { columns: query ? undefined : [], limit: Infinity, keepsAll: false, prefersTable: false };
  const limit = Math.max(...scans.map((scan) => limitOver(scan, nodes)));
  return {
    columns: liveColumns(query, scans, source),
    limit: statement.kind === 'query' || statement.kind === 'explain' ? limit : Infinity,
    keepsAll: storesRows(statement) && count('filter', 'aggregate', 'limit') === 0,
    prefersTable: limit === Infinity && (scans.length > 1 || count('join') > 1 || count('recursion') > 0),
  };
}

/** The rows of a node after so many are never read. */
function limitOver(node: Plan, nodes: readonly Plan[]): number {
  const [parent, other] = nodes.filter((each) => inputsOf(each).includes(node));
  if (!parent || other) return Infinity;
  if (parent.kind === 'limit') return parent.offset + (parent.count ?? Infinity);
  return parent.kind === 'compute' ? limitOver(parent, nodes) : Infinity;
}

function liveColumns(query: Query, scans: readonly Scan[], source: TableSource): string[] {
  const live = livenessOf(query).columns;
  const scanned = scans.flatMap(({ columns }) => columns).filter(({ column }) => live.has(column));
  return scanned.flatMap(({ index }) => source.columns.at(index)?.name ?? []);
}

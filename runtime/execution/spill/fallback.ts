import { isOutOfMemory, SinterError } from '../../../ir/errors.ts';
import type { Relation } from '../../../ir/plans/plan.ts';
import { bytesOf, concatenate, type Rows, type Vector } from '../../../storage/vectors/vector.ts';
import { type SpillHost, spilledBatches } from './evaluation.ts';

/** A whole result belongs to the caller and lies outside the memory limit, but it must not exhaust the host. */
const MAX_RESULT_BYTES = 2 ** 30;

/** An optimised query's batches as `inMemory` finds them, or by spilling if it runs out of memory before the first. */
export async function* batchesOrSpill(
  host: SpillHost,
  query: Relation,
  inMemory: () => AsyncIterable<Rows>,
): AsyncIterable<Rows> {
  let hasAnswered = false;
  try {
    if (!host.isForced) {
      for await (const rows of inMemory()) {
        hasAnswered ||= rows.count > 0;
        yield rows;
      }
      return;
    }
  } catch (error) {
    if (hasAnswered || !isOutOfMemory(error)) throw error;
  }
  yield* spilledBatches(host, query);
}

/** An optimised query's rows as `inMemory` finds them, or by spilling if it runs out of memory. */
export async function rowsOrSpill(host: SpillHost, query: Relation, inMemory: () => Promise<Rows>): Promise<Rows> {
  const ifItFits = () =>
    inMemory().catch((error: unknown) => {
      if (!isOutOfMemory(error)) throw error;
    });
  const rows = !host.isForced && (await ifItFits());
  if (rows) return rows;
  // By its turn, the queries that crowded it out may have ended.
  const mayFit = !host.isForced && host.isCrowded();
  // A stream takes no turn, because its reader could keep the others waiting for ever.
  return host.inTurn(async () => (mayFit && (await ifItFits())) || spilledRows(host, query));
}

async function spilledRows(host: SpillHost, query: Relation): Promise<Rows> {
  const batches: Rows[] = [];
  let bytes = 0;
  const mark = (): (() => void) => {
    const before = [batches.length, bytes];
    return () => {
      [batches.length, bytes] = before;
    };
  };
  for await (const rows of spilledBatches(host, query, { mark })) {
    batches.push(rows);
    bytes += bytesOf(rows);
    if (bytes > MAX_RESULT_BYTES) {
      throw new SinterError('OUT_OF_MEMORY', `out of memory: the result exceeds ${MAX_RESULT_BYTES} bytes; stream it`);
    }
  }
  const count = batches.reduce((sum, batch) => sum + batch.count, 0);
  const vectors: Vector[] = [];
  for (const [column, { type }] of query.columns.entries()) {
    const parts = batches.map((batch) => batch.vectors[column]);
    vectors.push(await host.pace(() => concatenate(type, parts, count)));
  }
  return { count, vectors };
}

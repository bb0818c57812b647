import { isOutOfMemory } from '../../../ir/errors.ts';
import { GROUP_ROWS } from '../../../ir/formats/encoded.ts';
import type { Query } from '../../../ir/plans/plan.ts';
import { inBatchesOf } from '../../../storage/external/interchange/batches.ts';
import { slicesOfGroups } from '../../../storage/external/writing/from-segments.ts';
import { SinkReader } from '../../../storage/external/writing/from-sink.ts';
import { sliceOfRows } from '../../../storage/external/writing/from-vectors.ts';
import type { OutputSlice } from '../../../storage/external/writing/output-rows.ts';
import { pickedColumns } from '../../../storage/internal/writes/share.ts';
import type { StatementContext } from '../../statement/context.ts';
import { EncodingQuery } from '../../statement/writes/encoding-query.ts';

/** The rows of an encoding sink. Tells whether it gave them: not if the query is to be interpreted, or has to spill. */
async function* encodedSlices(query: Query, context: StatementContext): AsyncGenerator<OutputSlice, boolean> {
  if (context.settings.spill === 'always') return false;
  const encoding = new EncodingQuery(query);
  const compiled = await context.runner.encode(encoding.query);
  if (!compiled) return false;
  const reader = new SinkReader(encoding.feeds(compiled.program));
  let hasAnswered = false;
  try {
    for await (const wave of compiled.waves) {
      hasAnswered = true;
      yield* reader.read(wave.rows().flatMap(({ slices }) => slices));
    }
    return true;
  } catch (error) {
    if (hasAnswered || !isOutOfMemory(error)) throw error;
    return false;
  }
}

/**
 * A query's rows in slices of at most a row group, none of them empty. They come by the way that decodes least: straight
 * from a table's segments, from a sink that encodes, or else as vectors.
 */
export async function* outputSlices(query: Query, context: StatementContext): AsyncIterable<OutputSlice> {
  const picked = context.mayEncode && pickedColumns(query);
  if (picked) {
    const columns = picked.positions.map((position, at) => ({ position, type: query.columns[at].type }));
    return yield* slicesOfGroups(picked.source.groups, columns, context.pause);
  }
  const prepared = await context.prepare(query);
  if (yield* encodedSlices(prepared, context)) return;
  for await (const rows of inBatchesOf(GROUP_ROWS, context.runner.batchesOf(prepared))) yield sliceOfRows(rows);
}

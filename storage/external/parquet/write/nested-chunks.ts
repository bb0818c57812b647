import { packElement } from '../../../../ir/types/nested/packed.ts';
import { HELD_PACKED } from '../../../../ir/types/physical.ts';
import { Workbench } from '../../../kernels/writing.ts';
import { vectorOf } from '../../../vectors/builder.ts';
import type { Compressor } from '../../codecs/codec.ts';
import { columnOfVector } from '../../writing/from-vectors.ts';
import { datumsOf, stage } from '../../writing/staging.ts';
import type { TaskColumn } from '../../writing/task.ts';
import { writeChunk } from './chunk.ts';
import { stripesOf } from './striping.ts';

/** The value of each row, as an element of the packed form. */
function elementsOf(bench: Workbench, column: TaskColumn, rows: number): string[] {
  const { values, codes, nulls } = stage(bench, column, rows);
  const datums = datumsOf(bench, column.type, values);
  let next = 0;
  return Array.from({ length: rows }, (_, row) => {
    if (nulls && bench.bytes[nulls + row]) return packElement(HELD_PACKED, null);
    return packElement(HELD_PACKED, datums[codes ? bench.words[codes / 4 + next++] : next++]);
  });
}

/** A chunk for each leaf of a nested column. `likelyBytes` tells the room that a column needs. */
export function* nestedChunks(
  column: TaskColumn,
  rows: number,
  compress: Compressor,
  likelyBytes: (columns: readonly TaskColumn[], rows: number) => number,
): Generator<ReturnType<typeof writeChunk>> {
  const elements = Workbench.use(likelyBytes([column], rows), (bench) => elementsOf(bench, column, rows));
  for (const stripe of stripesOf(column.type, elements)) {
    const { type, values, definitions } = stripe;
    const leaf = {
      type,
      parts: [{ column: columnOfVector(vectorOf(type, values), values.length), rows: values.length }],
    };
    yield Workbench.use(likelyBytes([leaf], definitions.length), (bench) =>
      writeChunk(bench, leaf, values.length, compress, stripe),
    );
  }
}

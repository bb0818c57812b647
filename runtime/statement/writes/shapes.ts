import { VECTOR_ROWS } from '../../../ir/formats/encoded.ts';
import { withoutSpace } from '../../../ir/json/cursor.ts';
import { faultPosition } from '../../../ir/json/syntax.ts';
import { JSON_AS_WRITTEN, type SqlType, VARCHAR } from '../../../ir/types.ts';
import { type Shape, typeOfShaped, widened } from '../../../storage/external/json/shape.ts';
import { pickedRows, rowAt } from '../../../storage/internal/encodings/selection.ts';
import { liveSelection } from '../../../storage/internal/segments/live-rows.ts';
import { readVector } from '../../../storage/internal/segments/reader.ts';
import type { Table } from '../../../storage/internal/table.ts';
import type { ChangedTable } from '../../../storage/internal/writes/delete.ts';
import { withWiderShapes } from '../../../storage/internal/writes/shapes.ts';
import { valueAt } from '../../../storage/vectors/vector.ts';
import type { StatementContext } from '../context.ts';

const isShaped = (type: SqlType): boolean => type.kind === 'varchar' && type.shape !== undefined;

/**
 * The table with shapes that cover what a write has stored, given the types that its columns were given. The type of a
 * plain text tells nothing, so those are looked through. The result takes the place of the table that was passed.
 */
export async function withShapesOfWritten(
  { table, count }: ChangedTable,
  written: readonly (SqlType | undefined)[],
  context: StatementContext,
): Promise<Table> {
  const types = [...written];
  try {
    for (const [at, { type, isPart }] of table.columns.entries()) {
      const given = written[at];
      if (isShaped(type) && !isPart && given && !isShaped(given))
        types[at] = await context.executing(() => typeOfLastTexts(table, at, count, context));
    }
  } catch (error) {
    table.release();
    throw error;
  }
  return withWiderShapes(table, types);
}

/** A write's rows are the last live ones of its table. They have no type if all are NULL, and JSON if no shape holds them. */
async function typeOfLastTexts(table: Table, column: number, count: number, context: StatementContext) {
  let shape: Shape;
  for (let at = table.groups.length - 1, left = count; at >= 0 && left > 0; left -= table.groups[at--].liveCount) {
    const [live, segment] = [liveSelection(table.groups[at]), table.groups[at].segments[column]];
    for (let first = Math.max(0, live.count - left); first < live.count; first += VECTOR_ROWS) {
      const rows = Int32Array.from({ length: Math.min(VECTOR_ROWS, live.count - first) }, (_, i) =>
        rowAt(live, first + i),
      );
      const texts = readVector(segment, VARCHAR, pickedRows(rows));
      for (let i = 0; i < rows.length; i++) {
        const text = valueAt(texts, i);
        if (typeof text !== 'string') continue;
        if (faultPosition(text, true) >= 0) return JSON_AS_WRITTEN;
        shape = widened(shape, withoutSpace(text));
      }
      await context.files.threads.pause();
    }
  }
  const type = typeOfShaped(shape);
  return shape === undefined ? undefined : isShaped(type) ? type : JSON_AS_WRITTEN;
}

import type { Pause } from '../../../ir/resumable.ts';
import { isNested } from '../../../ir/types.ts';
import { Workbench } from '../../kernels/writing.ts';
import { loadCompressor } from '../codecs/compress.ts';
import { type LineLayout, writeLines } from './lines.ts';
import type { TaskColumn, WriteTask, WrittenPiece } from './task.ts';

/** About the room that some columns need on their way. What is not used of it costs nothing. */
export function likelyBytes(columns: readonly TaskColumn[], rows: number): number {
  const arrays = columns.flatMap(({ parts }) => parts.flatMap(({ column, entries }) => [column, entries?.column]));
  return arrays.reduce((sum, array) => sum + 3 * (array?.values.length ?? 0), 48 * rows * (columns.length + 1));
}

/** Copies some parts, end to end, to memory that lasts. */
type Keeper = (parts: readonly Uint8Array[]) => Uint8Array;

function keeperIn(room: Uint8Array): Keeper {
  let used = 0;
  return (parts) => {
    const size = parts.reduce((sum, { length }) => sum + length, 0);
    const kept = used + size <= room.length ? room.subarray(used, used + size) : new Uint8Array(size);
    used += size;
    for (let at = 0, part = 0; part < parts.length; at += parts[part++].length) kept.set(parts[part], at);
    return kept;
  };
}

export const linesOf = (
  columns: readonly TaskColumn[],
  rows: number,
  layout: LineLayout,
  room: Uint8Array = new Uint8Array(),
) => keeperIn(room)([Workbench.use(likelyBytes(columns, rows), (bench) => writeLines(bench, columns, rows, layout))]);

/** Does a task on this thread. */
export async function runWriteTask({ product, columns, rows, room }: WriteTask, pause: Pause): Promise<WrittenPiece[]> {
  if ('lines' in product) return [{ bytes: linesOf(columns, rows, product.lines, room) }];
  const { writeChunk } = await import('../parquet/write/chunk.ts');
  const { codec, level } = product;
  const compress = codec === 'UNCOMPRESSED' ? (bytes: Uint8Array) => bytes.slice() : await loadCompressor(codec, level);
  const keep = keeperIn(room);
  const pieces: WrittenPiece[] = [];
  for (const column of columns) {
    const chunks = isNested(column.type)
      ? (await import('../parquet/write/nested-chunks.ts')).nestedChunks(column, rows, compress, likelyBytes)
      : [Workbench.use(likelyBytes([column], rows), (bench) => writeChunk(bench, column, rows, compress))];
    for (const { pages, chunk } of chunks) {
      pieces.push({ bytes: keep(pages), chunk });
      await pause();
    }
  }
  return pieces;
}

import type { Pause } from '../../../ir/resumable.ts';
import { Workbench } from '../../kernels/writing.ts';
import { loadCompressor } from '../codecs/compress.ts';
import { type LineLayout, writeLines } from './lines.ts';
import type { TaskColumn, WriteTask, WrittenPiece } from './task.ts';

/** About the room that some columns need on their way. What is not used of it costs nothing. */
export function likelyBytes(columns: readonly TaskColumn[], rows: number): number {
  const arrays = columns.flatMap(({ parts }) => parts.flatMap(({ column, entries }) => [column, entries?.column]));
  return arrays.reduce((sum, array) => sum + 3 * (array?.values.length ?? 0), 48 * rows * (columns.length + 1));
}

export const linesOf = (columns: readonly TaskColumn[], rows: number, layout: LineLayout): Uint8Array =>
  Workbench.use(likelyBytes(columns, rows), (bench) => writeLines(bench, columns, rows, layout).slice());

/** Does a task on this thread. */
export async function runWriteTask({ product, columns, rows }: WriteTask, pause: Pause): Promise<WrittenPiece[]> {
  if ('lines' in product) return [{ bytes: linesOf(columns, rows, product.lines) }];
  const { writeChunk } = await import('../parquet/write/chunk.ts');
  const compress =
    product.codec === 'UNCOMPRESSED'
      ? (bytes: Uint8Array) => bytes.slice()
      : await loadCompressor(product.codec, product.level);
  const pieces: WrittenPiece[] = [];
  for (const column of columns) {
    pieces.push(Workbench.use(likelyBytes([column], rows), (bench) => writeChunk(bench, column, rows, compress)));
    await pause();
  }
  return pieces;
}

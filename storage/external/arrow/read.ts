import type { FileColumn } from '../../../ir/files.ts';
import type { InputBatch } from '../../internal/segments/indexed-vector.ts';
import { rowsIn } from '../../row-counts.ts';
import type { ByteSource } from '../files/byte-source.ts';
import type { DecompressionBudget } from '../files/decompression-budget.ts';
import type { Notify } from '../files/faults.ts';
import { type BatchSource, SOURCE_BATCH_ROWS } from '../interchange/batches.ts';
import type { ArraySlice } from './array.ts';
import { type BatchPiece, BodyReader } from './bodies.ts';
import { arrowDamage } from './damage.ts';
import { ColumnDecoder } from './decode/column-decoder.ts';
import { type ArrowFile, readOutline } from './metadata/outline.ts';
import { columnsOf } from './types.ts';

/** Reads the metadata of Arrow's file or stream format. The buffers are read only for the columns that are asked for. */
export async function openArrow(
  source: ByteSource,
  notify: Notify,
  allowance: DecompressionBudget,
): Promise<ArrowSource> {
  const file = await readOutline(source);
  try {
    return new ArrowSource(file, source, notify, allowance);
  } catch (error) {
    throw arrowDamage(source.name, error);
  }
}

/** One pass over some columns of a file. Damage is thrown as a SinterError. */
export interface ArrowPass {
  readonly decoders: readonly ColumnDecoder[];
  /** For each column, a slice for each piece. They hold until the next call. */
  read(pieces: readonly BatchPiece[]): Promise<ArraySlice[][]>;
}

/** An Arrow file in the hands of one statement. */
export class ArrowSource implements BatchSource {
  readonly name: string;
  readonly columns: readonly FileColumn[];
  readonly rowCount: number;

  constructor(
    readonly file: ArrowFile,
    readonly source: ByteSource,
    readonly notify: Notify,
    private readonly allowance: DecompressionBudget,
  ) {
    this.name = source.name;
    this.columns = columnsOf(file.fields);
    this.rowCount = rowsIn(file.batches);
  }

  bodies(): BodyReader {
    return new BodyReader(this.source, this.allowance);
  }

  pass(positions: readonly number[]): ArrowPass {
    const bodies = this.bodies();
    const decoders = positions.map((position) => new ColumnDecoder(this.name, this.columns[position], this.notify));
    const read = async (pieces: readonly BatchPiece[]) => {
      bodies.renew();
      const columns = positions.map((): ArraySlice[] => []);
      for (const piece of pieces) {
        const slices = await Promise.allSettled(positions.map((position) => bodies.slice(piece, position)));
        for (const [i, slice] of slices.entries()) {
          if (slice.status === 'rejected') throw decoders[i].damage(slice.reason);
          columns[i].push(slice.value);
        }
      }
      return columns;
    };
    return { decoders, read };
  }

  async *batches(positions: readonly number[]): AsyncIterable<InputBatch> {
    const { decoders, read } = this.pass(positions);
    for (const batch of this.file.batches) {
      for (let first = 0; first < batch.rows; first += SOURCE_BATCH_ROWS) {
        const rows = Math.min(SOURCE_BATCH_ROWS, batch.rows - first);
        const columns = await read([{ batch, first, rows }]);
        yield { count: rows, vectors: columns.map(([slice], i) => decoders[i].vectorOf(slice)) };
      }
    }
  }
}

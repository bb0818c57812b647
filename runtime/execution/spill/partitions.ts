import type { ColumnDefinition } from '../../../ir/catalog.ts';
import type { Column } from '../../../ir/expressions/expression.ts';
import { GROUP_ROWS } from '../../../ir/formats/encoded.ts';
import { familyOf } from '../../../ir/types.ts';
import type { RowGroup } from '../../../storage/internal/segment.ts';
import type { Table } from '../../../storage/internal/table.ts';
import type { Rows } from '../../../storage/vectors/vector.ts';
import { bytesOf, deal, takeDecoded } from './batches.ts';
import { rowBytes } from './breakers.ts';
import { type EncodedBatch, encodedBytesOf, keysOf, takeEncoded } from './encoded-batches.ts';
import type { Routing } from './piece.ts';
import type { ScratchFile } from './scratch-file.ts';

/** Something that takes rows, and can forget those of a piece that then ran out of memory. */
export interface Rewindable {
  /** Returns a function that drops all rows added from now on. */
  mark(): () => void;
}

/** Does a slice of work, after letting the event loop run if that is due. It throws if the query is cancelled. */
export type Pace = <T>(work: () => T) => Promise<T>;

/** Text is never held in dictionaries, because a query would merge those and keep all their entries in memory. */
function storedColumn({ name, type }: Column): ColumnDefinition {
  return { name, type, notNull: false, compression: familyOf(type) === 'text' ? 'fsst' : undefined };
}

const feedsOf = (batch: Rows | EncodedBatch) => ('slice' in batch ? batch.feeds : undefined);

/** Groups that are written, and then batches that wait to fill another. */
class SpillPartition {
  groups: RowGroup[] = [];
  batches: (Rows | EncodedBatch)[] = [];
  rows = 0;
  bytes = 0;

  copy(): SpillPartition {
    return Object.assign(new SpillPartition(), this, { groups: [...this.groups], batches: [...this.batches] });
  }
}

/** Deals batches out to partitions, and writes each partition's rows whenever they make a group. */
export class PartitionWriter implements Rewindable {
  /** The rows so far, dropped ones too. */
  position = 0;
  readonly #columns: readonly ColumnDefinition[];
  #partitions: SpillPartition[];
  /** A partition's first group takes its formats from these, which saves learning symbols afresh. */
  #latest: RowGroup[] = [];

  constructor(
    private readonly file: ScratchFile,
    private readonly columns: readonly Column[],
    private readonly routing: Routing,
    private readonly groupBytes: number,
    private readonly pace: Pace,
  ) {
    const kept = columns.slice(0, columns.length - (routing.extraColumns ?? 0));
    this.#columns = kept.map(storedColumn);
    this.#partitions = Array.from({ length: routing.parts }, () => new SpillPartition());
  }

  async add(batch: Rows | EncodedBatch): Promise<void> {
    const shares = await this.pace(() => this.#deal(batch));
    this.position += batch.count;
    for (const [part, share] of shares.entries()) {
      if (share.count === 0) continue;
      const partition = this.#partitions[part];
      // Codes are spelled out before they are written.
      const bytes =
        'slice' in share ? Math.max(encodedBytesOf(share), share.count * rowBytes(this.columns)) : bytesOf(share);
      const isOtherKind = partition.batches.length > 0 && feedsOf(partition.batches[0]) !== feedsOf(share);
      if (isOtherKind || partition.rows + share.count > GROUP_ROWS || partition.bytes + bytes > this.groupBytes)
        await this.#flush(partition);
      partition.batches.push(share);
      partition.rows += share.count;
      partition.bytes += bytes;
    }
  }

  /** Of rows that a pipeline has encoded, only the keys are decoded. */
  #deal(batch: Rows | EncodedBatch): (Rows | EncodedBatch)[] {
    const { keys = [], parts } = this.routing;
    const rows = 'slice' in batch ? keysOf(batch, this.columns, keys) : batch;
    const picks = deal(this.routing.route(rows, this.position), parts);
    if ('slice' in batch) return picks.map((each) => takeEncoded(batch, each));
    const kept = { count: batch.count, vectors: batch.vectors.slice(0, this.#columns.length) };
    return picks.map((each) => takeDecoded(kept, each));
  }

  mark(): () => void {
    const { position } = this;
    const partitions = this.#partitions.map((partition) => partition.copy());
    return () => {
      this.position = position;
      this.#partitions = partitions;
    };
  }

  async finish(): Promise<Table[]> {
    for (const partition of this.#partitions) await this.#flush(partition);
    return this.#partitions.map(({ groups }) => this.file.tableOf(this.#columns, groups));
  }

  async #flush(partition: SpillPartition): Promise<void> {
    if (partition.rows === 0) return;
    await this.pace(() => {
      const after = partition.groups.length > 0 ? partition.groups.slice(-1) : this.#latest;
      this.#latest = this.file.writeGroups(
        { columns: this.#columns, after },
        partition.batches.splice(0),
        partition.rows,
      );
      partition.groups.push(...this.#latest);
    });
    partition.rows = 0;
    partition.bytes = 0;
  }
}

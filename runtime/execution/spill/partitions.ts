import type { ColumnDefinition } from '../../../ir/catalog.ts';
import type { Column } from '../../../ir/expressions/expression.ts';
import { GROUP_ROWS } from '../../../ir/formats/encoded.ts';
import type { LoadThreads } from '../../../storage/internal/loading/row-group-task.ts';
import type { Table } from '../../../storage/internal/table.ts';
import { bytesOf } from '../../../storage/vectors/vector.ts';
import { cutDecoded, deal } from './batches.ts';
import { rowBytes } from './breakers.ts';
import { cutEncoded, encodedRowBytes } from './encoded-batches.ts';
import { GroupWriter, type SpillBatch } from './group-writer.ts';
import type { Routing } from './piece.ts';
import type { ScratchFile } from './scratch-file.ts';

/** Something that takes rows, and can forget those of a piece that then ran out of memory. */
export interface Rewindable {
  /** Returns a function that drops all rows added from now on. */
  mark(): () => void;
}

/** So many groups may wait for a thread to encode them. */
const GROUPS_UNDER_WAY = 16;

const feedsOf = (batch: SpillBatch) => ('slice' in batch ? batch.feeds : undefined);

const cut = (batch: SpillBatch, start: number, end: number): SpillBatch =>
  'slice' in batch ? cutEncoded(batch, start, end) : cutDecoded(batch, start, end);

/** The numbers of its writes, and then batches that wait to fill another group. */
class SpillPartition {
  writes: number[] = [];
  batches: SpillBatch[] = [];
  rows = 0;
  bytes = 0;

  copy(): SpillPartition {
    return Object.assign(new SpillPartition(), this, { writes: [...this.writes], batches: [...this.batches] });
  }
}

/** Gathers each partition's rows, and writes them whenever they make a group. */
export class PartitionWriter implements Rewindable {
  /** The rows so far, dropped ones too. */
  position = 0;
  readonly #columns: readonly ColumnDefinition[];
  readonly #groupRows: number;
  readonly #writer: GroupWriter;
  #partitions: SpillPartition[];

  constructor(
    private readonly file: ScratchFile,
    columns: readonly Column[],
    private readonly routing: Routing,
    private readonly groupBytes: number,
    threads: LoadThreads,
  ) {
    this.#columns = columns.map(({ name, type }) => ({ name, type, notNull: false, isScratch: true }));
    // Codes take as much room as any values, since those of text may be spelled out before they are written.
    this.#groupRows = Math.min(GROUP_ROWS, Math.ceil(groupBytes / rowBytes(columns)));
    const destination = { columns: this.#columns, after: [], blocks: file.blocks, groupRows: this.#groupRows };
    this.#writer = new GroupWriter(destination, threads, GROUPS_UNDER_WAY * groupBytes);
    this.#partitions = Array.from({ length: 'parts' in routing ? routing.parts : 1 }, () => new SpillPartition());
  }

  /** No further row is wanted. */
  get isComplete(): boolean {
    return 'end' in this.routing && this.position >= this.routing.end;
  }

  async add(batch: SpillBatch): Promise<void> {
    const { routing, position } = this;
    this.position += batch.count;
    if ('end' in routing)
      await this.#gather(
        0,
        batch,
        Math.max(0, routing.start - position),
        Math.min(batch.count, routing.end - position),
      );
    else if ('slice' in batch) await this.#gather(batch.partition, batch);
    else for (const [part, share] of deal(batch, routing.parts).entries()) await this.#gather(part, share);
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
    const groups = await this.#writer.finish();
    const groupsOf = ({ writes }: SpillPartition) => writes.flatMap((write) => groups[write]);
    return this.#partitions.map((partition) => this.file.tableOf(this.#columns, groupsOf(partition)));
  }

  async #gather(part: number, batch: SpillBatch, first = 0, last = batch.count): Promise<void> {
    if (first >= last) return;
    const partition = this.#partitions[part];
    if (partition.rows > 0 && feedsOf(partition.batches[0]) !== feedsOf(batch)) await this.#flush(partition);
    const each = Math.max(1, 'slice' in batch ? encodedRowBytes(batch) : bytesOf(batch) / batch.count);
    for (let start = first; start < last; ) {
      const room = Math.min(this.#groupRows - partition.rows, Math.ceil((this.groupBytes - partition.bytes) / each));
      const count = Math.min(room, last - start);
      partition.batches.push(cut(batch, start, start + count));
      partition.rows += count;
      partition.bytes += count * each;
      if (count === room) await this.#flush(partition);
      start += count;
    }
  }

  async #flush(partition: SpillPartition): Promise<void> {
    if (partition.rows === 0) return;
    partition.writes.push(await this.#writer.write(partition.batches.splice(0)));
    partition.rows = 0;
    partition.bytes = 0;
  }
}

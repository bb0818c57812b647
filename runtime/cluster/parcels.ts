import type { ColumnDefinition } from '../../ir/catalog.ts';
import type { Stage } from '../../ir/stages/stage.ts';
import { decodeDocument, encodeDocument } from '../../storage/internal/file/documents.ts';
import type { RandomAccessFile } from '../../storage/internal/file/random-access.ts';
import type { SegmentRecord } from '../../storage/internal/file/records/fields.ts';
import { SegmentReader, SegmentWriter } from '../../storage/internal/file/records/segments.ts';
import type { RowGroup } from '../../storage/internal/segment.ts';
import type { Table } from '../../storage/internal/table.ts';
import type { Block } from '../../storage/memory/block.ts';
import type { Memory } from '../../storage/memory/memory.ts';
import { ScratchFile } from '../execution/spill/scratch-file.ts';

/** Which task of which stage some rows come from. */
export interface Sender {
  readonly stage: number;
  readonly task: number;
}

/**
 * The bytes of a parcel are a document, as in a database file, of some row groups and their blocks. So rows are encoded
 * once, by the sender's sink, and the receiver scans the segments as they are.
 */
interface ParcelContents extends Sender {
  /** Its place among the sender's parcels for this partition. */
  readonly sequence: number;
  /** In a record, the offset of a block is its place in `blocks`. */
  readonly groups: { readonly rows: number; readonly segments: readonly SegmentRecord[] }[];
  readonly blocks: Uint8Array[];
}

/** A parcel is closed once it has this many bytes. Each has its own copy of a dictionary that its groups share. */
const PARCEL_BYTES = 2 ** 23;

/** The rows of a table, as the bytes of parcels. */
export function* packed({ groups }: Table, sender: Sender): Iterable<Uint8Array> {
  for (let next = 0, sequence = 0; next < groups.length; sequence++) {
    const contents: ParcelContents = { ...sender, sequence, groups: [], blocks: [] };
    const places = new Map<Block, number>();
    let bytes = 0;
    const writer = new SegmentWriter((block) => {
      if (!places.has(block)) bytes += block.size;
      const place = places.get(block) ?? contents.blocks.push(block.copy()) - 1;
      places.set(block, place);
      return [place, block.size, 0];
    });
    for (; next < groups.length && bytes < PARCEL_BYTES; next++)
      contents.groups.push({ rows: groups[next].rows, segments: groups[next].segments.map(writer.segment) });
    yield encodeDocument(contents);
  }
}

interface Delivery extends Pick<ParcelContents, 'stage' | 'task' | 'sequence'> {
  readonly groups: readonly RowGroup[];
}

/** The parcels that a task has received. They wait in a temporary file, and enter memory only when they are scanned. */
export class Inbox {
  readonly #scratch: ScratchFile;
  readonly #deliveries: Delivery[] = [];
  readonly #tables = new Map<Stage, Table>();

  constructor(
    memory: Memory,
    private readonly file: RandomAccessFile,
  ) {
    this.#scratch = new ScratchFile(memory, file, () => {});
  }

  add(parcel: Uint8Array): void {
    const { groups, blocks, ...label } = decodeDocument<ParcelContents>(parcel, this.file);
    const stored = blocks.map((bytes) => this.#scratch.blocks.store(bytes));
    const reader = new SegmentReader(this.file, ([place]) => stored[place]);
    const groupOf = ({ rows, segments }: ParcelContents['groups'][number]): RowGroup => ({
      rows,
      segments: segments.map(reader.segment),
      live: undefined,
      liveCount: rows,
      full: true,
    });
    this.#deliveries.push({ ...label, groups: groups.map(groupOf) });
  }

  /** The rows from a stage, in the order of its tasks, however they have arrived. */
  tableOf(stage: Stage): Table {
    const columns = stage.columns.map(({ name, type }): ColumnDefinition => ({ name, type, notNull: false }));
    const groups = this.#deliveries
      .filter((delivery) => delivery.stage === stage.number)
      .sort((a, b) => a.task - b.task || a.sequence - b.sequence)
      .flatMap((delivery) => delivery.groups);
    const table = this.#tables.get(stage) ?? this.#scratch.tableOf(columns, groups);
    this.#tables.set(stage, table);
    return table;
  }

  close(): Promise<void> {
    return this.#scratch.close();
  }
}

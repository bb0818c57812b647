import { SinterError } from '../../../ir/errors.ts';
import { withBlocks } from '../../memory/block.ts';
import type { Memory } from '../../memory/memory.ts';
import { Catalog } from '../catalog.ts';
import { Table } from '../table.ts';
import { combine } from './changes.ts';
import { decodeDocument } from './documents.ts';
import { damaged } from './faults.ts';
import type { Heap } from './heap.ts';
import type { KnownRecords } from './known-records.ts';
import type { Log } from './log.ts';
import type { ChangeRecord, CommitRecord } from './records/fields.ts';
import { formatFromRecord } from './records/formats.ts';
import { enumFromRecord, schemaFromRecord, sequenceFromRecord, viewFromRecord } from './records/schemas.ts';
import type { StoredGroups } from './stored-groups.ts';

/** What a reader that follows the file brings along. */
export interface Following {
  /** What it read the last time, unless it is opening the file. */
  readonly former: Catalog | undefined;
  readonly records: KnownRecords;
}

/** The catalog as the last commit left it: the checkpoint, with the log applied. It writes nothing. */
export function recoverCatalog(
  heap: Heap,
  log: Log,
  groups: StoredGroups,
  memory: Memory,
  following?: Following,
): Catalog {
  const known = <T>(record: object, make: () => T): T => following?.records.of(record, make) ?? make();
  try {
    const changes = readChanges(heap, log, following?.former !== undefined);
    const { schemas, tables, views, sequences = [], enums = [], formats = [] } = combine(changes);
    return withBlocks(
      memory,
      (blocks) => {
        const catalog = new Catalog();
        if (schemas) catalog.putSchemas(schemas);
        const load = groups.loader(blocks, following?.former);
        // No table is made before all is read, so that a failure leaves no owner of a block behind.
        const loaded = tables.map((table) => table.groups.map(load));
        for (const [at, table] of tables.entries()) {
          const schema = known({ ...table, groups: [] }, () => schemaFromRecord(table, heap.file));
          catalog.putTable(new Table(memory, schema, loaded[at]));
        }
        for (const view of views) catalog.putView(known(view, () => viewFromRecord(view, heap.file)));
        for (const sequence of sequences) catalog.putSequence(sequenceFromRecord(sequence, heap.file));
        for (const type of enums.map((record) => known(record, () => enumFromRecord(record))))
          catalog.putEnum(type.name, type);
        for (const format of formats) catalog.putFormat(formatFromRecord(format, heap.file));
        return catalog;
      },
      heap,
    );
  } catch (error) {
    heap.root.checkCurrent();
    throw error instanceof SinterError ? error : damaged(heap.file, 'its catalog is malformed', error);
  }
}

function readChanges(heap: Heap, log: Log, isConfirmedOnly: boolean): ChangeRecord[] {
  const decode = <T>(bytes: Uint8Array) => decodeDocument<T>(bytes, heap.file);
  const { catalog, generation } = heap.root.header;
  if (generation === 0) return [];
  const checkpoint = heap.adoptAndRead(catalog);
  const isComplete = (body: Uint8Array) => decode<CommitRecord>(body).written.every((extent) => heap.isIntact(extent));
  const commits = log.recover(isConfirmedOnly ? undefined : isComplete);
  return [checkpoint, ...commits].map(decode<ChangeRecord>);
}

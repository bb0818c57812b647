import { SinterError } from '../../../ir/errors.ts';
import { withBlocks } from '../../memory/block.ts';
import type { Memory } from '../../memory/memory.ts';
import { Catalog } from '../catalog.ts';
import { Table } from '../table.ts';
import { combine } from './changes.ts';
import { decodeDocument } from './documents.ts';
import { damaged } from './faults.ts';
import type { Heap } from './heap.ts';
import type { Log } from './log.ts';
import type { ChangeRecord, CommitRecord } from './records/fields.ts';
import { formatFromRecord } from './records/formats.ts';
import { schemaFromRecord, viewFromRecord } from './records/schemas.ts';
import type { StoredGroups } from './stored-groups.ts';

/** The catalog as the last commit left it: the checkpoint, with the log applied. It writes nothing. */
export function recoverCatalog(heap: Heap, log: Log, groups: StoredGroups, memory: Memory): Catalog {
  try {
    const { schemas, tables, views, formats = [] } = combine(readChanges(heap, log));
    return withBlocks(memory, (blocks) => {
      const catalog = new Catalog();
      if (schemas) catalog.putSchemas(schemas);
      const load = groups.loader(blocks);
      for (const table of tables) {
        catalog.putTable(new Table(memory, schemaFromRecord(table, heap.file), table.groups.map(load)));
      }
      for (const view of views) catalog.putView(viewFromRecord(view, heap.file));
      for (const format of formats) catalog.putFormat(formatFromRecord(format, heap.file));
      return catalog;
    });
  } catch (error) {
    heap.root.checkCurrent();
    throw error instanceof SinterError ? error : damaged(heap.file, 'its catalog is malformed', error);
  }
}

function readChanges(heap: Heap, log: Log): ChangeRecord[] {
  const decode = <T>(bytes: Uint8Array) => decodeDocument<T>(bytes, heap.file);
  const { catalog, generation } = heap.root.header;
  if (generation === 0) return [];
  const checkpoint = heap.adoptAndRead(catalog);
  const commits = log.recover((body) => decode<CommitRecord>(body).written.every((extent) => heap.isIntact(extent)));
  return [checkpoint, ...commits].map(decode<ChangeRecord>);
}

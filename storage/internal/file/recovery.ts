import { SinterError } from '../../../ir/errors.ts';
import type { SqlType } from '../../../ir/types.ts';
import type { Extent } from '../../memory/backing.ts';
import { withBlocks } from '../../memory/block.ts';
import type { Memory } from '../../memory/memory.ts';
import { Catalog } from '../catalog.ts';
import { Table } from '../table.ts';
import { type Change, combine } from './changes.ts';
import { decodeDocument } from './documents.ts';
import { damaged, tooNew } from './faults.ts';
import type { Heap } from './heap.ts';
import type { Log } from './log.ts';
import type { StoredGroups } from './stored-groups.ts';

/** The body of a record of the log. */
export interface Commit extends Change {
  /** The extents that became durable in the same sync as the record. */
  readonly written: readonly Extent[];
}

const KNOWN_TYPES: Readonly<Record<SqlType['kind'], true>> = {
  boolean: true,
  tinyint: true,
  smallint: true,
  integer: true,
  bigint: true,
  decimal: true,
  real: true,
  double: true,
  varchar: true,
  blob: true,
  date: true,
  time: true,
  timestamp: true,
  timestamptz: true,
  interval: true,
};

/** The catalog as the last commit left it: the checkpoint, with the log applied. It writes nothing. */
export function recoverCatalog(heap: Heap, log: Log, groups: StoredGroups, memory: Memory): Catalog {
  try {
    const { tables, views } = combine(readChanges(heap, log));
    const types = [...tables, ...views].flatMap(({ columns }) => columns.map(({ type }) => type.kind));
    const unknown = types.find((kind) => !Object.hasOwn(KNOWN_TYPES, kind));
    if (unknown) throw tooNew(heap.file, `the type ${JSON.stringify(unknown)}`);
    return withBlocks(memory, (blocks) => {
      const catalog = new Catalog();
      const load = groups.loader(blocks);
      for (const table of tables) catalog.putTable(new Table(memory, table, table.groups.map(load)));
      for (const view of views) catalog.putView(view);
      return catalog;
    });
  } catch (error) {
    heap.root.checkCurrent();
    throw error instanceof SinterError ? error : damaged(heap.file, 'its catalog is malformed', error);
  }
}

function readChanges(heap: Heap, log: Log): Change[] {
  const decode = <T>(bytes: Uint8Array) =>
    decodeDocument<T>(bytes, (tag) => {
      throw tooNew(heap.file, `the tag ${JSON.stringify(tag)}`);
    });
  const { catalog, generation } = heap.root.header;
  if (generation === 0) return [];
  const checkpoint = heap.adoptAndRead(catalog);
  const commits = log.recover((body) => decode<Commit>(body).written.every((extent) => heap.isIntact(extent)));
  return [checkpoint, ...commits].map(decode<Change>);
}

import { join } from 'node:path';
import { expect, test } from 'vitest';
import { GROUP_ROWS } from '../../../../ir/formats/encoded.ts';
import { BIGINT, INTEGER, VARCHAR } from '../../../../ir/types.ts';
import { openFile } from '../../../../runtime/platform/node/file.ts';
import { mix } from '../../../../storage/hash.ts';
import { Catalog } from '../../../../storage/internal/catalog.ts';
import { DatabaseFile } from '../../../../storage/internal/file/database-file.ts';
import { HEAP_START } from '../../../../storage/internal/file/header.ts';
import { Heap } from '../../../../storage/internal/file/heap.ts';
import { Block } from '../../../../storage/memory/block.ts';
import { Memory } from '../../../../storage/memory/memory.ts';
import { withFolder } from '../../../support/folder.ts';
import { MODES } from '../../../support/modes.ts';
import { appendRows, contentsOf, emptyTable, insert, listOf } from '../../tables.ts';
import { FileSession } from './session.ts';
import { SimulatedFile } from './simulated-file.ts';

const filled = (memory: Memory, value: number, size = 1024) => new Block(memory, new Uint8Array(size).fill(value));
const firstByte = (block: Block) => block.read((view) => view.getUint8(0));

test('eviction spares a pinned block, and one that keeps being used', () => {
  const file = new SimulatedFile();
  const memory = new Memory({ limit: 8 * 1024, backing: new Heap(file) });
  const [pinned, busy] = [filled(memory, 100), filled(memory, 101)];
  const address = pinned.pin();
  const others = listOf(50, (i) => {
    firstByte(busy);
    return filled(memory, i);
  });
  expect([memory.bytes[address], file.bytes.subarray(HEAP_START).includes(101)]).toEqual([100, false]);
  expect(others.map(firstByte)).toEqual(listOf(50, (i) => i));
  expect(() => memory.allocate(7.5 * 1024)).toThrow('within the limit');
  memory.allocate(7 * 1024);
  expect(memory.clock.bytes).toBe(1024);
});

test('a block can be read inside the reading of another, where memory is not shared', () => {
  const heap = new Heap(new SimulatedFile());
  const memory = new Memory({ shared: false, backing: heap });
  const stored = new Block(memory, heap.write(new Uint8Array(2 ** 21).fill(2)));
  expect(filled(memory, 1).read((view) => [firstByte(stored), view.getUint8(0)])).toEqual([2, 1]);
});

const QUERIES = [
  "SELECT count(*), sum(h), max(kind) FROM t WHERE kind LIKE '%7' OR h % 3 = 0",
  'SELECT kind, sum(h), count(*) FROM t GROUP BY kind ORDER BY 2 DESC LIMIT 5',
  'SELECT a.kind, b.h FROM t a JOIN t b ON a.i = b.i + 1 WHERE a.h % 20000 = 0 ORDER BY 2, 1',
];

/** Fills a table in one write, at about 440 KB a row group, and deletes some of its rows. */
async function load(session: FileSession, groups: number): Promise<void> {
  const count = groups * GROUP_ROWS;
  const ids = new Float64Array(count).map((_, row) => row);
  const kinds = listOf(50, (kind) => `kind ${kind}`);
  const vectors = [
    { type: INTEGER, values: ids, nulls: undefined },
    { type: BIGINT, values: ids.map((id) => (mix(id, 1) >>> 0) * 65_521), nulls: undefined },
    { type: VARCHAR, values: listOf(count, (row) => kinds[row % 50]), nulls: undefined },
  ];
  await session.run('CREATE TABLE t (i INTEGER, h BIGINT, kind VARCHAR)');
  await session.write((catalog) => catalog.putTable(appendRows(catalog.tables()[0], { count, vectors })));
  await session.run('DELETE FROM t WHERE i % 1000 = 0');
}

async function answersOf(session: FileSession): Promise<unknown[]> {
  const answers = [];
  for (const sql of QUERIES) answers.push(await session.run(sql));
  return answers;
}

test('a database larger than the limit is loaded and queried within it, in both modes', async () => {
  const [file, limit] = [new SimulatedFile(), 2e6];
  await load(new FileSession(file, limit), 8);
  expect(file.size()).toBeGreaterThan(1.5 * limit);
  const expected = await answersOf(new FileSession(file));
  for (const mode of MODES) {
    const session = new FileSession(file, limit, mode);
    expect(session.storage.memory.usedBytes).toBe(0);
    await expect(session.run('SET spill = never; SELECT * FROM t ORDER BY h')).rejects.toMatchObject({
      code: 'OUT_OF_MEMORY',
    });
    expect(await answersOf(session)).toEqual(expected);
    expect(session.storage.memory.availableBytes).toBeGreaterThan(0.99 * limit);
  }
});

test('segments and query state work above the 2 GiB address, in both modes', async () => {
  const file = new SimulatedFile();
  await load(new FileSession(file), 1);
  const expected = await answersOf(new FileSession(file));
  for (const mode of MODES) {
    // The first leaves data on both sides of the address, and the second all of it far above.
    for (const filler of [2 ** 31 - 200_000, 3.9 * 2 ** 30]) {
      const session = new FileSession(file, undefined, mode);
      session.storage.memory.allocate(filler);
      expect(await answersOf(session)).toEqual(expected);
    }
  }
});

test('extents work beyond the first 4 GiB of a file', () =>
  withFolder(async (folder) => {
    const file = await openFile(join(folder, 'sparse'), true);
    const database = new DatabaseFile(file);
    database.heap.space.take(HEAP_START, 2 ** 32);
    const catalog = new Catalog();
    catalog.putTable(insert(emptyTable([INTEGER], [], new Memory({ backing: database.heap })), [[3], [40]]));
    await database.commit(new Catalog(), catalog, false);
    const session = new FileSession(file);
    expect([file.size() > 2 ** 32, await session.run('SELECT sum(a) FROM t')]).toEqual([true, [[43]]]);
    await session.run('CHECKPOINT');
    expect([file.size() < 2 ** 18, await new FileSession(file).run('SELECT sum(a) FROM t')]).toEqual([true, [[43]]]);
    await file.close();
  }));

test('a snapshot keeps its rows while their table is dropped and the space is used again', async () => {
  const session = new FileSession(new SimulatedFile(), 2e6);
  await load(session, 1);
  const snapshot = session.storage.snapshot();
  const rows = contentsOf(snapshot.tables()[0]).join();
  await session.run('DROP TABLE t; CHECKPOINT');
  await load(session, 1);
  while (session.storage.memory.clock.evict());
  expect(contentsOf(snapshot.tables()[0]).join() === rows).toBe(true);
});

import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Database } from '../../../../runtime/index.ts';
import { DistinctTexts } from '../../../../storage/internal/dictionaries/distinct-texts.ts';
import { packPositions, unpackPositions } from '../../../../storage/internal/dictionaries/packed-positions.ts';
import { MODES, rowsOf } from '../../../support/modes.ts';

test('positions come back as they were packed', () => {
  const lists = [[0], [254, 509, 510, 1020], [255], [3, 4, 131_071]].map((list) => Int32Array.from(list));
  const { bytes, offsets } = packPositions(lists);
  expect(lists.map((list, at) => unpackPositions(bytes, offsets[at], list.length))).toEqual(lists);
});

/** Each row group has words of its own, and some of its neighbour's. */
const words = (from: number, to: number) =>
  `SELECT i AS id, 'word ' || nullif(i / 65536 * 3000 + i * 7 % 5003, 9) AS word FROM generate_series(${from}, ${to - 1}) g(i)`;
const digest = (rows: string) =>
  `SELECT count(*), sum(n * length(word)), min(word), max(word), sum(least) FILTER (WHERE word > 'word 55')
  FROM (SELECT word, count(*) AS n, min(id) AS least FROM ${rows} GROUP BY word) groups`;

test('a query merges no dictionary that a load has written', async () => {
  const folder = await mkdtemp(join(tmpdir(), 'sinter-'));
  onTestFinished(() => rm(folder, { recursive: true }));
  const path = join(folder, 'words.sinter');
  let db = await Database.open(path, { warmUp: false });
  onTestFinished(() => db.close());
  const merging = vi.spyOn(DistinctTexts.prototype, 'number');
  onTestFinished(() => merging.mockRestore());
  const expectWords = async (table: string, count: number) => {
    merging.mockClear();
    expect(String(await db.explain(digest(table), { format: 'ir' }))).toMatch(/word as codes/);
    expect(merging).not.toHaveBeenCalled();
    const expected = await rowsOf(db, digest(`(${words(0, count)}) w`));
    for (const mode of MODES) expect((await db.query(digest(table), [], { mode })).rows()).toEqual(expected);
  };
  const reopen = async () => {
    await db.close();
    db = await Database.open(path, { warmUp: false });
  };

  await db.exec(`CREATE TABLE t AS ${words(0, 140_000)}`);
  await expectWords('t', 140_000);
  await reopen();
  await expectWords('t', 140_000);
  // The copy shares dictionaries with the original, and then merges them with others.
  await db.exec(`CREATE TABLE u AS SELECT * FROM t; INSERT INTO u ${words(140_000, 270_000)}`);
  await reopen();
  await expectWords('t', 140_000);
  await db.exec('DROP TABLE t; CHECKPOINT');
  await reopen();
  await expectWords('u', 270_000);

  await db.exec("INSERT INTO u SELECT i, 'a new one' FROM generate_series(1, 300) g(i)");
  await reopen();
  expect(await rowsOf(db, "SELECT word, count(*) FROM u WHERE word < 'word 1' GROUP BY word ORDER BY word")).toEqual([
    ['a new one', 300],
    ['word 0', 14],
  ]);
});

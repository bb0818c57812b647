import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { Database } from '../../runtime/index.ts';
import { withFolder } from '../support/folder.ts';

// A read-only database knows of the writer only through the file and its lock, so both can live in one process here.

const OPTIONS = { mode: 'interpreted' };
const fill = (round) =>
  `CREATE OR REPLACE TABLE t AS SELECT i, ${round} + i * 7919 % 10007 AS n FROM generate_series(1, 140000) g(i)`;
const ROUND = 'SELECT min(n - i * 7919 % 10007), max(n - i * 7919 % 10007), count(*) FROM t';
const after = (round) => [[round, round, 140_000]];
const rowsOf = async (db, sql = ROUND) => (await db.query(sql)).rows();

async function churn(writer) {
  for (const round of [2, 3, 4]) await writer.exec(`${fill(round).replace('7919', '7907')}; CHECKPOINT`);
  await writer.exec(fill(5));
}

const withBoth = (work, follow = true) =>
  withFolder(async (folder) => {
    const path = join(folder, 'a.db');
    await using writer = await Database.open(path, OPTIONS);
    await writer.exec(fill(1));
    await using reader = await Database.open(path, { ...OPTIONS, readOnly: true, follow });
    await work(writer, reader, path);
  });

test('a reader sees each later commit, and none that is open', () =>
  withBoth(async (writer, reader) => {
    await churn(writer);
    expect(await rowsOf(reader)).toEqual(after(5));
    const loaded = reader.memoryUsage().tableBytes;
    await writer.exec('CREATE VIEW v AS SELECT count(*) FROM t; BEGIN; DELETE FROM t WHERE i > 9');
    expect(await rowsOf(reader, 'FROM v')).toEqual([[140_000]]);
    expect(reader.memoryUsage().tableBytes).toBe(loaded);
    await writer.exec('COMMIT');
    expect(await rowsOf(reader, 'FROM v')).toEqual([[9]]);
  }));

test('a transaction keeps its snapshot, and the writer uses that space again afterwards', () =>
  withBoth(async (writer, reader, path) => {
    await reader.transaction(
      async (tx) => {
        await churn(writer);
        expect(await rowsOf(reader)).toEqual(after(5));
        expect(await rowsOf(tx)).toEqual(after(1));
      },
      { readOnly: true },
    );
    const held = (await stat(path)).size;
    await vi.waitFor(async () => {
      await writer.exec('CHECKPOINT');
      expect((await stat(path)).size).toBeLessThan(0.7 * held);
    }, 20_000);
  }));

test('a stream keeps its snapshot', () =>
  withBoth(async (writer, reader) => {
    const rounds = [];
    for await (const batch of reader.stream('SELECT n - i * 7919 % 10007 FROM t')) {
      if (rounds.length === 0) await churn(writer);
      for (const [round] of batch.rows()) rounds.push(round);
    }
    expect([rounds.length, new Set(rounds)]).toEqual([140_000, new Set([1])]);
  }));

test('a transaction outlasts writers that come and go', () =>
  withBoth(async (writer, reader, path) => {
    await writer.close();
    await reader.exec('BEGIN');
    await using next = await Database.open(path, OPTIONS);
    await churn(next);
    expect(await rowsOf(reader)).toEqual(after(1));
    await reader.exec('COMMIT');
    expect(await rowsOf(reader)).toEqual(after(5));
  }));

test('a query that the writer overtakes starts again', () =>
  withBoth(async (writer, reader) => {
    // Its snapshot is taken before the file that it reads is opened, which here waits for the writer.
    const blob = new Blob(['one\n1\n']);
    const { slice } = blob;
    let churning: Promise<void> | undefined;
    blob.slice = (...range) => {
      const part = slice.apply(blob, range);
      churning ??= churn(writer);
      return { arrayBuffer: () => churning.then(() => part.arrayBuffer()) };
    };
    await reader.registerFile('one.csv', blob);
    expect(await rowsOf(reader, `${ROUND}, 'one.csv'`)).toEqual(after(5));
  }));

test('without follow, a reader keeps the state that it opened for as long as it can read it', () =>
  withBoth(async (writer, reader, path) => {
    await using late = await Database.open(path, { ...OPTIONS, readOnly: true });
    await using streaming = await Database.open(path, { ...OPTIONS, readOnly: true });
    const inTransaction = (db) => db.transaction((tx) => rowsOf(tx), { readOnly: true });
    await writer.exec('INSERT INTO t VALUES (0, 9)');
    expect(await inTransaction(reader)).toEqual(after(1));
    await churn(writer);
    expect([await rowsOf(reader), await inTransaction(reader)]).toEqual([after(1), after(1)]);
    expect([await rowsOf(late), await inTransaction(streaming)]).toEqual([after(5), after(5)]);
    await writer.exec('DELETE FROM t WHERE i > 9');
    expect(await rowsOf(late)).toEqual(after(5));
  }, false));

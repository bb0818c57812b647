import { copyFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Database, type FormatDescription } from '../../../../runtime/index.ts';
import { withFolder } from '../../../support/folder.ts';
import { MODES, rowsOf } from '../../../support/modes.ts';
import { listOf } from '../../tables.ts';

const inWords = (word: 16 | 32 | 64, widths: number[]): FormatDescription => ({
  arrangement: 'suppressed',
  tokenizer: { word },
  parameters: { widths, per: 'piece' },
  combiner: 'number',
});

const SIMPLE9 = inWords(32, [1, 2, 3, 4, 5, 7, 9, 14, 28]);
const PFOR128 = { arrangement: 'framed', tokenizer: { values: 128 }, parameters: 'window', split: true } as const;

const ROWS = 6400;
const SUM = (ROWS / 128) * (128 * 128 + 64 * 127);

const create = (table: string, format: string, value = '128 + i % 128') =>
  `CREATE TABLE ${table} (x INTEGER COMPRESSION "${format}");
   INSERT INTO ${table} SELECT ${value} FROM generate_series(0, ${ROWS - 1}) s(i)`;

const storageOf = async (db: Database, table: string) =>
  (await rowsOf(db, `SELECT format, 8.0 * bytes / rows::DOUBLE PRECISION FROM sinter_storage('${table}')`))[0];

async function expectSum(db: Database, table: string, sum = SUM): Promise<void> {
  for (const mode of MODES)
    expect((await db.query(`SELECT sum(x) FROM ${table}`, [], { mode })).rows()).toEqual([[sum]]);
}

test('Simple-9 puts three bytes in a word of 32 bits', async () => {
  const db = await Database.open();
  await db.defineFormat('Simple9', SIMPLE9);
  await db.exec(create('t', 'simple9'));
  expect(await storageOf(db, 't')).toEqual(['simple9', expect.closeTo(10.9, 0)]);
  await expectSum(db, 't');
  await expect(db.exec('INSERT INTO t VALUES (0), (1 << 29)')).rejects.toThrow(
    'simple9 holds only integers less than 2^28',
  );
  await expect(db.exec('CREATE TABLE u (x DOUBLE COMPRESSION simple9)')).rejects.toThrow('format simple9 cannot hold');
  await db.close();
});

test('a split in each frame keeps outliers on both sides from widening the codes', async () => {
  const db = await Database.open();
  await db.defineFormat('pfor128', PFOR128);
  const value = 'i / 128 * 10000 + i % 16 + CASE i % 128 WHEN 5 THEN -999999 WHEN 70 THEN 999999 ELSE 0 END';
  await db.exec(`${create('split', 'pfor128', value)}; ${create('whole', 'for64', value)}`);
  expect((await storageOf(db, 'split'))[1]).toBeLessThan(5);
  await expectSum(db, 'split', Number((await rowsOf(db, 'SELECT sum(x) FROM whole'))[0][0]));
  await db.close();
});

test('a name belongs to one database, and a column keeps the meaning that it had', async () => {
  const [one, other] = [await Database.open(), await Database.open()];
  await one.defineFormat('mine', SIMPLE9);
  await expect(other.exec(create('t', 'mine'))).rejects.toThrow('there is no compression format "mine"');
  await other.defineFormat('mine', inWords(16, [2, 8]));
  for (const db of [one, other]) await db.exec(create('t', 'mine')).then(() => expectSum(db, 't'));

  await one.defineFormat('mine', PFOR128);
  await one.exec('INSERT INTO t SELECT * FROM t; CHECKPOINT');
  expect((await storageOf(one, 't'))[0]).toBe('mine');
  await one.exec('ALTER TABLE t ALTER x SET COMPRESSION mine');
  expect((await storageOf(one, 't'))[0]).toMatch(/^mine\(bitpack, /);
  await expectSum(one, 't', 2 * SUM);
  for (const db of [one, other]) await db.close();
});

test('the file keeps what was committed, through the log and through a checkpoint', () =>
  withFolder(async (folder) => {
    const [path, crashed] = ['db', 'crashed'].map((name) => join(folder, name));
    const db = await Database.open(path);
    await db.defineFormat('mine', SIMPLE9);
    await db.exec(`${create('t', 'delta(mine)')}; BEGIN`);
    await db.defineFormat('undone', SIMPLE9);
    await db.exec(`${create('u', 'undone')}; ROLLBACK`);
    await db.defineFormat('mine', PFOR128);
    await db.exec('BEGIN');
    await db.defineFormat('undone', SIMPLE9);
    await copyFile(path, crashed);
    await db.exec('ROLLBACK; CHECKPOINT');
    await db.close();

    for (const file of [path, crashed]) {
      const writer = await Database.open(file);
      await expect(writer.exec(create('u', 'undone'))).rejects.toThrow('no compression format "undone"');
      await writer.exec(
        `INSERT INTO t SELECT * FROM t; ${create('u', 'mine', 'CASE i WHEN 9 THEN -7000000 ELSE 1 END')}`,
      );
      await writer.close();
      const reader = await Database.open(file, { readOnly: true });
      expect((await storageOf(reader, 't'))[0]).toMatch(/^delta\(mine, /);
      await expectSum(reader, 't', 2 * SUM);
      await expectSum(reader, 'u', ROWS - 7_000_001);
      await expect(reader.defineFormat('late', SIMPLE9)).rejects.toMatchObject({ code: 'READ_ONLY' });
      await reader.close();
    }
  }));

test('workers encode in a defined format', () =>
  withFolder(async (folder) => {
    const path = join(folder, 'rows.csv');
    const lines = listOf(128, (i) => `${128 + i},${'x'.repeat(60)}\n`).join('');
    await writeFile(path, lines.repeat(40 * (ROWS / 128)));
    const db = await Database.open(undefined, { threads: 2 });
    await db.defineFormat('mine', SIMPLE9);
    await db.exec(`CREATE TABLE t (x INTEGER COMPRESSION mine, s TEXT); COPY t FROM '${path}'`);
    expect(await rowsOf(db, "SELECT DISTINCT format FROM sinter_storage('t') WHERE column_name = 'x'")).toEqual([
      ['mine'],
    ]);
    await expectSum(db, 't', 40 * SUM);
    await db.close();
  }));

const pieces = (values: number, widths: unknown[], combiner = 'number') => ({
  ...SIMPLE9,
  tokenizer: { values },
  parameters: { widths, per: 'value' },
  combiner,
});

test.for<[string, unknown, string]>([
  ['9lives', SIMPLE9, 'starts with no digit'],
  ['RLE', SIMPLE9, 'the name "rle" is built in'],
  ['f', null, 'format "f": the description must be an object'],
  ['f', { arrangement: 'array' }, 'arrangement must be one of "mapped", "framed", "runs", "suppressed", not "array"'],
  ['f', { ...SIMPLE9, tokenizer: { bits: 28 } }, 'unknown field "tokenizer.bits"; the fields here are values, word'],
  ['f', inWords(32, [1, 2, 31]), 'the width 31 is too large: these pieces have room for 30 bits'],
  ['f', inWords(32, [4, 2]), 'the widths must ascend'],
  ['f', pieces(4, [1, 2, 3, 4, 5]), 'a piece has 625 possible shapes'],
  ['f', pieces(1, [8, 16], 'flags'), 'the widths must be 7, 14, 21'],
  ['f', pieces(1, [1.5, '8']), 'parameters.widths must be an array of whole numbers'],
  ['f', { ...PFOR128, split: false }, 'a window needs a split'],
  ['f', { ...PFOR128, tokenizer: { values: 100 } }, 'tokenizer.values must be one of 16, 32'],
  ['f', { ...PFOR128, recursion: { codes: ['alp'] } }, 'recursion.codes must be an array of some of constant, plain'],
  ['f', { arrangement: 'mapped', parameters: 'minimum', encoder: 'omit' }, 'with the encoder "omit", parameters must'],
])('wrong definition %# is refused', async ([name, description, message]) => {
  const db = await Database.open();
  await expect(db.defineFormat(name, description as FormatDescription)).rejects.toMatchObject({
    code: 'INVALID_ARGUMENT',
    message: expect.stringContaining(message),
  });
  await db.close();
});

import { readFile, writeFile } from 'node:fs/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SEED, seeds } from '../../property/settings.ts';
import { type Place, withFiles } from './reading.ts';

const RUNS = 100 * seeds(1).length;

async function expectRowsOrRefusal({ query, folder }: Place, name: string, bytes: Uint8Array): Promise<void> {
  await writeFile(`${folder}/${name}`, bytes);
  const outcome = await query(`SELECT * FROM '~/${name}'`).then(
    () => 'rows',
    ({ code, stack }) => (code === 'INTERNAL' ? stack : code),
  );
  expect(outcome).toMatch(/^(rows|INVALID_FILE|INVALID_VALUE|OUT_OF_RANGE)$/);
}

test('any jumble of the characters of CSV gives rows or a refusal', () =>
  withFiles({}, async (place) => {
    const piece = fc.constantFrom(
      ...',,,;\t|""\'\\\r\n\n\n .-#a01\0\xe9\xff',
      '03/04/2021',
      '2021-04-03',
      'true',
      'sep=',
      '\xef\xbb\xbf',
    );
    const property = fc.asyncProperty(fc.array(piece, { size: 'medium' }), (pieces) =>
      expectRowsOrRefusal(place, 't.csv', Buffer.from(pieces.join(''), 'latin1')),
    );
    await fc.assert(property, { seed: SEED, numRuns: RUNS });
    expect(place.db.memoryUsage().tableBytes).toBe(0);
  }));

test('any table is read back from any dialect, with nothing said about it', () =>
  withFiles({}, async ({ query, folder }) => {
    const text = fc.string({ unit: fc.constantFrom(...'ab,;|\t"\r\né😀 ') }).map((rest) => `x${rest}`);
    const rows = fc.array(
      fc.tuple(fc.option(text), fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }), fc.option(text)),
      { minLength: 1 },
    );
    const dialect = fc.tuple(
      fc.constantFrom(...',;|\t'),
      fc.constantFrom('\n', '\r\n'),
      fc.constantFrom('utf8', 'utf16le' as const),
    );
    const property = fc.asyncProperty(rows, dialect, async (table, [delimiter, lineEnd, encoding]) => {
      const needsQuotes = (value: string) => value.includes(delimiter) || /["\r\n]/.test(value);
      const field = (value: unknown) =>
        needsQuotes(`${value}`) ? `"${`${value}`.replaceAll('"', '""')}"` : (value ?? '');
      const lines = [['a', 'n', 'b'], ...table].map((row) => row.map(field).join(delimiter));
      await writeFile(`${folder}/t.csv`, `\ufeff${lines.join(lineEnd)}`, encoding);
      expect((await query("SELECT * FROM '~/t.csv'")).rows()).toEqual(table);
    });
    await fc.assert(property, { seed: SEED, numRuns: RUNS });
  }));

test.for(['t.json', 't.parquet', 't.arrow'])('damage to %s gives rows or a refusal', (name) =>
  withFiles({}, async (place) => {
    await place.query(
      `COPY (SELECT i, 'v' || i % 2 AS s, nullif(i % 3, 0) * 0.5 AS d FROM generate_series(1, 20) i) TO '~/${name}'`,
    );
    const whole = await readFile(`${place.folder}/${name}`);
    const edits = fc.array(fc.tuple(fc.nat(whole.length - 1), fc.nat(255)), { minLength: 1, maxLength: 3 });
    const property = fc.asyncProperty(edits, (changes) => {
      const bytes = Uint8Array.from(whole);
      for (const [at, byte] of changes) bytes[at] = byte;
      return expectRowsOrRefusal(place, name, bytes);
    });
    await fc.assert(property, { seed: SEED, numRuns: RUNS, endOnFailure: true });
  }),
);

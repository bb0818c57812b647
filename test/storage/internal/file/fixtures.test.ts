import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { keyName } from '../../../../frontend/sql/names/keys.ts';
import type { TableSchema } from '../../../../ir/catalog.ts';
import { kindOf } from '../../../../ir/formats/defined.ts';
import { FORMAT_NAMES } from '../../../../ir/formats/schemes.ts';
import { checkDefinition } from '../../../../ir/formats/validation/definition.ts';
import { encodeDocument } from '../../../../storage/internal/file/documents.ts';
import { schemaToRecord, viewToRecord } from '../../../../storage/internal/file/records/schemas.ts';
import { SegmentWriter } from '../../../../storage/internal/file/records/segments.ts';
import { MODES } from '../../../support/modes.ts';
import { FileSession } from './session.ts';
import { SimulatedFile } from './simulated-file.ts';

// Each fixture was written by the first build that could, from the script beside it. None may ever be changed or removed.
const FOLDER = new URL('fixtures/', import.meta.url);
const NAMES = readdirSync(FOLDER).flatMap((name) => /^(.*)\.sinter$/.exec(name)?.[1] ?? []);

const fileOf = (name: string) => new SimulatedFile(new Uint8Array(readFileSync(new URL(`${name}.sinter`, FOLDER))));

/** Version 1 stores no names for keys, which then have the usual ones. */
function definitionOf(table: TableSchema) {
  const { columns, keys, checks = [], foreignKeys = [], indexes = [] } = table;
  return { columns, keys: keys.map((key) => ({ ...key, name: keyName(table, key) })), checks, foreignKeys, indexes };
}

async function contentsOf(session: FileSession): Promise<unknown[]> {
  const catalog = session.storage.snapshot();
  const contents: unknown[] = [
    Object.fromEntries(catalog.tables().map((table) => [table.name, definitionOf(table)])),
    [catalog.schemas(), catalog.enums()],
    catalog.sequences().map(({ counter: { last, isCalled }, ...sequence }) => ({ ...sequence, last, isCalled })),
    catalog.views(),
    catalog.formats(),
    await session.run('SELECT * FROM information_schema.columns ORDER BY table_schema, table_name, ordinal_position'),
  ];
  catalog.clear();
  for (const [table] of await session.run(
    "SELECT table_schema || '.' || table_name FROM information_schema.tables ORDER BY 1",
  )) {
    contents.push(await session.run(`SELECT *, count(*) FROM ${table} GROUP BY ALL ORDER BY 1`));
  }
  return contents;
}

test.for(NAMES)('%s.sinter holds what its script makes, and can still be written', async (name) => {
  const fresh = new FileSession();
  const formats = new URL(`${name}.json`, FOLDER);
  for (const [format, description] of Object.entries(
    existsSync(formats) ? JSON.parse(readFileSync(formats, 'utf8')) : {},
  ))
    await fresh.write((draft) => draft.putFormat(kindOf(checkDefinition(format, description))));
  await fresh.run(readFileSync(new URL(`${name}.sql`, FOLDER), 'utf8'));
  const expected = await contentsOf(fresh);
  const file = fileOf(name);
  for (const mode of MODES) expect(await contentsOf(new FileSession(file, undefined, mode))).toEqual(expected);
  await new FileSession(file).run('CHECKPOINT');
  expect(await contentsOf(new FileSession(file))).toEqual(expected);
});

test('a file of version 1 stays so while it is read, and its first write makes it version 2', async () => {
  const file = fileOf('release-20de513');
  const versions = () => [8, 4096 + 8].map((at) => file.bytes[at]);
  const before = await contentsOf(new FileSession(file));
  expect(versions()).toEqual([1, 1]);
  await new FileSession(file).run('CREATE TABLE added AS SELECT 7 AS n');
  expect(versions()).toEqual([2, 2]);
  const session = new FileSession(file);
  expect(await session.run('SELECT n FROM added')).toEqual([[7]]);
  await session.run('DROP TABLE added');
  expect(await contentsOf(session)).toEqual(before);
});

test.for(MODES)('the objects of version-2.sinter go on working, %s', async (mode) => {
  const file = fileOf('version-2');
  const session = new FileSession(file, undefined, mode);
  expect(file.bytes[8]).toBe(2);
  expect(await session.run("INSERT INTO customers (email, code) VALUES ('c@x', 'c') RETURNING id, ticket")).toEqual([
    [3, 110],
  ]);
  for (const write of [
    "INSERT INTO customers (email, code) VALUES ('A@X', 'd')",
    "INSERT INTO customers (email) VALUES ('e@x')",
    'INSERT INTO shop.orders (customer) VALUES (9)',
    'INSERT INTO shop.orders (total) VALUES (0)',
  ])
    await expect(session.run(write)).rejects.toMatchObject({ code: 'CONSTRAINT_VIOLATION' });
  await session.run('DELETE FROM customers WHERE id = 1');
  expect(await session.run('SELECT status, total::INT FROM shop.totals')).toEqual([['paid', 105]]);
  expect(await session.run('SELECT count(*), max(n) FROM lists, unnest(numbers) u(n) WHERE id >= 0')).toEqual([
    [69000, 9],
  ]);
  expect(await session.run('SELECT p.y FROM (SELECT unnest(unnest(items).parts) AS p FROM lists)')).toEqual([
    ['é'],
    [null],
  ]);
});

test('lists that version 1 has packed are read beside new ones', async () => {
  const session = new FileSession(fileOf('nested'));
  await session.run('INSERT INTO lists (id, numbers) SELECT i, [5] FROM range(3, 70000) r(i)');
  expect(await session.run('SELECT count(*), min(n) FROM lists, unnest(numbers) u(n)')).toEqual([[70003, -129]]);
});

test.for(NAMES)('the records of %s.sinter would be written again byte for byte', (name) => {
  const file = fileOf(name);
  const catalog = new FileSession(file).storage.snapshot();
  const writer = new SegmentWriter((block) => block.save());
  const written = [
    ...catalog.tables().flatMap((table) => [
      // The table's row groups follow in the same object.
      Buffer.from(JSON.stringify(schemaToRecord(table)).slice(0, -1)),
      ...table.groups.map(({ segments }) => Buffer.from(encodeDocument(segments.map(writer.segment)))),
    ]),
    ...catalog.views().map((view) => Buffer.from(JSON.stringify(viewToRecord(view)))),
  ];
  expect(written.length).toBeGreaterThan(6);
  expect(written.filter((bytes) => !Buffer.from(file.bytes).includes(bytes)).map(String)).toEqual([]);
});

test('every format is in a fixture, which fixes its layout for good', () => {
  const tables = NAMES.flatMap((name) => new FileSession(fileOf(name)).storage.snapshot().tables());
  const kinds = tables.flatMap(({ groups }) =>
    groups.flatMap(({ segments }) => segments.map(({ encoded }) => encoded.kind)),
  );
  expect(FORMAT_NAMES.filter((name) => !kinds.includes(name))).toEqual([]);
});

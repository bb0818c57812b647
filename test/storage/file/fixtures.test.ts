import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { FORMAT_NAMES } from '../../../ir/formats/schemes.ts';
import { MODES } from '../../support/modes.ts';
import { Session } from './session.ts';
import { SimulatedFile } from './simulated-file.ts';

// Each fixture was written by an earlier release, from the script beside it. None may ever be changed or removed.
const FOLDER = new URL('fixtures/', import.meta.url);
const NAMES = readdirSync(FOLDER).flatMap((name) => /^(.*)\.sinter$/.exec(name)?.[1] ?? []);

const fileOf = (name: string) => new SimulatedFile(new Uint8Array(readFileSync(new URL(`${name}.sinter`, FOLDER))));

async function contentsOf(session: Session): Promise<unknown[]> {
  const contents = [
    await session.run('SELECT * FROM information_schema.columns ORDER BY table_name, ordinal_position'),
  ];
  for (const [table] of await session.run('SELECT table_name FROM information_schema.tables ORDER BY 1')) {
    contents.push(await session.run(`SELECT * FROM ${table} ORDER BY 1`));
  }
  return contents;
}

test.for(NAMES)('%s.sinter holds what its script makes, and can still be written', async (name) => {
  const fresh = new Session();
  await fresh.run(readFileSync(new URL(`${name}.sql`, FOLDER), 'utf8'));
  const expected = await contentsOf(fresh);
  const file = fileOf(name);
  for (const mode of MODES) expect(await contentsOf(new Session(file, undefined, mode))).toEqual(expected);
  await new Session(file).run('CHECKPOINT');
  expect(await contentsOf(new Session(file))).toEqual(expected);
});

test('every format is in a fixture, which fixes its layout for good', () => {
  const tables = NAMES.flatMap((name) => new Session(fileOf(name)).storage.snapshot().tables());
  const kinds = tables.flatMap(({ groups }) =>
    groups.flatMap(({ segments }) => segments.map(({ encoded }) => encoded.kind)),
  );
  expect(FORMAT_NAMES.filter((name) => !kinds.includes(name))).toEqual([]);
});

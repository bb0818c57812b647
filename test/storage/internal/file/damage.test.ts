import { beforeAll, expect, test } from 'vitest';
import { SinterError } from '../../../../ir/errors.ts';
import { checksumOf } from '../../../../storage/internal/file/checksum.ts';
import { readHeader } from '../../../../storage/internal/file/header.ts';
import { Table } from '../../../../storage/internal/table.ts';
import { seeds } from '../../../property/settings.ts';
import { HISTORY } from './history.ts';
import { FileSession, randomInts } from './session.ts';
import { SimulatedFile } from './simulated-file.ts';

const original = new SimulatedFile();
let contents: string;

beforeAll(async () => {
  const session = new FileSession(original);
  for (const script of HISTORY) await session.run(script);
  contents = session.dump();
});

/** `right` if the file gives all its data, else the code of the error. */
function outcomeOf(bytes: Uint8Array): string {
  try {
    return new FileSession(new SimulatedFile(bytes)).dump() === contents ? 'right' : 'wrong';
  } catch (error) {
    if (error instanceof SinterError) return error.code;
    throw error;
  }
}

test.for(seeds(2))('a damaged file gives the right data or says that it is damaged, seed %i', (seed) => {
  const random = randomInts(seed);
  const [{ log, catalog }] = readHeader(original);
  const size = original.size();
  const places = [
    () => random(64),
    () => 4096 + random(64),
    () => log[0] + random(2000),
    () => catalog[0] + random(500),
  ];
  const outcomes = new Set<string>();
  for (let round = 0; round < 250; round++) {
    const bytes = original.bytes.slice();
    const at = places.at(random(8))?.() ?? random(size);
    const length = 1 + random(2 ** random(14));
    const from = random(size);
    const mutations = [
      () => bytes.with(at, bytes[at] ^ (1 << random(8))),
      () => bytes.fill(random(2) * 0xff, at, at + length),
      () => bytes.copyWithin(at, from, from + length),
      () => bytes.subarray(0, Math.max(1, at)),
    ];
    outcomes.add(outcomeOf(mutations[random(mutations.length)]()));
  }
  expect([...outcomes].sort()).toEqual(['INVALID_FILE', 'right']);
});

test('one spoilt copy of the header loses nothing, and the next write mends it', async () => {
  for (const [spoilt, other] of [
    [0, 4096],
    [4096, 0],
  ]) {
    const file = new SimulatedFile(original.bytes.slice().fill(0, spoilt, spoilt + 4096));
    await new FileSession(file).run('CREATE TABLE extra (x INTEGER); DROP TABLE extra');
    expect(outcomeOf(file.bytes.fill(0, other, other + 4096))).toBe('right');
  }
});

test('damage to the last record of the log is not taken for a crash', () => {
  const [{ log }] = readHeader(original);
  const last = log[0] + original.bytes.subarray(log[0], log[0] + log[1]).findLastIndex((byte) => byte !== 0);
  expect(() => new FileSession(new SimulatedFile(original.bytes.with(last, 0)))).toThrow('of its log cannot be read');
});

test('a file with a type that is unknown is refused by its name', async () => {
  const file = new SimulatedFile();
  const session = new FileSession(file);
  const schema = JSON.parse('{"name": "t", "columns": [{"name": "x", "type": {"kind": "future"}}], "keys": []}');
  await session.write((catalog) => catalog.putTable(Table.empty(session.storage.memory, schema)));
  expect(() => new FileSession(file)).toThrow('newer version of Sinter: it uses the type "future"');
});

test('a later format version is refused, whatever the other copy of the header says', () => {
  const bytes = original.bytes.with(8, 3);
  new DataView(bytes.buffer).setUint32(60, checksumOf(bytes.subarray(0, 60)), true);
  expect(() => new FileSession(new SimulatedFile(bytes))).toThrow('newer version of Sinter: it uses format version 3');
});

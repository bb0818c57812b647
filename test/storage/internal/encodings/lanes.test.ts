import { afterAll, beforeAll, expect, test } from 'vitest';
import { Database } from '../../../../runtime/index.ts';
import { listOf } from '../../tables.ts';
import { DEFINED_PIECES } from './defined-pieces.ts';
import { noise } from './patterns.ts';

// Decoders take other paths by a value's length, or by the number of distinct values. Each must return what was stored.

let db: Database;
beforeAll(async () => {
  db = await Database.open(undefined, { mode: 'interpreted', checked: true });
  for (const [name, description] of Object.entries(DEFINED_PIECES)) await db.defineFormat(name, description);
});
afterAll(() => db.close());

async function expectDecoded(type: string, format: string, values: readonly bigint[]): Promise<void> {
  await db.exec(`CREATE OR REPLACE TABLE t (x ${type} COMPRESSION "${format}")`);
  await db.insert('t', { x: values.map(String) });
  const result = await db.query('SELECT x FROM t', [], { mode: 'compiled', exact: true });
  expect(result.column('x').join()).toBe(values.join());
}

const FORMATS = ['varint_su', 'varint_pu', 'gamma4', 'simple8b', ...Object.keys(DEFINED_PIECES)];

test.for(FORMATS)('%s decodes values of every length, together and mixed', async (format) => {
  for (const [type, bits] of Object.entries({ INTEGER: 31, BIGINT: 53 })) {
    const lengthAt = (row: number) => 1 + (row < 20 * bits ? Math.floor(row / 20) : noise(row, 3) % bits);
    const randomBits = (row: number) => (BigInt(noise(row)) << 32n) | BigInt(noise(row, 2));
    const values = listOf(30 * bits, (row) => BigInt.asUintN(lengthAt(row), row % 5 > 0 ? randomBits(row) : -1n));
    await expectDecoded(type, format, values);
  }
});

test.for([
  ['INTEGER', 1001n],
  ['BIGINT', 10n ** 15n + 1n],
  ['DOUBLE', 3n],
  ['DECIMAL(38, 0)', 10n ** 30n + 1n],
] as const)('bitvector decodes any number of distinct values of %s', async ([type, step]) => {
  for (const distinct of [1, 2, 6, 7, 15, 16, 17, 32, 33, 65, 129, 255, 256]) {
    const values = listOf(600, (row) => step * BigInt(((row < distinct ? row : noise(row)) % distinct) - 9));
    await expectDecoded(type, 'bitvector', values);
  }
});

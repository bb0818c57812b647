import { afterAll, beforeAll, expect, test } from 'vitest';
import { MAX_PACKED_WIDTH } from '../../ir/formats/parse.ts';
import { FORMAT_NAMES, schemeOf } from '../../ir/formats/schemes.ts';
import { Database } from '../../runtime/index.ts';
import { DEFINED_PIECES } from '../storage/internal/encodings/defined-pieces.ts';

/** The text of each loop or function whose first line matches. Its other lines are indented further. */
function sectionsOf(wat: string, head: RegExp): string[] {
  const lines = wat.split('\n');
  const depths = lines.map((line) => line.search(/\S/));
  return lines.flatMap((line, at) => {
    if (!head.test(line)) return [];
    const end = depths.findIndex((depth, later) => later > at && depth <= depths[at]);
    return [lines.slice(at, end).join('\n')];
  });
}

/** An instruction that computes on lanes. Loads, stores and constants do not count. */
const ON_LANES = /\((i8x16|i16x8|i32x4|i64x2|f64x2)\.(?!splat|extract)|\(v128\.(and|or|xor|bitselect)/;

/** A routine that decodes into a buffer may branch on its values. A scalar branch would show by such a store. */
const SCALAR_STORE = /\((i32|i64|f64)\.store\s/;

/** Expects such loops, and SIMD in each of them and in the loops of each routine that they call. */
function expectVectorLoops(wat: string, head: RegExp): void {
  const loops = sectionsOf(wat, head);
  expect(loops, `loops like ${head}`).not.toEqual([]);
  const callees = loops.flatMap((loop) => [...loop.matchAll(/\(call \$(\w+)/g)].map(([, name]) => name));
  const routines = callees.flatMap((name) => sectionsOf(wat, new RegExp(`^ *\\(func \\$${name} `)));
  for (const section of [...loops, ...routines]) expect(ON_LANES.test(section), section.slice(0, 200)).toBe(true);
  for (const routine of routines) {
    expect(SCALAR_STORE.test(routine), routine.slice(0, 200)).toBe(false);
    for (const loop of sectionsOf(routine, /\(loop /)) expect(loop).toContain('v128.');
  }
}

let db: Database;
beforeAll(async () => {
  db = await Database.open(undefined, { mode: 'interpreted' });
});
afterAll(() => db.close());

async function expectVectorScans(type: string, format: string, value: string, rows = 200): Promise<void> {
  await db.exec(`
    DROP TABLE IF EXISTS t;
    CREATE TABLE t (x ${type} COMPRESSION "${format}");
    INSERT INTO t SELECT ${value} FROM generate_series(0::BIGINT, ${rows - 1}) AS s(i)`);
  const wat = await db.explain('SELECT sum(x) FROM t WHERE x > 0', { format: 'wat' });
  expectVectorLoops(wat, /\(loop \$"?each_(where:)?x\b/);
  expectVectorLoops(wat, /\(loop \$"?each_aggregate:/);
  // A column that is decoded into an array first must get there in SIMD, too.
  for (const loop of sectionsOf(wat, /\(loop \$"?each_decode:x/)) expect(loop).toContain('v128.store');
}

/** These work once for each run, or hold no numbers. */
const WITHOUT_BLOCKS = ['constant', 'rle', 'fsst'];

const FORMAT_CASES = FORMAT_NAMES.filter((format) => !WITHOUT_BLOCKS.includes(format)).flatMap((format) => {
  const { holds } = schemeOf(format);
  const wide = format === 'ns4' ? 'i * 37 % 101 * 40000000' : 'i * 37 % 101 * 10000000001';
  const integers = [
    [format, 'INTEGER', 'i * 37 % 101'],
    [format, 'BIGINT', wide],
  ];
  return holds.includes('exact') ? integers : [[format, 'DOUBLE', 'i * 37 % 101 / 4::DOUBLE PRECISION']];
});

test.for(FORMAT_CASES)('%s of %s is filtered and summed in SIMD', ([format, type, value]) =>
  expectVectorScans(type, format, value),
);

test.for(['delta(pfor)', 'dict(varint_su)', 'rle_bitmap(delta)', 'for(simple8b)', 'pfor(bitpack:40)'])(
  'so is the cascade %s',
  (format) => expectVectorScans('INTEGER', format, 'i * 37 % 101'),
);

test.for(Object.entries(DEFINED_PIECES))('so is the defined format %s', async ([name, description]) => {
  await db.defineFormat(name, description);
  await expectVectorScans('BIGINT', name, 'i * 37 % 101 * 10000000001');
});

test('so are packed codes of each width', async () => {
  for (let width = 1; width <= MAX_PACKED_WIDTH; width++)
    await expectVectorScans('BIGINT', `bitpack:${width}`, `i % 2 * ${2 ** width - 1}`, 20);
});

test('so are packed codes whose width differs between row groups', () =>
  expectVectorScans('INTEGER', 'bitpack', 'CASE WHEN i < 65536 THEN i % 5 ELSE i END', 66_000));

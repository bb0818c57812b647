import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { ReadOptions } from '../../../../ir/files.ts';
import { BIGINT, typeName } from '../../../../ir/types.ts';
import { readDelimited } from '../../../../storage/external/delimited/read.ts';
import type { ByteSource } from '../../../../storage/external/files/byte-source.ts';
import { readJson } from '../../../../storage/external/json/read.ts';
import { loadText } from '../../../../storage/external/text/load.ts';
import { TextTable } from '../../../../storage/external/text/text-table.ts';
import { Load } from '../../../../storage/internal/loading/load.ts';
import type { LoadThreads } from '../../../../storage/internal/loading/row-group-task.ts';
import { Table } from '../../../../storage/internal/table.ts';
import { Memory } from '../../../../storage/memory/memory.ts';
import { SEED, seeds } from '../../../property/settings.ts';
import { contentsOf, listOf } from '../../tables.ts';
import { fakeThreads } from './fake-threads.ts';

const memory = new Memory();

function loadFiles(files: readonly Buffer[], options: ReadOptions, threads: LoadThreads, chunkBytes = 2 ** 20) {
  const sources = files.map((bytes, i): ByteSource => {
    const read = async (at: number, length: number) => bytes.subarray(at, at + Math.min(length, chunkBytes));
    return { name: `file ${i}`, size: bytes.length, read };
  });
  const textTable = new TextTable(options, undefined, undefined);
  const base = () =>
    Table.empty(memory, { name: 't', columns: textTable.readers.map((each) => each.definition), keys: [] });
  const notices = new Set<string>();
  const format = options.format === 'json' ? readJson : readDelimited;
  return {
    notices,
    table: loadText({ sources, format, textTable, threads, notify: (text) => notices.add(text), base }),
  };
}

/** All that a user sees of a load. */
async function outcomeOf(...args: Parameters<typeof loadFiles>) {
  const loading = loadFiles(...args);
  const table = await loading.table.catch((error: Error) => error.message);
  if (typeof table === 'string') return table;
  const outcome = [table.columns.map(({ type }) => typeName(type)), contentsOf(table), loading.notices];
  table.release();
  return outcome;
}

/** The first file is regular, so that the guesses from its sample stand until a split of the second shakes them. */
const FIRST = Buffer.from('a,b,c\n1,x,\n');

const field = (...usual: string[]) =>
  fc.oneof(
    { weight: 60, arbitrary: fc.constantFrom('', ...usual) },
    { weight: 4, arbitrary: fc.constantFrom('2.5', '"1,234"', '03/04/2021', '13/04/2021', 'NA', '\xc3\xa9', ' "s"') },
    { weight: 1, arbitrary: fc.constantFrom('\xe9', '"open', '"a"b', 'a,b', '\0', '"\\""') },
  );

const RECORDS = fc.array(
  fc.tuple(
    field('7', '-80', '"9"'),
    field('x', '5" wide', '"a\nb,c,d\r\n"', '"""\r"', '"\n\n"', 'longer than sixteen bytes'),
    field(),
    fc.constantFrom('\n', '\n', '\r\n', '\r', '\n\n'),
  ),
  { maxLength: 30, size: 'max' },
);

test('a load in splits ends as one on a single thread does, whichever tasks are lost', async () => {
  let outputs = 0;
  const setting = fc.record({
    threads: fc.constantFrom(2, 8),
    groupRows: fc.integer({ min: 1, max: 5 }),
    chunkBytes: fc.constantFrom(3, 17, 1000),
    escape: fc.constantFrom('"', '"', '\\'),
    losses: fc.infiniteStream(fc.nat(7)),
  });
  const property = fc.asyncProperty(RECORDS, setting, async (records, { threads, groupRows, chunkBytes, ...rest }) => {
    const text = records.map(([a, b, c, lineEnd]) => `${a},${b},${c}${lineEnd}`).join('');
    const files = [FIRST, Buffer.from(`a,b,c\n${text}`, 'latin1')];
    const options = { delimiter: ',', header: true, skip: 0, escape: rest.escape };
    const fake = fakeThreads(threads, groupRows, () => rest.losses.next().value === 0);
    const alone = await outcomeOf(files, options, fakeThreads(1, groupRows), chunkBytes);
    expect(await outcomeOf(files, options, fake, chunkBytes)).toEqual(alone);
    expect(memory.usedBytes).toBe(0);
    outputs += fake.outputs;
  });
  await fc.assert(property, { seed: SEED, numRuns: 100 * seeds(1).length });
  expect(outputs).toBeGreaterThan(100);
});

test.for([
  ['CSV', {}, (row: number) => `${row}, "line\n${row % 3}"`],
  ['JSON', { format: 'json' }, (row: number) => JSON.stringify({ a: row, b: `line\n${row % 3}` })],
] as const)('the groups of %s are full, in order, and share a dictionary', async ([, options, lineOf]) => {
  const threads = fakeThreads(8, 10);
  const table = await loadFiles([Buffer.from(listOf(505, lineOf).join('\r\n'))], options, threads, 64).table;
  expect(contentsOf(table)).toEqual(listOf(505, (row) => [BigInt(row), `line\n${row % 3}`]));
  expect(table.groups.map(({ rows }) => rows)).toEqual([...listOf(50, () => 10), 5]);
  const dictionaries = table.segments(1).map(({ encoded }) => 'dictionary' in encoded && encoded.dictionary);
  expect([new Set(dictionaries).size, threads.outputs]).toEqual([1, 49]);
  table.release();
});

test.for([1, 2])(
  'a load on %i threads pauses after each segment, and may be cancelled at any pause',
  async (threads) => {
    const [columns, groupRows, groups] = [6, 2, 3];
    const file = Buffer.from(listOf(groups * groupRows, (row) => listOf(columns, () => row)).join('\n'));
    for (let allowed = 0; ; allowed++) {
      let pauses = 0;
      const pause = async () => {
        if (pauses++ >= allowed) throw new Error('cancelled');
      };
      // Every task is lost, so that the main thread compresses all groups.
      const outcome = await outcomeOf([file], {}, { ...fakeThreads(threads, groupRows, () => true), pause });
      expect(memory.usedBytes).toBe(0);
      if (outcome === 'cancelled') continue;
      expect(pauses).toBe(allowed);
      expect(pauses).toBeGreaterThan(columns * groups);
      return;
    }
  },
);

test('the group that a very wide table builds stays near the memory limit', () => {
  const groupRowsOf = (width: number, limit: number) => {
    const columns = listOf(width, (i) => ({ name: `c${i}`, type: BIGINT, notNull: false }));
    return new Load(Table.empty(new Memory({ limit }), { name: 't', columns, keys: [] }), fakeThreads(1), 0).builder
      .groupRows;
  };
  expect([groupRowsOf(200, 64e6), groupRowsOf(900, Infinity), groupRowsOf(4000, 64e6)]).toEqual([65_536, 65_536, 3072]);
});

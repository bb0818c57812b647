import { describe, expect, test } from 'vitest';
import { generateSsb } from '../../ssb/generate.ts';
import { sizesAt } from '../../ssb/generator/sizes.ts';
import { SSB_SCHEMA, type SsbTable } from '../../ssb/schema.ts';

function fileOf(table: SsbTable, scale: number, seed?: number): string {
  return Buffer.concat(Array.from(generateSsb(scale, seed).get(table) ?? [], ({ bytes }) => bytes)).toString();
}

function rowsOf(table: SsbTable, scale: number): Record<string, string>[] {
  const names = SSB_SCHEMA[table].split(',').map((column) => column.trim().split(' ')[0]);
  const lines = fileOf(table, scale).trimEnd().split('\n');
  expect(lines.filter((line) => !line.endsWith('|') || line.split('|').length !== names.length + 1)).toEqual([]);
  return lines.map((line) => Object.fromEntries(line.split('|', names.length).map((field, i) => [names[i], field])));
}

const from = (first: number, last: number): string[] =>
  Array.from({ length: last - first + 1 }, (_, index) => String(first + index));

/** Expects these values, or so many, to be about equally common: within five standard deviations. */
function expectUniform(values: readonly unknown[], expected: readonly string[] | number): void {
  const counts = new Map<string, number>();
  for (const value of values.map(String)) counts.set(value, (counts.get(value) ?? 0) + 1);
  if (typeof expected === 'number') expect(counts.size).toBe(expected);
  else expect(new Set(counts.keys())).toEqual(new Set(expected));
  const mean = values.length / counts.size;
  expect([...counts].filter(([, count]) => Math.abs(count - mean) > 5 * Math.sqrt(mean))).toEqual([]);
}

test.for([
  [1e-9, 1, 1, 1, 1],
  [0.1, 150_000, 3000, 200, 20_000],
  [1, 1_500_000, 30_000, 2000, 200_000],
  [10, 15_000_000, 300_000, 20_000, 800_000],
])('the sizes at scale %d', ([scale, orders, customers, suppliers, parts]) => {
  expect(sizesAt(scale)).toEqual({ orders, customers, suppliers, parts });
});

test('the seed decides the bytes', () => {
  expect(fileOf('lineorder', 0.001, 7)).toBe(fileOf('lineorder', 0.001, 7));
  expect(fileOf('lineorder', 0.001, 7)).not.toBe(fileOf('lineorder', 0.001, 8));
});

test('date has each day of seven years', () => {
  const days = rowsOf('date', 1);
  expect([days.length, days[0].d_datekey, days.at(-1)?.d_datekey]).toEqual([2557, '19920101', '19981231']);
  expect(days.filter((day) => day.d_yearmonth === 'Dec1997')).toHaveLength(31);
  expect(days.filter((day) => day.d_year === '1994' && day.d_weeknuminyear === '6')).toHaveLength(7);
});

test.for([
  ['customer', 'c', 'c_custkey', 0.4],
  ['supplier', 's', 's_suppkey', 6],
] as const)('%s has 5 regions of 5 nations of 10 cities', ([table, prefix, key, scale]) => {
  const rows = rowsOf(table, scale);
  const places = rows.map((row) => ['region', 'nation', 'city'].map((level) => row[`${prefix}_${level}`]));
  expect(rows.map((row) => row[key])).toEqual(from(1, 12_000));
  for (const [level, count] of [5, 25, 250].entries()) {
    const paths = places.map((place) => place.slice(0, level + 1));
    expectUniform(paths, count);
  }
  expect(places.filter(([, nation, city]) => city.replace(/\d$/, '') !== nation.padEnd(9).slice(0, 9))).toEqual([]);
});

test('part has 5 manufacturers of 5 categories of 40 brands', () => {
  const parts = rowsOf('part', 0.2);
  const categories = from(1, 5).flatMap((maker) => from(1, 5).map((kind) => [`MFGR#${maker}`, `MFGR#${maker}${kind}`]));
  const brands = categories.flatMap((path) => from(1, 40).map((brand) => `${path},${path[1]}${brand}`));
  const paths = parts.map((part) => [part.p_mfgr, part.p_category, part.p_brand1]);
  expect(parts.map((part) => part.p_partkey)).toEqual(from(1, 40_000));
  expectUniform(paths, brands);
});

describe('lineorder', () => {
  const lines = rowsOf('lineorder', 0.01);
  const orders = new Map<string, typeof lines>();
  for (const line of lines) orders.set(line.lo_orderkey, [...(orders.get(line.lo_orderkey) ?? []), line]);
  const ofOrders = <T>(read: (order: typeof lines) => T): T[] => [...orders.values()].map(read);
  const column = (name: string, rows = lines) => rows.map((row) => row[name]);
  const heads = ofOrders(([first]) => first);
  const dayOf = (key: string) => Date.parse(key.replace(/(....)(..)/, '$1-$2-')) / 86_400_000;

  test('has orders of 1 to 7 lines, in the order of keys that use 8 of every 32 values', () => {
    const keys = column('lo_orderkey').map(Number);
    const lineNumbers = ofOrders((order) => column('lo_linenumber', order));
    expect(orders.size).toBe(15_000);
    expect(keys).toEqual(keys.toSorted((a, b) => a - b));
    expect(keys.filter((key) => key % 32 >= 8 || key > 60_000)).toEqual([]);
    expectUniform(
      lineNumbers,
      from(1, 7).map((count) => String(from(1, Number(count)))),
    );
  });

  test.for([
    ['lo_quantity', from(1, 50)],
    ['lo_discount', from(0, 10)],
    ['lo_tax', from(0, 8)],
    ['lo_partkey', from(1, 2000)],
    ['lo_suppkey', from(1, 20)],
    ['lo_shipmode', 7],
  ] as const)('draws %s uniformly', ([name, values]) => expectUniform(column(name), values));

  test('draws priorities, and customers but for every third, for each order', () => {
    const customers = from(1, 300).filter((key) => Number(key) % 3 !== 0);
    expectUniform(column('lo_orderpriority', heads), 5);
    expectUniform(column('lo_custkey', heads), customers);
  });

  test('is not sorted by date, and commits 30 to 90 days on', () => {
    const dates = column('lo_orderdate', heads);
    const delays = lines.map((line) => dayOf(line.lo_commitdate) - dayOf(line.lo_orderdate));
    expect([dates.toSorted()[0], dates.toSorted().at(-1)]).toEqual(['19920101', '19980802']);
    expect(dates.filter((date, index) => date < dates[index - 1]).length / dates.length).toBeCloseTo(0.5, 1);
    expectUniform(delays, from(30, 90));
  });

  test("derives its amounts from the part's price", () => {
    const isRight = ofOrders((order) => {
      let total = 0;
      const linesAreRight = order.every((line) => {
        const part = Number(line.lo_partkey);
        const price = 90_000 + (Math.floor(part / 10) % 20_001) + 100 * (part % 1000);
        const extended = Number(line.lo_quantity) * price;
        const revenue = Math.floor((extended * (100 - Number(line.lo_discount))) / 100);
        total += Math.floor((revenue * (100 + Number(line.lo_tax))) / 100);
        const amounts = [line.lo_extendedprice, line.lo_revenue, line.lo_supplycost];
        return String(amounts) === String([extended, revenue, Math.floor((6 * price) / 10)]);
      });
      return linesAreRight && order.every((line) => Number(line.lo_ordtotalprice) === total);
    });
    expect(new Set(isRight)).toEqual(new Set([true]));
  });
});

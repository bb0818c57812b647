import { expect, expectTypeOf, test } from 'vitest';
import { standInFor } from '../../../frontend/typescript/sources.ts';
import { Database } from '../../../runtime/index.ts';
import { testInBothModes } from '../../support/modes.ts';

interface Sale {
  id: number;
  shop: number;
  item: string;
  price: number;
  note: string | null;
  day: Date;
}

interface Shop {
  shop: number;
  city: string;
}

const TABLES = `
  CREATE TABLE sales (id BIGINT, shop INTEGER, item VARCHAR, price DECIMAL(8,2), note VARCHAR, day DATE);
  INSERT INTO sales VALUES (1, 1, 'tea', 2.5, NULL, '2024-01-01'), (2, 1, '😀 mug', 0.1, 'gift', '2024-02-01'),
    (9007199254740993, 3, 'tea', 4, '', '2024-03-01');
  CREATE TABLE shops (shop INTEGER, city VARCHAR);
  INSERT INTO shops VALUES (1, 'Oslo'), (2, 'Lima');
  CREATE VIEW teas AS SELECT * FROM sales WHERE item = 'tea'`;

testInBothModes('each step', async (db) => {
  await db.exec(TABLES);
  const sales = db.from<Sale>('sales');
  const shops = db.from<Shop>('shops');
  const since = new Date('2024-02-01');
  const recent = sales.where((s, p) => s.day >= p.since && p.items.includes(s.item), { since, items: ['tea'] });
  expect(await recent.select(({ id, price }) => ({ id, twice: price * 2 })).objects()).toEqual([
    { id: 9007199254740993n, twice: 8 },
  ]);
  const labels = sales.select((s) => ({ label: `${s.item.slice(0, 3)}:${s.note ?? '-'}`, cheap: s.price <= 0.1 }));
  expect(await labels.limit(2).objects()).toEqual([
    { label: 'tea:-', cheap: false },
    { label: '😀 :gift', cheap: true },
  ]);
  const byCity = sales
    .leftJoin(shops, (s, h) => s.shop === h.shop)
    .groupBy(
      (s) => ({ city: s.city }),
      (g) => ({
        n: g.count(),
        notes: g.count((s) => s.note),
        items: g.countDistinct((s) => s.item),
        top: g.max((s) => s.price),
      }),
    )
    .orderBy((r) => r.city, 'desc');
  const cities = [
    { city: null, n: 1, notes: 1, items: 1, top: 4 },
    { city: 'Oslo', n: 2, notes: 1, items: 2, top: 2.5 },
  ];
  expect(await byCity.objects()).toEqual(cities);
  expect(await byCity.asWritten().objects()).toEqual(cities);
  expect(await byCity.limit(5, 1).objects()).toEqual(cities.slice(1));
  const teas = db.from<Sale>('teas').aggregate((all) => ({
    mean: all.avg(
      (s, f) => f(s.price),
      (x: number) => x + 1,
    ),
  }));
  for await (const batch of teas.stream()) expect(batch.rows()).toEqual([[4.25]]);
});

testInBothModes('null passes through operators, as in SQL', async (db) => {
  await db.exec(TABLES);
  const countWhere = async (test: (sale: Sale) => boolean) =>
    (await db.from<Sale>('sales').where(test).query()).rowCount;
  expect(await countWhere((s) => s.note !== 'gift')).toBe(1);
  expect(await countWhere((s) => s.note === null)).toBe(1);
  expect(await countWhere((s) => !s.note)).toBe(2);
  expect(await countWhere((s) => (s.note?.length ?? 9) > 3)).toBe(2);
});

test('a remembered query serves only one that means the same', async () => {
  const db = await Database.open();
  await db.exec(TABLES);
  const sales = db.from<Sale>('sales');
  const sentFromPage = async (source: string) => (await sales.where(standInFor(source) as () => true).query()).rowCount;
  expect([await sentFromPage('s => s.shop === 1'), await sentFromPage('s => s.shop === 3')]).toEqual([2, 1]);
  for (const given of [0, -0, '0', false, null, new Date(0), new Date(1)]) {
    const echo = sales.select((_, p) => ({ given: p.given }), { given });
    expect(await echo.limit(1).objects()).toEqual([{ given }]);
  }
  for (const reason of ['first', 'second']) {
    const failing = sales.where((s) => {
      if (s.shop === 3) throw new Error(reason);
      return true;
    });
    await expect(failing.query()).rejects.toThrow(reason);
  }
  await db.close();
});

test('the plan is that of SQL, unless it is to run as written', async () => {
  const db = await Database.open();
  await db.exec(TABLES);
  const query = db
    .from<Sale>('sales')
    .join(db.from<Shop>('shops'), (s, h) => s.shop === h.shop)
    .where((r) => r.city === 'Oslo' && r.price > 1)
    .select((r) => ({ item: r.item }));
  const text = "SELECT item FROM sales s JOIN shops h ON s.shop = h.shop WHERE city = 'Oslo' AND price > 1";
  expect(await query.explain()).toBe(await db.explain(text));
  const operators = (await query.asWritten().explain()).split('\n').map((line) => line.trim().split(' ')[0]);
  expect(operators).toEqual(['result', 'compute', 'filter', 'inner', 'scan', 'scan']);
  await db.close();
});

test('mistakes fail to compile, and are refused by name if they are run', async () => {
  const db = await Database.open();
  await db.exec(TABLES);
  const sales = db.from<Sale>('sales');
  // @ts-expect-error: the column is misspelt.
  await expect(sales.where((s) => s.prise > 1).query()).rejects.toThrow('did you mean "price"?');
  // @ts-expect-error: a date is not a number.
  await expect(sales.where((s) => s.day * 2 > 1).query()).rejects.toThrow('a DATE can only be compared');
  // @ts-expect-error: text has no sum.
  await expect(sales.aggregate((all) => ({ n: all.sum((s) => s.item) })).query()).rejects.toThrow(
    'does not take (VARCHAR)',
  );
  const ids = sales.select((s) => ({ id: s.id }));
  // @ts-expect-error: `select` has dropped the column.
  await expect(ids.orderBy((s) => s.item).query()).rejects.toThrow('"item" does not exist');
  // @ts-expect-error: the function does not fit its signature.
  await db.defineFunction('f', { args: ['VARCHAR'], returns: 'DOUBLE' }, (x: number) => x);
  const least = sales.limit.length;
  await expect(sales.where((s) => s.price > least).query()).rejects.toThrow('"least" comes from outside');
  await expect(sales.join(sales, (a, b) => a.id === b.id).query()).rejects.toThrow('have a column "shop"');
  await expect(db.from('sale').query()).rejects.toThrow('did you mean "sales"?');
  expect(() => sales.limit(-1)).toThrow('at least 0');
  expect(() => sales.thenBy((s) => s.id)).toThrow('must follow orderBy');

  const totals = sales
    .leftJoin(db.from<Shop>('shops'), (s, h) => s.shop === h.shop)
    .groupBy(
      (s) => ({ city: s.city }),
      (g) => ({ total: g.sum((s) => s.price), last: g.max((s) => s.day) }),
    );
  expectTypeOf(await totals.objects()).toEqualTypeOf<{ city: string | null; total: number; last: Date }[]>();
  await db.close();
});

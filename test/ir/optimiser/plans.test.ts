import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { Database } from '../../../runtime/index.ts';
import { STAR_TABLES } from './tables.ts';

let db: Database;
beforeAll(async () => {
  db = await Database.open(undefined, { mode: 'interpreted' });
  await db.exec(STAR_TABLES);
});
afterAll(() => db.close());

const explained = async (sql: string): Promise<string> => String(await db.explain(sql, { format: 'plan' }));
const planOf = async (sql: string): Promise<string> => (await explained(sql)).replace(/ +~.*/g, '');

describe('plans', () => {
  test('a star streams its fact table past the dimensions', async () => {
    const sql = 'SELECT max(amount) FROM days, shops, sales WHERE shop = id AND day = d AND region = 1 AND NOT closed';
    expect(await planOf(sql)).toMatchInlineSnapshot(`
      "result max
        aggregate max := max(amount)
          inner join on day = d
            inner join on id = shop
              scan sales (shop, day, amount)
              filter region = 1
                scan shops (id, region)
            filter NOT closed
              scan days (d, closed)"
    `);
  });

  test('OR gives up its common join key, and filters each table', async () => {
    const sql = `SELECT day FROM sales, shops
      WHERE (shop = id AND region = 1 AND amount = 5) OR (shop = id AND region = 3 AND amount = 7)`;
    expect(await planOf(sql)).toMatchInlineSnapshot(`
      "result day
        inner join on shop = id AND ((region = 1 AND amount = 5) OR (region = 3 AND amount = 7))
          filter amount IN (5, 7)
            scan sales (shop, day, amount)
          filter region IN (1, 3)
            scan shops (id, region)"
    `);
  });

  test('a correlated aggregate becomes a grouping', async () => {
    const sql = 'SELECT id FROM shops WHERE region > (SELECT min(amount) FROM sales WHERE shop = id)';
    expect(await planOf(sql)).toMatchInlineSnapshot(`
      "result id
        inner join on id = shop AND region > min
          scan shops (id, region)
          aggregate min := min(amount) by shop := shop#2
            scan sales (shop#2, amount)"
    `);
  });

  test('a semi join stores its left side if that is far smaller', async () => {
    const sql =
      'SELECT id FROM shops WHERE region = 1 AND EXISTS (SELECT FROM sales WHERE shop = id AND day <> region)';
    expect(await planOf(sql)).toMatchInlineSnapshot(`
      "result id
        semi join on shop = id AND day <> region [build left]
          filter region = 1
            scan shops (id, region)
          scan sales (shop, day)"
    `);
  });

  test('text is fetched after grouping', async () => {
    expect(
      await planOf('SELECT name, count(*) FROM sales, shops WHERE shop = id GROUP BY name'),
    ).toMatchInlineSnapshot(`
      "result name, count
        final aggregate count := merge_count(count#2) by name := name#2
          inner join on shop = id
            partial aggregate count#2 := count() by shop := shop#2
              scan sales (shop#2)
            scan shops (id, name#2)"
    `);
  });

  test('a constant pattern moves below a join, and a division that can fail does not', async () => {
    const sql = "SELECT day FROM sales, shops WHERE shop = id AND name LIKE 'a%' AND id / region > 9";
    expect(await planOf(sql)).toMatchInlineSnapshot(`
      "result day
        inner join on shop = id AND (id / region) > 9
          scan sales (shop, day)
          filter like(name, 'a%')
            scan shops (id, region, name)"
    `);
  });

  test('64 tables in a chain are joined without a cross product', async () => {
    const aliases = Array.from({ length: 64 }, (_, i) => `s${(i * 27) % 64}`);
    const links = aliases.slice(1).map((_, i) => `s${i}.region = s${i + 1}.id`);
    const from = aliases.map((alias) => `shops ${alias}`).join(', ');
    const plan = await planOf(`SELECT s63.name FROM ${from} WHERE ${links.join(' AND ')} AND s0.region = 3`);
    expect(plan.match(/inner join on/g)).toHaveLength(63);
  });
});

test.for([
  'SELECT * FROM sales WHERE amount BETWEEN 10 AND 29',
  'SELECT * FROM sales WHERE shop = 77',
  'SELECT * FROM sales JOIN shops ON shop = id WHERE region < 3',
  'SELECT shop, day FROM sales GROUP BY shop, day',
  'SELECT * FROM sales WHERE shop IN (SELECT id FROM shops WHERE region = 4)',
])('estimates within 30%%: %s', async (sql) => {
  const estimate = Number(/~([\d,]+)/.exec(await explained(sql))?.[1].replaceAll(',', ''));
  expect(Math.abs(estimate / (await db.query(sql)).rowCount - 1)).toBeLessThan(0.3);
});

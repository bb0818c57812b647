import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import type { Database, SparkOptions, StageProgress } from '../../runtime/index.ts';

/** Two databases with the same tables, of which one has a cluster, and a folder for their files. */
export class ClusterPair {
  readonly folder = mkdtempSync(join(tmpdir(), 'sinter-test-'));
  db!: Database;
  alone!: Database;
  onStage: ((progress: StageProgress) => void) | undefined;

  /** The rows of a query, which must be the same in both, and have needed the executors. */
  async expectSame(run: string | ((db: Database) => Promise<unknown>)): Promise<void> {
    const rowsIn = typeof run === 'string' ? async (db: Database) => (await db.query(run)).rows() : run;
    let stages = 0;
    this.onStage = () => stages++;
    expect(await rowsIn(this.db)).toEqual(await rowsIn(this.alone));
    expect(stages).toBeGreaterThan(0);
  }

  filesIn(name: string): string[] {
    return readdirSync(join(this.folder, name), { recursive: true, encoding: 'utf8' }).sort();
  }
}

const TABLES = `
  CREATE TABLE regions AS SELECT i AS region, 'region ' || i AS name FROM generate_series(0, 5) AS s(i);
  CREATE VIEW sales AS FROM 'FOLDER/sales';
  CREATE VIEW shops AS FROM 'FOLDER/shops.parquet'`;

const FILES = `
  COPY (SELECT i AS id, i % 700 AS shop, i % 101 AS price, 'item ' || i % 13 AS item, 2020 + i / 1000 AS year
        FROM generate_series(0, 2999) AS s(i)) TO 'FOLDER/sales' (FORMAT parquet, PARTITION_BY year, ROW_GROUP_SIZE 250);
  COPY (SELECT i AS shop, i % 7 AS region FROM generate_series(0, 799) AS s(i)) TO 'FOLDER/shops.parquet' (ROW_GROUP_SIZE 200)`;

/** Declares the tests that every cluster must pass. */
export function clusterSuite(open: typeof Database.open, spark: SparkOptions): ClusterPair {
  const pair = new ClusterPair();
  const { folder } = pair;
  const inBoth = (work: (db: Database) => Promise<unknown>) => Promise.all([work(pair.db), work(pair.alone)]);

  beforeAll(async () => {
    const conf = { ...spark.conf, 'spark.sinter.broadcastBytes': '1k', 'spark.sinter.smallRows': '0' };
    const onStage = (progress: StageProgress) => pair.onStage?.(progress);
    pair.db = await open(undefined, { warmUp: false, spark: { ...spark, conf, onStage } });
    pair.alone = await open(undefined, { warmUp: false });
    await pair.alone.exec(FILES.replaceAll('FOLDER', folder));
    await inBoth((db) => db.exec(TABLES.replaceAll('FOLDER', folder)));
  });

  afterAll(async () => {
    await inBoth((db) => db.close());
    rmSync(folder, { recursive: true });
  });

  test('joins files with each other and with a local table, under parameters and the clock of the driver', () =>
    pair.expectSame(async (db) => {
      const sql = `SELECT name, year, sum(price), count(DISTINCT item) FROM sales JOIN shops USING (shop) LEFT JOIN regions USING (region)
        WHERE price > $1 AND year <= extract(year FROM now()) GROUP BY ALL ORDER BY ALL`;
      return (await db.query(sql, [40])).rows();
    }));

  test("keeps the files' order, and a group's", async () => {
    await pair.expectSame('SELECT id, item FROM sales WHERE price = 7');
    await pair.expectSame(
      `SELECT item, string_agg(id::TEXT, ',' ORDER BY price, id) FROM sales GROUP BY item ORDER BY item`,
    );
  });

  test('compiles functions on the executors, and calls the others on the driver', async () => {
    const [main, rates] = ['functions.ts', 'rates.ts'].map((name) => join(folder, name));
    writeFileSync(rates, 'export const RATE = 3;');
    writeFileSync(main, `import { RATE } from './rates.ts'; export const taxed = (price: number) => price * RATE;`);
    const names = new Map([[0, 'none']]);
    await inBoth(async (db) => {
      await db.loadFunctions(main);
      await db.defineFunction('half', { args: ['DOUBLE'], returns: 'DOUBLE', inline: 'require' }, (x) => x / 2);
      await db.defineFunction('named', { args: ['BIGINT'], returns: 'TEXT', deterministic: true }, (n) => names.get(n));
    });
    await pair.expectSame(
      'SELECT named(price), named(0), sum(half(taxed(id))) FROM sales GROUP BY price ORDER BY price',
    );
    await pair.expectSame((db) =>
      db
        .from<{ price: number }>('sales')
        .where((row, { least }) => row.price > least, { least: 99 })
        .objects(),
    );
  });

  test("gives an executor's error as it is, and goes on", async () => {
    const sql = 'SELECT sum(10 / (id - 2500)) FROM sales';
    const { code, message } = await pair.alone.query(sql).catch((error) => error);
    await expect(pair.db.query(sql)).rejects.toMatchObject({ name: 'SinterError', code, message });
    await pair.expectSame('SELECT sum(price) FROM sales');
  });

  test('writes a folder from all tasks, and leaves it as it was if one fails', async () => {
    const copy = (value: string, options = '') =>
      pair.db.query(
        `COPY (SELECT id % 2 AS odd, ${value} AS n FROM sales) TO '${folder}/out' (FORMAT parquet, PARTITION_BY odd${options})`,
      );
    expect((await copy('id')).affectedRows).toBe(3000);
    const files = ['odd=0', 'odd=1'].flatMap((each) => [each, `${each}/data_0.parquet`, `${each}/data_1.parquet`]);
    expect(pair.filesIn('out')).toEqual(files);
    await expect(copy('id')).rejects.toThrow('the folder is not empty');
    await expect(copy('1 / (id - 2999)', ', OVERWRITE')).rejects.toThrow('division by zero');
    expect(pair.filesIn('out')).toEqual(files);
    expect((await pair.alone.query(`SELECT count(*), sum(n) FROM '${folder}/out'`)).rows()).toEqual([
      [3000, 4_498_500],
    ]);
  });

  test('reports each stage, and is cancelled in the middle of one', async () => {
    const heard: StageProgress[] = [];
    pair.onStage = (progress) => heard.push(progress);
    await pair.db.query('SELECT sum(id) FROM sales');
    expect(heard.at(-1)).toEqual({ stage: 1, stages: 2, tasks: 2, tasksDone: 2 });

    const controller = new AbortController();
    pair.onStage = () => setTimeout(() => controller.abort(), 300);
    const endless = 'SELECT sum(i % 7) FROM sales, generate_series(id, 1000000000000) AS s(i)';
    await expect(pair.db.query(endless, [], { signal: controller.signal })).rejects.toMatchObject({
      code: 'CANCELLED',
    });
    await pair.expectSame('SELECT max(item) FROM sales');
  });

  return pair;
}

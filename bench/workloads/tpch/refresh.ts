import type { Engines } from '../../engines.ts';
import { elapsedMs, median, type TimingOptions } from '../../timing.ts';

/** The median milliseconds that a write takes in each engine. */
export interface WriteTimes {
  readonly name: string;
  readonly sinter: number;
  readonly duckdb: number;
}

const WRITES = [
  {
    name: 'Delete 0.1% of the orders, with their line items',
    script: `
      DELETE FROM lineitem WHERE l_orderkey IN (SELECT o_orderkey FROM batch_orders);
      DELETE FROM orders WHERE o_orderkey IN (SELECT o_orderkey FROM batch_orders)`,
  },
  {
    name: 'Insert them again',
    script: 'INSERT INTO orders SELECT * FROM batch_orders; INSERT INTO lineitem SELECT * FROM batch_lines',
  },
];

const CHECKSUM = `
  SELECT count(*), sum(l_extendedprice), sum(o_totalprice), (SELECT count(*) FROM orders), (SELECT count(*) FROM lineitem)
  FROM orders JOIN lineitem ON l_orderkey = o_orderkey`;

/** Times bulk writes, and checks the tables after each. Every run takes other orders, spread over the whole table. */
export async function timeRefresh(engines: Engines, { runs, modes }: TimingOptions): Promise<WriteTimes[]> {
  const samples = WRITES.map((write) => ({ ...write, sinter: [] as number[], duckdb: [] as number[] }));
  for (let run = 0; run < runs; run++) {
    await engines.exec(`
      CREATE TABLE batch_orders AS SELECT * FROM orders WHERE o_orderkey % 1000 = ${run % 1000};
      CREATE TABLE batch_lines AS SELECT * FROM lineitem WHERE l_orderkey % 1000 = ${run % 1000}`);
    for (const { name, script, sinter, duckdb } of samples) {
      sinter.push(await elapsedMs(() => engines.sinter.exec(script, { mode: modes[0] })));
      duckdb.push(await elapsedMs(() => engines.duckdb.exec(script)));
      for (const mode of modes) {
        const fault = await engines.findFault(CHECKSUM, mode);
        if (fault) throw new Error(`after "${name}", ${fault}`);
      }
    }
    await engines.exec('DROP TABLE batch_orders; DROP TABLE batch_lines');
  }
  return samples.map(({ name, sinter, duckdb }) => ({ name, sinter: median(sinter), duckdb: median(duckdb) }));
}

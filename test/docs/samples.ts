import { mkdir, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { Database } from '../../runtime/index.ts';

const LOG = gzipSync('{"level":"info","ms":12}\n{"level":"error","ms":340}\n');

const PRICING = `const RATE = 0.25;
const rounded = (amount: number) => Math.round(amount * 100) / 100;

export function tax(total: number): number {
  return rounded(total * RATE);
}
`;

const FILES = {
  'pricing.ts': PRICING,
  'sales.csv': 'region,total\nnorth,120\nsouth,80\nnorth,45\n',
  'prices.txt': 'day;price\n01.03.2024;12.5\n',
  'more-trips.csv': 'fare\n140\n',
  'log.jsonl.gz': LOG,
  'logs/2024/03.jsonl.gz': LOG,
  'orders/year=2023/shop=north/part-0.csv': 'total\n120\n',
  'orders/year=2024/shop=north/part-0.csv': 'total\n45\n',
  'orders/year=2024/shop=south/part-0.csv': 'total\n80\n',
};

/** Writes the files that the manual's examples read. */
export async function writeSamples(folder: string): Promise<void> {
  for (const [name, contents] of Object.entries(FILES)) {
    await mkdir(dirname(join(folder, name)), { recursive: true });
    await writeFile(join(folder, name), contents);
  }
  const db = await Database.open();
  await db.exec(`COPY (SELECT 25 AS fare) TO '${join(folder, 'trips.parquet')}'`);
  await db.close();
}

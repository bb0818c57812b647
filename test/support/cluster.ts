import { join } from 'node:path';
import type { Database } from '../../runtime/index.ts';

/** Sizes at which even tiny tables are divided. The first hashes every join and grouping, and the last broadcasts most. */
export const TINY_SIZES = [0, 200, 100_000].map((bytes) => ({
  'spark.sinter.broadcastBytes': String(bytes),
  'spark.sinter.smallRows': '0',
}));

/** Puts a view of a Parquet file, in short row groups, in a table's place. */
export async function moveToParquet(db: Database, table: string, folder: string, groupRows: number): Promise<void> {
  const path = join(folder, `${table}.parquet`);
  await db.exec(`
    COPY ${table} TO '${path}' (ROW_GROUP_SIZE ${groupRows});
    DROP TABLE ${table};
    CREATE VIEW ${table} AS FROM '${path}'`);
}

import { join } from 'node:path';
import { quoteText } from '../../frontend/sql/syntax/spelling.ts';
import type { Mode } from '../../runtime/index.ts';
import type { DuckDb } from '../duckdb.ts';
import type { Dice } from './dice.ts';
import { fieldsOf } from './expressions.ts';
import { checksum, select } from './observation.ts';
import { drawQuery } from './queries.ts';
import { Table, UNIQUE_KEYS } from './table.ts';
import type { Trial } from './trial.ts';
import { drawWrite } from './writes.ts';

const STEPS = 120;

/** The least and most rows of a table. Most are small, since a fault shows as well there and far sooner. */
const SMALL = [100_000, 200_000] as const;
const MEDIUM = [200_000, 600_000] as const;
const LARGE = [600_000, 2_000_000] as const;

const TECHNIQUES = ['operate_on_codes', 'operate_on_runs', 'invisible_join', 'bloom_filters'];

export interface RoundOptions {
  readonly settings?: string;
  /** If given, Sinter's tables are views of Parquet files that DuckDB writes there, and nothing changes them. */
  readonly folder?: string;
}

function parquetOptions(dice: Dice): string {
  return `COMPRESSION ${dice.pick(['snappy', 'snappy', 'zstd', 'lz4', 'uncompressed'])},
    PARQUET_VERSION ${dice.pick(['v1', 'v2'])}, ROW_GROUP_SIZE ${dice.pick([10_000, 122_880, 122_880, 1_000_000])},
    DICTIONARY_SIZE_LIMIT ${dice.pick([0, 300, 20_000, 100_000])}`;
}

/** The life of one database. It pauses between steps, and no draw depends on the clock or on what Sinter answers. */
export async function* playRound(
  dice: Dice,
  trial: Trial,
  duckdb: DuckDb,
  { settings, folder }: RoundOptions,
): AsyncGenerator<void> {
  const tables: Table[] = [];
  const anyMode = () => dice.pick<Mode>(['auto', 'compiled', 'interpreted']);
  const open = async (memoryLimit?: number) => {
    await trial.open(dice.chance(35), memoryLimit);
    await trial.exec(`SET threads = ${dice.pick([1, 2, 2, 3, 8])}`);
    for (const technique of TECHNIQUES) if (dice.chance(10)) await trial.exec(`SET ${technique} = off`);
    if (settings) await trial.exec(settings);
  };
  const query = () => {
    const others = dice.pick<Mode[]>([[], [], ['auto'], ['interpreted']]);
    return trial.check(drawQuery(dice, tables), ['compiled', ...others]);
  };
  const verify = (table: Table) =>
    trial.check(checksum(select(fieldsOf(table, table.name), `FROM ${table.name}`)), ['compiled']);
  const write = (table = dice.pick(tables)) => trial.write(drawWrite(dice, table, tables), anyMode());
  const transaction = async () => {
    const [table, end] = [dice.pick(tables), dice.pick(['ROLLBACK', 'ROLLBACK', 'COMMIT'])];
    await trial.exec('BEGIN', 'BEGIN');
    for (let left = dice.between(1, 3); left > 0; left--) await write(table);
    await query();
    await trial.exec(end, end);
    await verify(table);
  };

  await open();
  for (const [name, size] of Object.entries({ s: SMALL, t: SMALL, u: dice.chance(25) ? LARGE : MEDIUM })) {
    const table = await Table.draw(dice, name, size, duckdb);
    tables.push(table);
    if (folder) {
      const file = quoteText(join(folder, `${name}.parquet`));
      const copy = `COPY ${name} TO ${file} (${parquetOptions(dice)})`;
      await duckdb.exec(`${table.definition()}; ${table.insert(table.initialRows)}; ${copy}`);
      await trial.exec(`CREATE VIEW ${name} AS SELECT * FROM ${file}`);
    } else {
      await trial.exec(table.definition(dice.chance(25) ? dice.pick(UNIQUE_KEYS) : undefined), table.definition());
      await trial.write(table.insert(table.initialRows), 'compiled');
    }
    yield;
  }
  for (let step = 0; step < STEPS; step++) {
    // Tables are as the encoder first made them for a while: with no deleted rows, and with exact statistics.
    const writes = folder || step < STEPS / 2 ? 0 : 1;
    await dice.oneOf(
      [40, query],
      [3, () => open(dice.chance(15) ? dice.pick([24e6, 64e6]) : undefined)],
      [5 * writes, write],
      [writes, transaction],
      [writes, () => trial.exec('CHECKPOINT')],
    );
    yield;
  }
  await open();
  for (const table of tables) await verify(table);
}

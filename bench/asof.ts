import { Database } from '../runtime/index.ts';
import { answerOf, findDifference } from '../ssb/answer.ts';
import { DuckDb } from './duckdb.ts';
import { MACHINE, printTable, type TableRow } from './report.ts';
import { race } from './timing.ts';

const THREADS = 2;

/** `i` gives a row's time. No two quotes have the same, so each trade's match is certain. */
const table = (name: string, rows: number, time: string): string =>
  `CREATE TABLE ${name} AS SELECT 'S' || i * 7919 % 1009 AS symbol, TIMESTAMP '2024-01-01' + (${time}) * INTERVAL '1 millisecond' AS time,
   (i * 31 % 9973)::INTEGER AS amount FROM range(${rows}) v(i)`;

/** Times ASOF joins beside DuckDB, and checks their answers. */
export async function timeAsofJoins({ rows, runs }: { rows: number; runs: number }): Promise<void> {
  const [sinter, duckdb] = [await Database.open(undefined, { threads: THREADS }), await DuckDb.open()];
  await duckdb.exec(`SET threads = ${THREADS}`);
  const tables = [
    table('quotes', rows, '3 * i'),
    table('few_quotes', Math.ceil(rows / 100), '300 * i'),
    table('trades', rows, '3 * i + 1'),
    table('shuffled', rows, `i * 1000003 % ${3 * rows}`),
  ];
  for (const sql of tables) for (const engine of [sinter, duckdb]) await engine.exec(sql);
  const joins = {
    'Trades in time order, by symbol': 'trades t ASOF JOIN quotes q USING (symbol, time)',
    'Shuffled trades, by symbol': 'shuffled t ASOF LEFT JOIN quotes q USING (symbol, time)',
    'Shuffled trades, the next quote of any symbol': 'shuffled t ASOF JOIN quotes q ON t.time < q.time',
    'Shuffled trades, a hundredth of the quotes': 'shuffled t ASOF JOIN few_quotes q USING (symbol, time)',
  };
  const lines: TableRow[] = [];
  for (const [name, from] of Object.entries(joins)) {
    const sql = `SELECT count(*), sum(t.amount * q.amount) FROM ${from}`;
    const fault = findDifference(
      answerOf(await sinter.query(sql, [], { exact: true })),
      await duckdb.answer(sql),
      false,
    );
    if (fault) throw new Error(`${name}: ${fault}`);
    const [ours, theirs] = await race([() => sinter.query(sql), () => duckdb.rows(sql)], runs, 0);
    lines.push([name, ours, theirs, theirs / ours]);
  }
  console.log(
    `${MACHINE}, DuckDB ${DuckDb.version}. ${rows} rows, ${THREADS} threads; the median of ${runs} runs, in ms.\n`,
  );
  printTable(['Join', 'Sinter', 'DuckDB', 'Speed-up'], lines);
  for (const engine of [sinter, duckdb]) await engine.close();
}

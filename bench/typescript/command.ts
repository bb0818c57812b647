import type { Command } from 'commander';
import { parseCount } from '../../cli/arguments.ts';
import type { Result } from '../../runtime/index.ts';
import { answerOf, findDifference } from '../../ssb/answer.ts';
import { geometricMean } from '../../ssb/harness.ts';
import { SSB_QUERIES } from '../../ssb/queries.ts';
import { typedSsbQueries } from '../../ssb/typed-queries.ts';
import { DuckDb } from '../duckdb.ts';
import { Engines } from '../engines.ts';
import { printTable, type TableRow } from '../report.ts';
import { race } from '../timing.ts';
import { reportSetting } from '../warm/report.ts';
import { SSB } from '../workloads/workloads.ts';
import { CASES, type Case } from './functions.ts';

const WARM_UPS = 10;
/** A call for each row takes seconds, and needs no warming up. */
const SLOW_RUNS = 1;

function checkSame(name: string, actual: Result, expected: Result): void {
  const fault = findDifference(answerOf(actual), answerOf(expected), false);
  if (fault) throw new Error(`${name}: ${fault}`);
}

async function timeTypedQueries({ sinter }: Engines, runs: number): Promise<void> {
  const rows: [string, number, number, number][] = [];
  for (const [name, typed] of Object.entries(typedSsbQueries(sinter))) {
    const contenders = [() => sinter.query(SSB_QUERIES[name]), () => typed.query()];
    checkSame(name, await contenders[1](), await contenders[0]());
    const [sqlMs, typedMs] = await race(contenders, runs, WARM_UPS);
    rows.push([name, sqlMs, typedMs, typedMs / sqlMs]);
  }
  const means = [1, 2, 3].map((column) => geometricMean(rows.map((row) => Number(row[column]))));
  printTable(['Query', 'SQL', 'Typed query', 'Ratio'], [...rows, ['Geometric mean', ...means]]);
}

async function timeFunction({ sinter, duckdb }: Engines, each: Case, runs: number): Promise<TableRow> {
  const { name, columns, args, implementation } = each;
  const signature = { args, returns: 'DOUBLE' } as const;
  const untyped = implementation as (...values: unknown[]) => number;
  await sinter.defineFunction('inlined', { ...signature, inline: 'require' }, untyped);
  await sinter.defineFunction('called', { ...signature, inline: 'never' }, untyped);
  duckdb.define(name, args, implementation);
  const sumOf = (value: string) => `SELECT sum((${value})::DOUBLE) FROM lineorder`;
  const texts = [each.sql, `inlined(${columns})`, `called(${columns})`].map(sumOf);
  const [inSql, inlined, called] = texts.map((text) => () => sinter.query(text));
  for (const other of [inlined, called]) checkSame(name, await other(), await inSql());
  const [sqlMs, inlinedMs] = await race([inSql, inlined], runs, WARM_UPS);
  const slowMs = await race([called, () => duckdb.rows(sumOf(`${name}(${columns})`))], SLOW_RUNS, 0);
  return [name, sqlMs, inlinedMs, inlinedMs / sqlMs, ...slowMs];
}

export function addTypeScriptCommand(program: Command): void {
  program
    .command('typescript')
    .description('time typed queries and inlined functions beside the same in SQL')
    .argument('<dir>', 'the folder of the SSB tables: .tbl or .tbl.gz files')
    .option('--runs <n>', 'timed runs of each query', parseCount, 21)
    .action(async (folder: string, { runs }: { runs: number }) => {
      const engines = await Engines.load((both) => SSB.load(both, folder));
      await engines.sinter.exec("SET mode = 'compiled'");
      reportSetting(DuckDb.version, runs);
      await timeTypedQueries(engines, runs);
      const rows = [];
      for (const each of CASES) rows.push(await timeFunction(engines, each, runs));
      printTable(['Function', 'SQL', 'Inlined', 'Ratio', 'Called, one run', 'Called by DuckDB, one run'], rows);
      await engines.close();
    });
}

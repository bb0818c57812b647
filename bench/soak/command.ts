import { join } from 'node:path';
import type { Command } from 'commander';
import { parseCount, parseSeed } from '../../cli/arguments.ts';
import { messageOf } from '../../cli/failures.ts';
import { SinterError } from '../../runtime/index.ts';
import { DuckDb } from '../duckdb.ts';
import { withScratch } from '../scratch.ts';
import { Dice } from './dice.ts';
import { playRound } from './round.ts';
import { OracleTimeout, type Tally, Trial } from './trial.ts';

interface SoakOptions {
  readonly seed: number;
  readonly minutes: number;
  readonly round?: number;
  readonly settings?: string;
  readonly parquet?: boolean;
}

/** Adds the soak test: random statements on large tables, compared with DuckDB for as long as one likes. */
export function addSoakCommand(program: Command): void {
  program
    .command('soak')
    .description('compare random queries and writes on large tables with DuckDB, between checkpoints and reopening')
    .option('--seed <n>', 'decides every table and statement', parseSeed, 1)
    .option('--minutes <n>', 'how long to go on', parseCount, 1)
    .option('--round <n>', 'run only this round of the seed, to its end', parseCount)
    .option('--settings <sql>', 'SET statements to run after each opening of the database')
    .option('--parquet', 'query Parquet files that DuckDB writes, in place of tables')
    .action(soak);
}

async function soak(options: SoakOptions): Promise<void> {
  const tally: Tally = { passed: 0, failed: 0, refused: 0 };
  if (options.round) await runRound(options, options.round, Infinity, tally);
  else {
    const deadline = performance.now() + 60_000 * options.minutes;
    for (let round = 1; performance.now() < deadline; round++) await runRound(options, round, deadline, tally);
  }
  if (tally.refused > 0) console.log(`${tally.refused} ran out of memory under a small limit`);
  console.log(`${tally.passed} passed, ${tally.failed} failed`);
  if (tally.failed > 0 || tally.passed === 0) process.exitCode = 1;
}

/** A round ends at its first failure, after which the two databases may differ. */
function runRound(
  { seed, settings, parquet }: SoakOptions,
  round: number,
  deadline: number,
  tally: Tally,
): Promise<void> {
  console.error(`Seed ${seed}, round ${round}; ${tally.passed} passed so far`);
  return withScratch(async (scratch) => {
    const duckdb = await DuckDb.open();
    const trial = new Trial(join(scratch, 'soak.sinter'), duckdb, tally);
    try {
      for await (const _ of playRound(new Dice(seed, round), trial, duckdb, {
        settings,
        folder: parquet ? scratch : undefined,
      })) {
        if (performance.now() > deadline) break;
      }
    } catch (error) {
      if (error instanceof OracleTimeout) return console.error(`The round ends early: ${error.message}`);
      tally.failed++;
      const cause = `${error instanceof SinterError ? `${error.code}: ` : ''}${messageOf(error)}`;
      console.log(`FAILED --seed ${seed} --round ${round}: ${cause}`);
      console.log(`-- The last statement of this script failed.\n${trial.script.join('\n')}\n`);
    } finally {
      await trial.close();
      await duckdb.close();
    }
  });
}

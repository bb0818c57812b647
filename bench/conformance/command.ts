import { Argument, type Command } from 'commander';
import type { Engine } from '../../ssb/answer.ts';
import { modeOption, modesOf } from '../mode-option.ts';
import { WORKLOADS } from '../workloads/workloads.ts';
import { checkCases } from './cases.ts';
import type { Check } from './check.ts';
import { checkDataFiles } from './data-files.ts';
import { checkDuckDbTests, type DuckDbTestOptions } from './duckdb-tests/check.ts';
import { checkHabits } from './habits/check.ts';
import { checkReported } from './reported.ts';
import { sampleCheck } from './sample.ts';
import { checkSqllogictest } from './sqllogictest.ts';
import { checkTpcds } from './tpcds.ts';

const CHECKS: Readonly<Record<string, Check>> = {
  ...Object.fromEntries(WORKLOADS.map((workload) => [workload.name, sampleCheck(workload)])),
  tpcds: checkTpcds,
  sqllogictest: checkSqllogictest,
  cases: checkCases,
  reported: checkReported,
  habits: checkHabits,
  files: checkDataFiles,
};

/** Adds the command that checks answers. */
export function addCheckCommand(program: Command): void {
  program
    .command('check')
    .description('check answers in both modes, without timing them')
    .addArgument(new Argument('<kind>').choices([...Object.keys(CHECKS), 'duckdb']))
    .argument('<paths...>', 'folders of data files, sqllogictest scripts, or JSON files of cases')
    .addOption(modeOption())
    .option('--only <pattern>', 'only the cases or scripts whose names match', (pattern) => new RegExp(pattern))
    .option('--causes <examples>', 'duckdb: list the failures by cause, with so many examples of each', Number)
    .option('--floor <percent>', 'duckdb: fail if a smaller share of the queries is right', Number)
    .action(runChecks);
}

async function runChecks(kind: string, paths: string[], options: DuckDbTestOptions & { mode?: Engine }): Promise<void> {
  const { mode, only } = options;
  for (const path of paths) {
    if (kind === 'duckdb') {
      if (!(await checkDuckDbTests(path, modesOf(mode), options))) process.exitCode = 1;
      continue;
    }
    const tally = { passed: 0, failed: 0 };
    for await (const fault of CHECKS[kind](path, modesOf(mode), only)) {
      tally[fault ? 'failed' : 'passed']++;
      if (fault) console.log(`FAILED ${fault}`);
    }
    console.log(`${path}: ${tally.passed} passed, ${tally.failed} failed`);
    if (tally.failed > 0 || tally.passed === 0) process.exitCode = 1;
  }
}

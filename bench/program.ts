import { Argument, Command, Option } from 'commander';
import { parseCount } from '../cli/arguments.ts';
import { type Engine, MODES } from '../ssb/answer.ts';
import { timeAsofJoins } from './asof.ts';
import { addBrowserCommand } from './browser/command.ts';
import { timeCancelling } from './cancelling.ts';
import { addClusterCommands } from './cluster/commands.ts';
import { addCompressionCommand } from './compression/commands.ts';
import { checkCases } from './conformance/cases.ts';
import type { Check } from './conformance/check.ts';
import { checkDataFiles } from './conformance/data-files.ts';
import { checkDuckDbTests, type DuckDbTestOptions } from './conformance/duckdb-tests/check.ts';
import { checkHabits } from './conformance/habits/check.ts';
import { checkReported } from './conformance/reported.ts';
import { sampleCheck } from './conformance/sample.ts';
import { checkSqllogictest } from './conformance/sqllogictest.ts';
import { checkTpcds } from './conformance/tpcds.ts';
import { addDataFileCommands } from './data-files/commands.ts';
import { addFileCommands } from './file/commands.ts';
import { addHeadlineCommand } from './headline/command.ts';
import { addOverviewCommand } from './overview/commands.ts';
import { runWorkload } from './run.ts';
import { runService } from './service/command.ts';
import { addSoakCommand } from './soak/command.ts';
import { timeStartUp } from './start-up.ts';
import { addTechniqueCommands } from './techniques/commands.ts';
import { addTypeScriptCommand } from './typescript/command.ts';
import { WORKLOADS } from './workloads.ts';

const modeOption = () => new Option('--mode <mode>', 'only one of the two engines').choices(MODES);
const modesOf = (mode?: Engine): readonly Engine[] => (mode ? [mode] : MODES);

/** Every benchmark and check, as a command. */
export const program = new Command('npm run bench --');

for (const workload of WORKLOADS) {
  program
    .command(workload.name)
    .description(`time ${workload.title} beside DuckDB, checking every answer`)
    .argument('<dir>', 'the folder of its data: .tbl or .tbl.gz files, or for flights node_modules/vega-datasets/data')
    .option('--queries <names>', 'only these, separated by commas; q2.* picks a family', (names) => names.split(','))
    .option('--runs <n>', 'timed runs of each query', parseCount, 7)
    .addOption(modeOption())
    .action((folder, { queries, runs, mode }) =>
      runWorkload(workload, folder, { queries, runs, modes: modesOf(mode) }),
    );
}

addHeadlineCommand(program);
addDataFileCommands(program);
addOverviewCommand(program);
addTechniqueCommands(program);
addBrowserCommand(program);
addFileCommands(program);
addCompressionCommand(program);
addTypeScriptCommand(program);
addSoakCommand(program);
addClusterCommands(program);

program
  .command('start-up')
  .description('time the built command and library on tiny files, each in a new process')
  .option('--runs <n>', 'timed runs of each case', parseCount, 9)
  .action(timeStartUp);

program
  .command('asof')
  .description('time ASOF joins of generated trades and quotes beside DuckDB, on two threads')
  .option('--rows <n>', 'rows in each table', parseCount, 10_000_000)
  .option('--runs <n>', 'timed runs of each join', parseCount, 3)
  .action(timeAsofJoins);

program
  .command('service')
  .description('time upserts and dashboard queries that overlap on a database file, beside DuckDB')
  .option('--rows <n>', 'events in the table', parseCount, 1_000_000)
  .option('--batches <n>', 'batches of 50 events: 1,000, or 100,000 for --endurance', parseCount)
  .option('--endurance', 'check instead that memory and the size of the file stay level')
  .action(runService);

program.command('cancel').description('time how promptly heavy queries can be stopped').action(timeCancelling);

const CHECKS: Readonly<Record<string, Check>> = {
  ...Object.fromEntries(WORKLOADS.map((workload) => [workload.name, sampleCheck(workload)])),
  tpcds: checkTpcds,
  sqllogictest: checkSqllogictest,
  cases: checkCases,
  reported: checkReported,
  habits: checkHabits,
  files: checkDataFiles,
};

program
  .command('check')
  .description('check answers in both modes, without timing them')
  .addArgument(new Argument('<kind>').choices([...Object.keys(CHECKS), 'duckdb']))
  .argument('<paths...>', 'folders of data files, sqllogictest scripts, or JSON files of cases')
  .addOption(modeOption())
  .option('--only <pattern>', 'only the cases or scripts whose names match', (pattern) => new RegExp(pattern))
  .option('--causes <examples>', 'duckdb: list the failures by cause, with so many examples of each', Number)
  .option('--floor <percent>', 'duckdb: fail if a smaller share of the queries is right', Number)
  .action(async (kind: string, paths: string[], options: DuckDbTestOptions & { mode?: Engine }) => {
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
  });

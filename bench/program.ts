import { Command } from 'commander';
import { parseCount } from '../cli/arguments.ts';
import { timeAsofJoins } from './asof.ts';
import { addBrowserCommand } from './browser/command.ts';
import { timeCancelling } from './cancelling.ts';
import { addClusterCommands } from './cluster/commands.ts';
import { addCompressionCommand } from './compression/commands.ts';
import { addCheckCommand } from './conformance/command.ts';
import { addDataFileCommands } from './data-files/commands.ts';
import { addFileCommands } from './file/commands.ts';
import { addHeadlineCommand } from './headline/command.ts';
import { addOverviewCommand } from './overview/commands.ts';
import { addServiceCommand } from './service/command.ts';
import { addSoakCommand } from './soak/command.ts';
import { timeStartUp } from './start-up.ts';
import { addTechniqueCommands } from './techniques/commands.ts';
import { addTypeScriptCommand } from './typescript/command.ts';
import { addWorkloadCommands } from './warm/commands.ts';

/** Every benchmark and check, as a command. */
export const program = new Command('npm run bench --');

addWorkloadCommands(program);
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
addServiceCommand(program);
addCheckCommand(program);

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

program.command('cancel').description('time how promptly heavy queries can be stopped').action(timeCancelling);

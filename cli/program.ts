import { createRequire } from 'node:module';
import { Command, Option } from 'commander';
import {
  MODES,
  parseChoices,
  parseCount,
  parsePort,
  parseScale,
  parseSeed,
  parseSetting,
  parseSize,
} from './arguments.ts';
import { FORMATS } from './formats/formats.ts';

/**
 * Declares the commands. Each one's code is imported when it runs, so that the others cost it no time. `writeOut` is
 * given the help or the version.
 */
export function createProgram(writeOut: (text: string) => void = () => {}): Command {
  const { description, version } = createRequire(import.meta.url)('sinterdb/package.json');
  const program = new Command('sinter').description(description).version(version).exitOverride();
  program.configureOutput({ writeOut });

  databaseCommand(program, 'shell')
    .description('enter SQL at a prompt, or pipe it in; this is the default')
    .addOption(choice('--mode <mode>', 'the engine', MODES))
    .addOption(choice('--format <format>', 'how to print results', FORMATS))
    .action(async (options) => (await import('./commands/shell.ts')).shell(options));

  databaseCommand(program, 'query')
    .description('run a script and print each result')
    .argument('[sql]', 'the script; without it or --file, standard input')
    .option('-f, --file <file>', 'read the script from a file')
    .addOption(choice('--mode <mode>', 'the engine', MODES))
    .addOption(choice('--format <format>', 'how to print results', FORMATS))
    .option('--escape-formulas', 'keep a spreadsheet from running text such as =1+1')
    .action(async (sql, options) => (await import('./commands/query.ts')).query(sql, options));

  databaseCommand(program, 'dump')
    .description('show what a query compiles to')
    .argument('<sql>', 'the query')
    .addOption(choice('--format <format>', 'the stage to show', ['wat', 'wasm', 'ir', 'plan', 'summary']))
    .option('--pipeline <n>', 'show only this pipeline', parseCount)
    .option('-o, --output <file>', 'write to a file')
    .action(async (sql, options) => (await import('./commands/dump.ts')).dump(sql, options));

  databaseCommand(program, 'bench')
    .description('time queries compiled and interpreted, side by side')
    .argument('[sql...]', 'the queries; without any, the 13 of the Star Schema Benchmark')
    .option('-f, --file <file>', 'read the queries from a file')
    .option('--set <name=values>', 'compare the values of a setting, as in threads=1,2; may be repeated', parseChoices)
    .option('--runs <n>', 'warm runs in each mode', parseCount, 10)
    .addOption(choice('--format <format>', 'how to print the times', ['table', 'csv', 'json']))
    .action(async (sql, options) => (await import('./commands/bench.ts')).bench(sql, options));

  databaseCommand(program, 'inspect')
    .description("show each column's formats, size and compression ratio")
    .argument('[table]', 'the table; without it, all tables')
    .addOption(choice('--format <format>', 'how to print the summary', FORMATS))
    .action(async (table, options) => (await import('./commands/inspect.ts')).inspect(table, options));

  databaseCommand(program, 'types')
    .description('print TypeScript types for the rows of tables, or of a data file')
    .argument('[file]', 'the data file; without it, all tables and views')
    .action(async (file, options) => (await import('./commands/types.ts')).types(file, options));

  program
    .command('playground')
    .description('serve a page, to this machine only, that shows what queries compile to')
    .option('--port <n>', 'the port; 0 takes any that is free', parsePort, 7468)
    .action(async (options) => (await import('./commands/playground.ts')).playground(options));

  program
    .command('ssb')
    .description('the Star Schema Benchmark')
    .command('generate')
    .description('write its tables as .tbl files')
    .requiredOption('--sf <scale>', 'the scale factor; 1 gives six million rows', parseScale)
    .requiredOption('--out <dir>', 'the folder to write to')
    .option('--seed <n>', 'the same seed gives the same data', parseSeed, 1)
    .action(async ({ out, sf, seed }) => (await import('./ssb-files.ts')).writeSsbFiles(out, sf, seed));

  return program;
}

function databaseCommand(program: Command, name: string): Command {
  return program
    .command(name)
    .optionsGroup('Database options:')
    .option('--db <file>', 'the database file, which is created if need be; without it, a database in memory')
    .option('--read-only', 'refuse writes, and take no lock on the file')
    .addOption(
      new Option('--ssb <scale>', 'start with generated SSB tables').argParser(parseScale).conflicts('ssbData'),
    )
    .option('--ssb-data <dir>', 'start with the SSB tables in a folder of .tbl or .tbl.gz files')
    .option('--functions <file>', 'define the functions that a TypeScript module exports; may be repeated', appended)
    .option('--threads <n>', 'the most threads that a query may use', parseCount)
    .option('--memory-limit <size>', 'the most memory for tables and queries, such as 512MB or 2GiB', parseSize)
    .option('--spark <master>', 'run queries on Parquet files on a Spark cluster, such as yarn or spark://host:7077')
    .option('--spark-conf <key=value>', "one of Spark's settings; may be repeated", parseSetting)
    .optionsGroup('Options:');
}

const appended = (value: string, earlier: readonly string[] = []): string[] => [...earlier, value];

/** An option whose default is its first choice. */
function choice(flags: string, description: string, choices: readonly string[]): Option {
  return new Option(flags, description).choices(choices).default(choices[0]);
}

import { resolve } from 'node:path';
import { loadCompiler } from '../../ssb/harness.ts';
import { MODES } from '../arguments.ts';
import { listColumns, listTables } from '../catalog.ts';
import { summaryOf } from '../code-summary.ts';
import { FORMATS } from '../formats/formats.ts';
import { gridOfTrials } from '../formats/measurements.ts';
import { readScript } from '../script-file.ts';
import { printLines } from '../terminal/output.ts';
import { withProgress } from '../terminal/progress.ts';
import { timeStatement } from '../timing.ts';
import { printGrid } from './display.ts';
import type { ShellSession } from './session.ts';

interface DotCommandCall {
  readonly session: ShellSession;
  /** Empty if none was given. */
  readonly argument: string;
  readonly signal: AbortSignal;
  runScript(script: string): Promise<void>;
}

/** An instruction to the shell itself. `.help`, completion and the check of the argument all follow from this. */
interface DotCommand {
  readonly help: string;
  readonly takes?: 'FILE' | 'TABLE' | readonly string[];
  run(call: DotCommandCall): Promise<void> | void;
}

const BENCH_RUNS = 10;

/** A command that sets something, or with no argument shows it. */
function setting<T extends string>(
  help: string,
  takes: readonly T[],
  get: (session: ShellSession) => string | Promise<string>,
  set: (session: ShellSession, value: T) => unknown,
): DotCommand {
  const run = async ({ session, argument }: DotCommandCall) => {
    const value = takes.find((choice) => choice === argument);
    await (value ? set(session, value) : printLines([await get(session)]));
  };
  return { help, takes, run };
}

const toggle = (help: string, key: 'fits' | 'showsTimes'): DotCommand =>
  setting(
    help,
    ['on', 'off'],
    (session) => (session[key] ? 'on' : 'off'),
    (session, value) => (session[key] = value === 'on'),
  );

const stage = (help: string, format: 'plan' | 'ir' | 'wat'): DotCommand => ({
  help,
  run: async ({ session, signal }) =>
    printLines((await session.db.explain(lastQuery(session), { format })).trimEnd().split('\n'), signal),
});

function lastQuery({ lastQuery }: ShellSession): string {
  if (lastQuery === undefined) throw new Error('no query has run yet');
  return lastQuery;
}

async function schema({ session, argument, signal }: DotCommandCall): Promise<void> {
  const grid = await listColumns(session.db, argument);
  if (argument && grid.rows.length === 0) throw new Error(`table "${argument}" does not exist`);
  await printGrid(session, grid, signal);
}

async function read({ session: { openScripts }, argument, runScript }: DotCommandCall): Promise<void> {
  if (!argument) throw new Error('.read needs the name of a file');
  const path = resolve(argument);
  if (openScripts.has(path)) throw new Error(`${argument} reads itself`);
  openScripts.add(path);
  try {
    await runScript(await readScript(argument));
  } finally {
    openScripts.delete(path);
  }
}

async function bench({ session, signal }: DotCommandCall): Promise<void> {
  const sql = lastQuery(session);
  const measurement = await withProgress('Timing', async () => {
    await loadCompiler(session.db);
    return timeStatement(session.db, sql, BENCH_RUNS, signal);
  });
  const { columns, rows } = gridOfTrials([{ query: '', settings: {}, ...measurement }]);
  await printGrid(session, { columns: columns.slice(1), rows: rows.map((row) => row.slice(1)) }, signal);
}

function help(): Promise<void> {
  const lines = [...DOT_COMMANDS].map(([name, { help, takes = '' }]) => {
    const argument = typeof takes === 'string' ? takes : takes.join('|');
    return `${`${name} ${argument}`.padEnd(40)}${help}`;
  });
  return printLines(lines);
}

/** The commands by name. */
export const DOT_COMMANDS: ReadonlyMap<string, DotCommand> = new Map(
  Object.entries<DotCommand>({
    '.tables': {
      help: 'List the tables and views',
      run: async ({ session, signal }) => printGrid(session, await listTables(session.db), signal),
    },
    '.schema': { help: 'List the columns of one table, or all', takes: 'TABLE', run: schema },
    '.open': {
      help: 'Change to a database file, or to memory',
      takes: 'FILE',
      run: ({ session, argument }) => session.switchTo(argument || undefined),
    },
    '.read': { help: 'Run a script', takes: 'FILE', run: read },
    '.format': setting(
      'Choose how results are printed',
      FORMATS,
      ({ format }) => format,
      (session, format) => (session.format = format),
    ),
    '.fit': toggle('Cut tables down to suit the terminal', 'fits'),
    '.timer': toggle("Show each statement's times", 'showsTimes'),
    '.mode': setting(
      'Choose the engine; it also takes a format',
      MODES,
      (session) => session.mode(),
      ({ db }, mode) => db.exec(`SET mode = ${mode}`),
    ),
    '.plan': stage("Show the last query's plan", 'plan'),
    '.ir': stage('Show its pipelines', 'ir'),
    '.summary': {
      help: 'Outline its code',
      run: async ({ session, signal }) => printLines([await summaryOf(session.db, lastQuery(session))], signal),
    },
    '.wat': stage('Show its WebAssembly', 'wat'),
    '.bench': { help: 'Time it compiled and interpreted', run: bench },
    '.help': { help: 'Show this list', run: help },
    '.quit': {
      help: 'Leave the shell',
      run({ session }) {
        session.hasQuit = true;
      },
    },
  }),
);

import { quoteName, quoteText } from '../../frontend/sql/syntax/spelling.ts';
import type { Database } from '../../runtime/index.ts';
import { findDifference } from '../../ssb/answer.ts';
import { geometricMean, loadCompiler } from '../../ssb/harness.ts';
import { SSB_QUERIES } from '../../ssb/queries.ts';
import type { SettingChoices } from '../arguments.ts';
import { type DatabaseOptions, withDatabase } from '../database.ts';
import { messageOf, UsageError } from '../failures.ts';
import { formatGrid, type OutputFormat } from '../formats/formats.ts';
import { gridOfTrials, ratioOf, type Trial } from '../formats/measurements.ts';
import { readScript } from '../script-file.ts';
import { EntryReader } from '../shell/entries.ts';
import { pointingAtFaults } from '../terminal/caret.ts';
import { printLines } from '../terminal/output.ts';
import { withProgress } from '../terminal/progress.ts';
import { timeStatement } from '../timing.ts';

interface BenchOptions extends DatabaseOptions {
  readonly runs: number;
  readonly format: OutputFormat;
  readonly file?: string;
  readonly set?: readonly SettingChoices[];
}

type Settings = Trial['settings'];

const DEFAULT_SCALE = 0.1;

/** `sinter bench`: times some queries, or those of the Star Schema Benchmark, in both modes and under some settings. */
export async function bench(given: readonly string[], options: BenchOptions): Promise<void> {
  const texts = [...given, ...(options.file === undefined ? [] : await queriesIn(options.file))];
  const named = texts.map((text, at) => [texts.length > 1 ? `query ${at + 1}` : 'query', text]);
  const needsTables = texts.length === 0 && options.ssbData === undefined && options.db === undefined;
  const combinations = combinationsOf(options.set ?? []);
  const trials: Trial[] = [];
  await withDatabase(needsTables ? { ssb: DEFAULT_SCALE, ...options } : options, async (db) => {
    // A wrong setting is refused before any time is spent.
    for (const settings of combinations) await apply(db, settings);
    await withProgress('Loading the compiler', () => loadCompiler(db));
    for (const [query, sql] of texts.length > 0 ? named : Object.entries(SSB_QUERIES)) {
      for (const settings of combinations) {
        await apply(db, settings);
        const measure = () => pointingAtFaults(sql, () => timeStatement(db, sql, options.runs));
        const trial = { query, settings, ...(await withProgress(`Timing ${query}${under(settings)}`, measure)) };
        const first = trials.find((each) => each.query === query);
        const difference = first && findDifference(trial.answer, first.answer, false);
        if (difference) throw new Error(`${query} gives other rows${under(settings)}: ${difference}`);
        trials.push(trial);
      }
    }
  });
  const baselineOf =
    combinations.length > 1
      ? ({ query }: Trial) => trials.filter((each) => each.query === query)[0]
      : texts.length > 1
        ? () => trials[0]
        : undefined;
  await printLines(await formatGrid(gridOfTrials(trials, baselineOf), options.format));
  const ratio = geometricMean(trials.map(ratioOf)).toFixed(1);
  const kind = trials.length > 1 ? ' (geometric mean)' : '';
  process.stderr.write(`Both modes agree. Compiled code is ${ratio} times as fast as the interpreter${kind}.\n`);
}

async function queriesIn(file: string): Promise<string[]> {
  const queries = Array.from(EntryReader.of(await readScript(file)), ({ text }) => text);
  if (queries.length === 0) throw new UsageError(`${file} holds no query`);
  return queries;
}

/** Each value of each setting with each of the others'. The last setting changes fastest. */
const combinationsOf = (choices: readonly SettingChoices[]): Settings[] =>
  choices.reduce<Settings[]>(
    (earlier, { name, values }) => earlier.flatMap((some) => values.map((value) => ({ ...some, [name]: value }))),
    [{}],
  );

async function apply(db: Database, settings: Settings): Promise<void> {
  for (const [name, value] of Object.entries(settings)) {
    await db.exec(`SET ${quoteName(name)} = ${quoteText(value)}`).catch((error) => {
      throw new UsageError(`--set ${name}=${value}: ${messageOf(error)}`);
    });
  }
}

function under(settings: Settings): string {
  const pairs = Object.entries(settings).map(([name, value]) => `${name}=${value}`);
  return pairs.length > 0 ? ` with ${pairs.join(', ')}` : '';
}

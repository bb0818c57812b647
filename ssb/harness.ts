import { Bench } from 'tinybench';
import { type Database, SinterError } from '../runtime/index.ts';
import { type Answer, answerOf, type Engine, findDifference } from './answer.ts';

/** One query's times in milliseconds, each from SQL text to fetched rows. */
export interface Measurement {
  readonly answer: Answer;
  /** The part of the first run that went into generating and compiling code. */
  readonly compileMs: number;
  readonly firstMs: number;
  /** The median of the warm runs. */
  readonly compiledMs: number;
  readonly interpretedMs: number;
}

/** Loads the parser and Binaryen, so that no query's first run pays for them. */
export async function loadCompiler(db: Database): Promise<void> {
  await db.query('SELECT sum(x) FROM (VALUES (1), (2)) AS numbers(x)', [], { mode: 'compiled' });
}

/** Times a query that only reads, in both modes, having checked that they give the same rows. */
export async function measureQuery(
  db: Database,
  sql: string,
  runs: number,
  signal?: AbortSignal,
): Promise<Measurement> {
  const start = performance.now();
  const first = await db.query(sql, [], { mode: 'compiled', exact: true, signal });
  first.rows();
  const firstMs = performance.now() - start;

  const interpreted = await db.query(sql, [], { mode: 'interpreted', exact: true, signal });
  const answer = answerOf(first);
  const difference = findDifference(answer, answerOf(interpreted), false);
  if (difference) throw new SinterError('INTERNAL', `the compiler and the interpreter disagree: ${difference}`);

  const warm = (mode: Engine) => medianMs(runs, async () => (await db.query(sql, [], { mode, signal })).rows());
  return {
    answer,
    compileMs: first.stats.compileMs,
    firstMs,
    compiledMs: await warm('compiled'),
    interpretedMs: await warm('interpreted'),
  };
}

/** The warm-up gives V8 the time to move the query's code to its optimising compiler. */
const WARM_UP = { warmupIterations: 2, warmupTime: 100 };

async function medianMs(runs: number, work: () => Promise<unknown>): Promise<number> {
  const bench = new Bench({ ...WARM_UP, iterations: runs, time: 0, throws: true });
  const [{ result }] = await bench.add('query', work, { async: true }).run();
  if (result.state !== 'completed') throw new SinterError('INTERNAL', `the benchmark ended as ${result.state}`);
  return result.latency.p50;
}

/** The mean that suits times and ratios: no single query dominates it. */
export function geometricMean(values: readonly number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

import { withProgress } from '../../cli/terminal/progress.ts';
import { findDifference } from '../../ssb/answer.ts';
import type { Faults } from '../faults.ts';
import { median } from '../timing.ts';
import { type Build, Contender } from './contender.ts';
import type { Outcome } from './contender-process.ts';
import type { NamedTask, Suite } from './suites.ts';
import { tieChecker } from './ties.ts';

export interface Method {
  /** DuckDB comes first. */
  readonly builds: readonly Build[];
  readonly threads: number;
  readonly processes: number;
  readonly runs: number;
}

/** A statement's median milliseconds in each build. */
export interface TaskTimes {
  readonly name: string;
  readonly first: readonly number[];
  readonly repeat: readonly number[];
}

/** Times a suite's first runs and repeats. A statement that fails or answers wrongly, in any run, is left out. */
export async function measure(title: string, suite: Suite, method: Method, faults: Faults): Promise<TaskTimes[]> {
  const { builds, threads, processes, runs } = method;
  const contenders: Contender[] = [];
  try {
    const passes = builds.map((): Outcome[][] => []);
    for (let pass = 0; pass < processes; pass++) {
      for (const [at, build] of builds.entries()) {
        await contenders.at(at)?.close();
        contenders[at] = await Contender.start(build, threads);
        await suite.setUp(contenders[at]);
        passes[at].push(
          await withProgress(`${title}: first runs, ${build.name}`, () => contenders[at].perform(suite.tasks)),
        );
      }
    }
    return await withProgress(`${title}: repeats`, async (report) => {
      const times: TaskTimes[] = [];
      for (const [index, task] of suite.tasks.entries()) {
        report(index / suite.tasks.length);
        await faults.attempt(`${title}, ${task.name}`, async () => {
          const [expected] = task.reference
            ? await contenders[0].perform([{ sql: task.reference }])
            : [passes[0][0][index]];
          const checkedTime = timeChecker(task, expected, contenders[0]);
          const medians = async (outcomes: Outcome[][]) => {
            const checked = builds.map((): number[] => []);
            for (const [at, build] of builds.entries()) {
              for (const outcome of outcomes[at]) checked[at].push(await checkedTime(build, outcome));
            }
            return checked.map(median);
          };
          const first = await medians(passes.map((ofBuild) => ofBuild.map((outcomes) => outcomes[index])));
          const repeats = builds.map((): Outcome[] => []);
          // They take turns, so that a busy moment of the machine slows them all.
          for (let run = 0; run < runs; run++) {
            for (const [at, contender] of contenders.entries()) repeats[at].push(...(await contender.perform([task])));
          }
          times.push({ name: task.name, first, repeat: await medians(repeats) });
        });
      }
      return times;
    });
  } finally {
    for (const contender of contenders) await contender.close();
  }
}

/** Gives the time of an outcome, or throws if it is wrong. */
function timeChecker({ sql, allowsTies }: NamedTask, expected: Outcome, duckdb: Contender) {
  const ties = allowsTies ? tieChecker(sql, async (query) => (await duckdb.exec(query)).answer) : undefined;
  return async ({ name, entry }: Build, outcome: Outcome): Promise<number> => {
    if ('error' in expected) throw new Error(`DuckDB: ${expected.error}`);
    if ('error' in outcome) throw new Error(`${name}: ${outcome.error}`);
    const difference = entry && findDifference(outcome.answer, expected.answer, true);
    const fault = difference && ties ? await ties(outcome.answer) : difference;
    if (fault) throw new Error(`${name}: ${fault}`);
    return outcome.milliseconds;
  };
}

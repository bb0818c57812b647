import { readFile } from 'node:fs/promises';
import type { Engine } from '../../../ssb/answer.ts';
import { printCauses } from './causes.ts';
import { type Outcome, runScript, type Script } from './script.ts';

export interface DuckDbTestOptions {
  /** Picks scripts by name. */
  readonly only?: RegExp;
  /** Lists the causes of failures, with this many examples of each. */
  readonly causes?: number;
  /** The percentage of the queries that must be right. */
  readonly floor?: number;
}

/** Runs a file of scripts from DuckDB's tests. A query is right if it is so in every mode. Tells whether enough were. */
export async function checkDuckDbTests(
  path: string,
  modes: readonly Engine[],
  { only, causes, floor = 0 }: DuckDbTestOptions,
): Promise<boolean> {
  const lines = (await readFile(path, 'utf8')).split('\n').filter(Boolean);
  const scripts = lines.map((line): Script => JSON.parse(line)).filter(({ name }) => only?.test(name) ?? true);
  const outcomes: Outcome[] = [];
  let disagreements = 0;
  for (const script of scripts) {
    const runs: Outcome[][] = [];
    for (const mode of modes) runs.push(await runScript(script, mode));
    for (const [at, first] of runs[0].entries()) {
      const all = runs.map((run) => run[at]);
      outcomes.push(all.find(({ verdict }) => verdict !== 'right') ?? first);
      if (all.every(({ verdict }) => verdict === first.verdict)) continue;
      disagreements++;
      const verdicts = all.map(({ verdict, detail }, i) => `${modes[i]}: ${verdict} ${detail}`);
      console.log(`THE MODES DISAGREE at ${first.place}; ${verdicts.join('; ')}`);
    }
  }
  const failures = outcomes.filter(({ verdict }) => verdict !== 'right');
  if (causes !== undefined) printCauses(failures, causes);
  const count = (wanted: Outcome['verdict']) => outcomes.filter(({ verdict }) => verdict === wanted).length;
  const share = (100 * count('right')) / outcomes.length;
  console.log(
    `${path}: ${count('right')} of ${outcomes.length} right (${share.toFixed(1)}%), ${count('error')} refused or failed, ` +
      `${count('blocked')} blocked by their set-up, ${count('other rows')} with other rows`,
  );
  return share >= floor && disagreements === 0;
}

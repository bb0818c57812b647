import type { Measurement } from '../../ssb/harness.ts';
import type { Grid } from './grid.ts';

/** How many times as fast as the interpreter the compiled code is. */
export const ratioOf = ({ interpretedMs, compiledMs }: Measurement): number => interpretedMs / compiledMs;

const FIGURES: Readonly<Record<string, (measurement: Measurement) => number>> = {
  compile_ms: ({ compileMs }) => compileMs,
  first_run_ms: ({ firstMs }) => firstMs,
  compiled_ms: ({ compiledMs }) => compiledMs,
  interpreted_ms: ({ interpretedMs }) => interpretedMs,
  ratio: ratioOf,
};

/** The measurement of a named query under some settings. */
export interface Trial extends Measurement {
  readonly query: string;
  readonly settings: Readonly<Record<string, string>>;
}

/** A row for each trial. With `baselineOf`, it ends in its compiled time as a multiple of another's. */
export function gridOfTrials(trials: readonly Trial[], baselineOf?: (trial: Trial) => Trial): Grid {
  const relative = baselineOf && { relative: (trial: Trial) => trial.compiledMs / baselineOf(trial).compiledMs };
  const figures = { ...FIGURES, ...relative };
  return {
    columns: [
      ...['query', ...Object.keys(trials[0].settings)].map((name) => ({ name, type: 'VARCHAR' })),
      { name: 'rows', type: 'INTEGER' },
      ...Object.keys(figures).map((name) => ({ name, type: 'DECIMAL' })),
    ],
    rows: trials.map((trial) => [
      trial.query,
      ...Object.values(trial.settings),
      trial.answer.length,
      ...Object.values(figures).map((figure) => figure(trial).toFixed(2)),
    ]),
  };
}

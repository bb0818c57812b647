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

/** A row for each named query. */
export function gridOfMeasurements(measurements: ReadonlyMap<string, Measurement>): Grid {
  return {
    columns: [
      { name: 'query', type: 'VARCHAR' },
      { name: 'rows', type: 'INTEGER' },
      ...Object.keys(FIGURES).map((name) => ({ name, type: 'DECIMAL' })),
    ],
    rows: [...measurements].map(([name, measurement]) => [
      name,
      measurement.rows,
      ...Object.values(FIGURES).map((figure) => figure(measurement).toFixed(2)),
    ]),
  };
}

import { geometricMean, loadCompiler, type Measurement, measureQuery } from '../../ssb/harness.ts';
import { SSB_QUERIES } from '../../ssb/queries.ts';
import { pointingAtFaults } from '../caret.ts';
import { type DatabaseOptions, withDatabase } from '../database.ts';
import { formatGrid, type OutputFormat } from '../formats/formats.ts';
import { gridOfMeasurements, ratioOf } from '../formats/measurements.ts';
import { printLines } from '../output.ts';
import { withProgress } from '../progress.ts';

interface BenchOptions extends DatabaseOptions {
  readonly runs: number;
  readonly format: OutputFormat;
}

const DEFAULT_SCALE = 0.1;

/** `sinter bench`: times one query, or those of the Star Schema Benchmark, in both modes. */
export async function bench(sql: string | undefined, options: BenchOptions): Promise<void> {
  const queries = sql === undefined ? SSB_QUERIES : { query: sql };
  const needsTables = sql === undefined && options.ssbData === undefined && options.db === undefined;
  const measurements = new Map<string, Measurement>();
  await withDatabase(needsTables ? { ssb: DEFAULT_SCALE, ...options } : options, async (db) => {
    await withProgress('Loading the compiler', () => loadCompiler(db));
    for (const [name, text] of Object.entries(queries)) {
      const measure = () => pointingAtFaults(text, () => measureQuery(db, text, options.runs));
      measurements.set(name, await withProgress(`Timing ${name}`, measure));
    }
  });
  await printLines(await formatGrid(gridOfMeasurements(measurements), options.format));
  const ratio = geometricMean([...measurements.values()].map(ratioOf)).toFixed(1);
  const kind = measurements.size > 1 ? ' (geometric mean)' : '';
  process.stderr.write(`Both modes agree. Compiled code is ${ratio} times as fast as the interpreter${kind}.\n`);
}

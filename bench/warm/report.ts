import { geometricMean } from '../../ssb/harness.ts';
import { figure, MACHINE, markdownTable, printTable } from '../report.ts';
import { median } from '../timing.ts';
import type { WriteTimes } from '../workloads/tpch/refresh.ts';
import type { LoadCost } from './load-process.ts';
import { type Figure, interpreterMultiple, planAndCompile, type QueryTimes, speedUp } from './query-times.ts';

/** Prints the machine and the method. */
export function reportSetting(duckdbVersion: string, runs: number): void {
  console.log(`${MACHINE}, DuckDB ${duckdbVersion}, one thread each.`);
  console.log(`Times are in ms, from SQL text to fetched rows. Warm times are medians of ${runs} interleaved runs.\n`);
}

const FIGURES: Readonly<Record<string, Figure>> = {
  DuckDB: ({ duckdb }) => duckdb,
  Compiled: ({ compiled }) => compiled,
  'Speed-up': speedUp,
  Interpreted: ({ interpreted }) => interpreted,
  'Interpreted / DuckDB': interpreterMultiple,
  Plan: ({ first }) => first?.plan,
  Compile: ({ first }) => first?.compile,
  'First run': ({ first }) => first?.total,
};

/** Prints each query's times, their geometric means, and the worst cases. */
export function reportSuite(title: string, times: ReadonlyMap<string, QueryTimes>): void {
  const names = [...times.keys()];
  const valuesOf = (figureOf: Figure) => [...times.values()].flatMap((query) => figureOf(query) ?? []);
  const columns = Object.entries(FIGURES)
    .map(([name, figureOf]) => ({ name, values: valuesOf(figureOf) }))
    .filter(({ values }) => values.length > 0);
  console.log(`### ${title}\n`);
  printTable(
    ['Query', ...columns.map(({ name }) => name)],
    [
      ...names.map((name, row) => [name, ...columns.map(({ values }) => values[row])] as const),
      ['Geometric mean', ...columns.map(({ values }) => geometricMean(values))],
    ],
  );
  const remark = (label: string, values: number[], summarise: (...values: number[]) => number) => {
    if (values.length === 0) return;
    const value = summarise(...values);
    console.log(`- ${label}: ${figure(value)}${values.includes(value) ? ` (${names[values.indexOf(value)]})` : ''}`);
  };
  remark('Least speed-up', valuesOf(speedUp), Math.min);
  remark("Interpreter's worst multiple of DuckDB's time", valuesOf(interpreterMultiple), Math.max);
  remark('Median time to plan and compile a new query', valuesOf(planAndCompile), (...values) => median(values));
  console.log();
}

/** Prints the times of bulk writes. */
export function reportWrites(writes: readonly WriteTimes[]): void {
  console.log(`### Writes\n\n${writesTable(writes)}\n`);
}

export function writesTable(writes: readonly WriteTimes[]): string {
  return markdownTable(
    ['Write', 'DuckDB', 'Sinter', 'Speed-up'],
    writes.map(({ name, duckdb, sinter }) => [name, duckdb, sinter, duckdb / sinter]),
  );
}

/** Prints what loading cost. */
export function reportLoad({ milliseconds, tableBytes, peakResidentBytes }: LoadCost): void {
  console.log('### Loading\n');
  printTable(
    ['Measure', 'Sinter'],
    [
      ['Time, s', milliseconds / 1000],
      ['Tables in memory, MB', tableBytes / 1e6],
      ['Peak resident memory, MB', peakResidentBytes / 1e6],
    ],
  );
}

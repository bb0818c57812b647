import { cpus } from 'node:os';
import { markdownLines } from '../cli/formats/aligned.ts';
import { geometricMean } from '../ssb/harness.ts';
import type { LoadCost } from './load-process.ts';
import type { QueryTimes } from './query-times.ts';
import { median } from './timing.ts';
import type { WriteTimes } from './tpch/refresh.ts';

const figure = (value: number): string => value.toFixed(value < 10 ? 2 : 1);

/** A Markdown table whose rows are a label and then numbers. */
export function printTable(header: readonly string[], rows: readonly (readonly [string, ...number[]])[]): void {
  const columns = header.map((name, index) => ({ name, type: index === 0 ? 'VARCHAR' : 'DECIMAL' }));
  const texts = rows.map(([label, ...numbers]) => [label, ...numbers.map(figure)]);
  console.log(`${[...markdownLines({ columns, rows: texts })].join('\n')}\n`);
}

/** Prints the machine and the method. */
export function reportSetting(duckdbVersion: string, runs: number): void {
  console.log(`${cpus().at(0)?.model}, Node ${process.version}, DuckDB ${duckdbVersion}, one thread each.`);
  console.log(`Times are in ms, from SQL text to fetched rows. Warm times are medians of ${runs} interleaved runs.\n`);
}

type Figure = (times: QueryTimes) => number | undefined;

const speedUp: Figure = ({ duckdb, compiled }) => compiled && duckdb / compiled;
const slowDown: Figure = ({ duckdb, interpreted }) => interpreted && interpreted / duckdb;
const planAndCompile: Figure = ({ first }) => first && first.plan + first.compile;

const FIGURES: Readonly<Record<string, Figure>> = {
  DuckDB: ({ duckdb }) => duckdb,
  Compiled: ({ compiled }) => compiled,
  'Speed-up': speedUp,
  Interpreted: ({ interpreted }) => interpreted,
  'Interpreted / DuckDB': slowDown,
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
  remark("Interpreter's worst multiple of DuckDB's time", valuesOf(slowDown), Math.max);
  remark('Median time to plan and compile a new query', valuesOf(planAndCompile), (...values) => median(values));
  console.log();
}

/** Prints the times of bulk writes. */
export function reportWrites(writes: readonly WriteTimes[]): void {
  console.log('### Writes\n');
  printTable(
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

import { geometricMean } from '../../ssb/harness.ts';
import { countThreads, figure, markdownTable } from '../report.ts';
import { median, sum } from '../timing.ts';
import {
  type Figure,
  firstSpeedUp,
  interpreterMultiple,
  overWasm,
  planAndCompile,
  speedUp,
} from '../warm/query-times.ts';
import { gain, summarise } from './figures.ts';
import type { Loading } from './load.ts';
import type { Pass } from './suite.ts';

/** Each query of one suite, with the first runs of its first pass. */
export function queryTable(passes: readonly Pass[]): string {
  const [base] = passes;
  const column = (title: string, { times }: Pass, figureOf: Figure) => ({
    title,
    cell: (name: string) => {
      const query = times.get(name);
      return query && figureOf(query);
    },
  });
  const columns = [
    ...passes.flatMap((pass) => [
      column(`Sinter, ${countThreads(pass.threads)}`, pass, ({ compiled }) => compiled),
      column('DuckDB', pass, ({ duckdb }) => duckdb),
      column('Speed-up', pass, speedUp),
    ]),
    column('First run', base, ({ first }) => first?.total),
    column("DuckDB's first", base, ({ first }) => first?.duckdb),
    column('Interpreter', base, ({ interpreted }) => interpreted),
    column('DuckDB-Wasm', base, ({ wasm }) => wasm),
  ];
  const names = new Set(passes.flatMap(({ times }) => [...times.keys()]));
  return markdownTable(
    ['Query', ...columns.map(({ title }) => title)],
    [...names].map((name) => [name, ...columns.map(({ cell }) => cell(name))]),
  );
}

/** A figure's extreme, and the query that has it. */
function worst(pass: Pass, figureOf: Figure, pick: typeof Math.min): string | undefined {
  const value = summarise(pass, figureOf, (values) => pick(...values));
  const [name] = [...pass.times].find(([, times]) => figureOf(times) === value) ?? [];
  return value === undefined ? undefined : `${figure(value)} (${name})`;
}

/** Warm speed-ups and total times, a row for each suite and number of threads. */
export function warmTable(suites: readonly (readonly Pass[])[]): string {
  const meanGain = (from: Pass, to: Pass, engine: 'compiled' | 'duckdb') => {
    const gains = [...to.times.keys()].flatMap((name) => gain(name, from, to, engine) ?? []);
    return from.threads === 1 && to.threads > 1 ? geometricMean(gains) : undefined;
  };
  const totals = ['Sinter, total', 'DuckDB, total'];
  const gains = ['Over 1 thread', "DuckDB's over 1 thread"];
  return markdownTable(
    ['Workload', 'Threads', 'Speed-up', 'Worst query', ...totals, 'Over DuckDB-Wasm', ...gains],
    suites.flatMap((passes) =>
      passes.map((pass) => [
        pass.title,
        String(pass.threads),
        summarise(pass, speedUp),
        worst(pass, speedUp, Math.min),
        summarise(pass, ({ compiled }) => compiled, sum),
        summarise(pass, ({ duckdb }) => duckdb, sum),
        summarise(pass, overWasm),
        meanGain(passes[0], pass, 'compiled'),
        meanGain(passes[0], pass, 'duckdb'),
      ]),
    ),
  );
}

/** First runs and the interpreter, a row for each suite. Only its first pass meets queries that are new. */
export function firstRunTable(suites: readonly (readonly Pass[])[]): string {
  const interpreter = ["Interpreter's time over DuckDB's", 'Its worst'];
  return markdownTable(
    ['Workload', 'Threads', 'First runs: speed-up', 'Worst query', 'Plan and compile, median', ...interpreter],
    suites.map(([pass]) => [
      pass.title,
      String(pass.threads),
      summarise(pass, firstSpeedUp),
      worst(pass, firstSpeedUp, Math.min),
      summarise(pass, planAndCompile, median),
      summarise(pass, interpreterMultiple),
      worst(pass, interpreterMultiple, Math.max),
    ]),
  );
}

export function loadingTable(loadings: readonly Loading[]): string {
  const sizes = ["Sinter's tables, MB", 'Peak resident, MB'];
  return markdownTable(
    ['Data', 'Threads', 'Sinter, s', 'DuckDB, s', 'Speed-up', 'DuckDB-Wasm on 1 thread, s', ...sizes],
    loadings.map(({ title, threads, sinter, duckdb, wasm, tableBytes, peakResidentBytes }) => [
      title,
      String(threads),
      sinter / 1000,
      duckdb / 1000,
      duckdb / sinter,
      wasm && wasm / 1000,
      tableBytes / 1e6,
      peakResidentBytes && peakResidentBytes / 1e6,
    ]),
  );
}

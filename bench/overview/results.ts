import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { DuckDb } from '../duckdb.ts';
import { Faults } from '../faults.ts';
import { MACHINE } from '../report.ts';
import { speedChart } from './chart.ts';
import { FEW_RUNS, type OverviewOptions } from './data-sets.ts';
import type { Loading } from './load.ts';
import type { Pass } from './suite.ts';
import { firstRunTable, loadingTable, queryTable, warmTable } from './tables.ts';

const CHART_FILE = 'speed-up.svg';

const section = (title: string, ...parts: string[]): string => [`### ${title}`, ...parts].join('\n\n');

/** All that has been measured so far. Each part is printed as it comes. */
export class Results {
  readonly faults = new Faults();
  wasmVersion: string | undefined;
  readonly #suites: (readonly Pass[])[] = [];
  readonly #loadings: Loading[] = [];
  readonly #details: string[] = [];

  constructor(private readonly options: OverviewOptions) {}

  addLoading(loading: Loading): void {
    const shown = this.#loadings.length === 0 ? loading : { ...loading, peakResidentBytes: undefined };
    this.#loadings.push(shown);
    console.log(`${loadingTable([shown])}\n`);
  }

  addSuite(passes: readonly Pass[]): void {
    if (passes.length === 0) return;
    this.#suites.push(passes);
    this.addSection(passes[0].title, queryTable(passes));
    console.log(`${warmTable([passes])}\n`);
  }

  addSection(title: string, ...parts: string[]): void {
    this.#details.push(section(title, ...parts));
    console.log(`${section(title, ...parts)}\n`);
  }

  summary(): string {
    const { runs } = this.options;
    const wasm = this.wasmVersion ? `, DuckDB-Wasm on DuckDB ${this.wasmVersion}` : '';
    return [
      `${MACHINE}, DuckDB ${DuckDb.version}${wasm}.`,
      `Times are in ms, from SQL text to fetched rows, with Sinter in compiled mode. Warm times are medians of ${runs} ` +
        `runs, or at most ${FEW_RUNS} for DuckDB-Wasm, writes and scale 10. A workload's ratios are geometric means.`,
      this.faults.verdict("Every answer equals native DuckDB's."),
      section('Warm queries', warmTable(this.#suites)),
      section('First runs and the interpreter', firstRunTable(this.#suites)),
      section('Loading', loadingTable(this.#loadings)),
    ].join('\n\n');
  }

  /** Writes the tables and the chart, in place of earlier ones. */
  async write(): Promise<void> {
    const { out } = this.options;
    const parts = [`![Speed beside DuckDB](${CHART_FILE})`, this.summary(), ...this.#details];
    await mkdir(out, { recursive: true });
    await writeFile(join(out, 'results.md'), `${parts.join('\n\n')}\n`);
    await writeFile(join(out, CHART_FILE), speedChart(this.#suites));
  }
}

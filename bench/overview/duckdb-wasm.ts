import { createRequire } from 'node:module';
import type * as Blocking from '@duckdb/duckdb-wasm/blocking';
import { type Answer, type AnswerCell, exactCell } from '../../ssb/answer.ts';
import { AS_POSTGRES } from '../duckdb.ts';

const require = createRequire(import.meta.url);

/** DuckDB-Wasm on the calling thread, so that no time goes into messages. It downloads no extension. */
export class DuckDbWasm {
  private constructor(
    private readonly bindings: Blocking.DuckDBBindings,
    private readonly connection: Blocking.DuckDBConnection,
  ) {}

  static async open(): Promise<DuckDbWasm> {
    const { createDuckDB, NODE_RUNTIME, VoidLogger }: typeof Blocking = require('@duckdb/duckdb-wasm/blocking');
    const bundle = (name: string) => ({
      mainModule: require.resolve(`@duckdb/duckdb-wasm/dist/duckdb-${name}.wasm`),
      mainWorker: require.resolve(`@duckdb/duckdb-wasm/dist/duckdb-node-${name}.worker.cjs`),
    });
    const bindings = await createDuckDB({ mvp: bundle('mvp'), eh: bundle('eh') }, new VoidLogger(), NODE_RUNTIME);
    await bindings.instantiate();
    const duckdb = new DuckDbWasm(bindings, bindings.connect());
    await duckdb.exec(
      `SET autoinstall_known_extensions = false; SET autoload_known_extensions = false; ${AS_POSTGRES}`,
    );
    return duckdb;
  }

  get version(): string {
    return this.bindings.getVersion();
  }

  async exec(script: string): Promise<void> {
    this.connection.query(script);
  }

  /** The rows as the driver gives them: what a benchmark times. */
  async rows(sql: string): Promise<unknown[][]> {
    return Array.from(this.connection.query(sql), (row) => row.toArray());
  }

  async answer(sql: string): Promise<Answer> {
    const types = (await this.rows(`DESCRIBE ${sql}`)).map(([, type]) => String(type));
    const rows = await this.rows(`SELECT COLUMNS(*)::VARCHAR FROM (${sql})`);
    return rows.map((row) => row.map((text, column) => (text === null ? null : cellOf(String(text), types[column]))));
  }

  async close(): Promise<void> {
    this.connection.close();
    this.bindings.reset();
  }
}

function cellOf(text: string, type: string): AnswerCell {
  if (type === 'DOUBLE' || type === 'FLOAT') return Number(text);
  if (type === 'BOOLEAN') return text === 'true';
  return /INT$|^INTEGER|^DECIMAL/.test(type) ? exactCell(text) : text;
}

import type { Mode } from '../../../../runtime/index.ts';
import { nodePlatform } from '../../../../runtime/platform/node/host.ts';
import { Instance } from '../../../../runtime/session/instance.ts';
import { Session } from '../../../../runtime/session/session.ts';
import { executeStatement } from '../../../../runtime/statement/executor.ts';
import { mix } from '../../../../storage/hash.ts';
import type { RandomAccessFile } from '../../../../storage/internal/file/random-access.ts';
import { Storage } from '../../../../storage/internal/storage.ts';
import { contentsOf } from '../../tables.ts';

/** A database on any file, whose storage a test can reach. */
export class FileSession extends Session {
  readonly storage: Storage;

  constructor(file?: RandomAccessFile, memoryLimit?: number, mode: Mode = 'interpreted') {
    const storage = new Storage({ memoryLimit }, file);
    super(new Instance(nodePlatform, storage), { mode, threads: 1 });
    this.storage = storage;
  }

  /** Returns the rows of the last statement. */
  async run(script: string): Promise<unknown[][]> {
    let rows: unknown[][] = [];
    for (const parsed of await this.instance.parser.script(script))
      rows = (await executeStatement(this, { parsed, parameters: [], options: {} })).rows();
    return rows;
  }

  /** All schemas, rows and views, as text. */
  dump(): string {
    const catalog = this.snapshot();
    try {
      const tables = catalog.tables().map((table) => [table.name, table.columns, table.keys, contentsOf(table)]);
      const entries = [...tables, ...catalog.views()];
      const text = (entry: unknown) =>
        JSON.stringify(entry, (_, value) => (typeof value === 'bigint' ? `${value}` : value));
      return entries.map(text).sort().join('\n');
    } finally {
      catalog.clear();
    }
  }
}

/** A seeded source of integers below a bound. */
export function randomInts(seed: number): (bound: number) => number {
  let count = 0;
  return (bound) => (mix(seed, count++) >>> 0) % bound;
}

import type { ExplainOptions } from '../../runtime/index.ts';
import { writeDataFile } from '../../runtime/platform/node-write.ts';
import { pointingAtFaults } from '../caret.ts';
import { type DatabaseOptions, withDatabase } from '../database.ts';
import { UsageError } from '../failures.ts';
import { print } from '../output.ts';

interface DumpOptions extends DatabaseOptions, ExplainOptions {
  readonly output?: string;
}

/** `sinter dump`: shows a query at one stage of its compilation, without running it. */
export async function dump(sql: string, options: DumpOptions): Promise<void> {
  const { format, output } = options;
  if (format === 'wasm' && output === undefined && process.stdout.isTTY) {
    throw new UsageError('a wasm module is binary: write it to a file with -o, or use --format wat');
  }
  const stage = await withDatabase(options, (db) => pointingAtFaults(sql, () => db.explain(sql, { format })));
  const data = typeof stage === 'string' ? `${stage.trimEnd()}\n` : stage;
  await (output === undefined ? print(data) : writeDataFile(output, [Buffer.from(data)]));
}

import { listedPipeline } from '../../runtime/api/module-listing.ts';
import type { Database, ExplainOptions } from '../../runtime/index.ts';
import { writeDataFile } from '../../runtime/platform/node/write.ts';
import { pipelinesIn, summaryOf } from '../code-summary.ts';
import { type DatabaseOptions, withDatabase } from '../database.ts';
import { UsageError } from '../failures.ts';
import { pointingAtFaults } from '../terminal/caret.ts';
import { print } from '../terminal/output.ts';

interface DumpOptions extends DatabaseOptions {
  readonly format: Required<ExplainOptions>['format'] | 'summary';
  readonly pipeline?: number;
  readonly output?: string;
}

/** `sinter dump`: shows a query at one stage of its compilation, without running it. */
export async function dump(sql: string, options: DumpOptions): Promise<void> {
  const { format, pipeline, output } = options;
  if (format === 'wasm' && output === undefined && process.stdout.isTTY) {
    throw new UsageError('a wasm module is binary: write it to a file with -o, or use --format wat');
  }
  if (pipeline !== undefined && (format === 'wasm' || format === 'plan')) {
    throw new UsageError('--pipeline needs the format wat, summary or ir');
  }
  const stage = await withDatabase(options, (db) => pointingAtFaults(sql, () => stageOf(db, sql, options)));
  const data = typeof stage === 'string' ? `${stage.trimEnd()}\n` : stage;
  await (output === undefined ? print(data) : writeDataFile(output, [Buffer.from(data)]));
}

async function stageOf(db: Database, sql: string, { format, pipeline }: DumpOptions): Promise<string | Uint8Array> {
  if (pipeline === undefined) return format === 'summary' ? summaryOf(db, sql) : db.explain(sql, { format });
  const pipelines = pipelinesIn(await db.explain(sql, { format: 'ir' }));
  if (pipeline > pipelines.length) {
    throw new UsageError(`there is no pipeline ${pipeline}: the query has ${pipelines.length}`);
  }
  if (format === 'summary') return summaryOf(db, sql, pipeline);
  if (format === 'ir') return pipelines[pipeline - 1].join('\n');
  const { comment, functions } = listedPipeline(await db.explain(sql, { format: 'wat' }), pipeline);
  return comment + [...functions.values()].join('\n');
}

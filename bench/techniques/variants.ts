import { withProgress } from '../../cli/progress.ts';
import type { Database } from '../../runtime/index.ts';
import type { Faults } from '../faults.ts';
import { storedColumns } from '../stored-columns.ts';
import type { Queries } from '../workloads.ts';
import { runTrial, type Trial } from './trial.ts';

/** A suite's trials with one technique switched off, or with none. Queries that failed are absent. */
export interface Variant {
  readonly name: string;
  readonly tableBytes: number;
  readonly trials: Map<string, Trial>;
}

export const PLAIN_INTERMEDIATES = 'Plain intermediates';

const SETTINGS = {
  'All on': undefined,
  'Decoding first': 'operate_on_codes = off',
  'No run execution': 'operate_on_runs = off',
  'No invisible join': 'invisible_join = off',
  'No Bloom filters': 'bloom_filters = off',
  'Neither of the two': 'invisible_join = off; SET bloom_filters = off',
  [PLAIN_INTERMEDIATES]: 'intermediates = plain',
};

/** Tries every variant, of which the first has all techniques on. It leaves the tables plain. */
export async function tryVariants(db: Database, title: string, queries: Queries, runs: number, faults: Faults) {
  const variantOf = (name: string): Variant => ({ name, tableBytes: db.memoryUsage().tableBytes, trials: new Map() });
  const variants = Object.entries(SETTINGS).map(([name, setting]) => ({ ...variantOf(name), setting }));

  // A query's variants run back to back, so that they meet the machine in much the same state.
  const tryEach = async (tried: readonly (Variant & { setting?: string })[]) => {
    for (const [query, sql] of Object.entries(queries)) {
      for (const { name, setting, trials } of tried) {
        const reference = variants[0].trials.get(query);
        const label = `${title}, ${query}, ${name}`;
        const trial = await faults.attempt(label, () => runTrial(db, sql, { runs, setting, reference }));
        if (trial) trials.set(query, trial);
      }
    }
  };

  await withProgress(`Timing ${title}`, () => tryEach(variants));
  const plain = await faults.attempt(`${title}, plain storage`, async () => {
    await withProgress('Storing every column plain', () => storePlain(db));
    return variantOf('Plain storage');
  });
  if (!plain) return variants;
  await withProgress(`Timing ${title} on plain storage`, () => tryEach([plain]));
  return [...variants, plain];
}

async function storePlain(db: Database): Promise<void> {
  for (const { table, name } of await storedColumns(db)) {
    await db.exec(`ALTER TABLE "${table}" ALTER COLUMN "${name}" SET COMPRESSION "plain"`);
  }
}

import { withProgress } from '../../cli/terminal/progress.ts';
import type { Database } from '../../runtime/index.ts';
import { tableNames } from '../catalog.ts';
import type { Faults } from '../faults.ts';
import type { Queries } from '../workloads/workloads.ts';
import { runTrial, type Trial } from './trial.ts';
import { keepPlain } from './writes.ts';

/** A suite's trials with one technique switched off, or with none. Queries that failed are absent. */
export interface Variant {
  readonly name: string;
  readonly tableBytes: number;
  readonly trials: Map<string, Trial>;
}

export const PLAIN_INTERMEDIATES = 'Plain intermediates';

const JOIN_SETTINGS = {
  'All on': undefined,
  'No invisible join': 'invisible_join = off',
  'No Bloom filters': 'bloom_filters = off',
  'Neither of the two': 'invisible_join = off; SET bloom_filters = off',
};

const SETTINGS = {
  ...JOIN_SETTINGS,
  'Decoding first': 'operate_on_codes = off',
  'No run execution': 'operate_on_runs = off',
  [PLAIN_INTERMEDIATES]: 'intermediates = plain',
};

interface Suite {
  readonly title: string;
  readonly queries: Queries;
  readonly runs: number;
  readonly faults: Faults;
  readonly joinsOnly: boolean;
}

/** Tries the variants, of which the first has all techniques on. It may leave the tables plain. */
export async function tryVariants(db: Database, { title, queries, runs, faults, joinsOnly }: Suite) {
  const variantOf = (name: string): Variant => ({ name, tableBytes: db.memoryUsage().tableBytes, trials: new Map() });
  const variants = Object.entries(joinsOnly ? JOIN_SETTINGS : SETTINGS).map(([name, setting]) => ({
    ...variantOf(name),
    setting,
  }));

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
  if (joinsOnly) return variants;
  const plain = await faults.attempt(`${title}, plain storage`, async () => {
    await withProgress('Storing every column plain', () => storePlain(db));
    return variantOf('Plain storage');
  });
  if (!plain) return variants;
  await withProgress(`Timing ${title} on plain storage`, () => tryEach([plain]));
  return [...variants, plain];
}

async function storePlain(db: Database): Promise<void> {
  for (const table of await tableNames(db)) await keepPlain(db, table);
}

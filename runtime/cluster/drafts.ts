import { expected } from '../../ir/errors.ts';
import type { Partitioning } from '../../ir/files.ts';
import type { Relation } from '../../ir/plans/plan.ts';
import type { CopyTo } from '../../ir/statement.ts';
import { distinctNames } from '../../storage/external/interchange/names.ts';
import { copyTo } from '../external/writing/copy-to.ts';
import { HiveLayout } from '../external/writing/hive-layout.ts';
import type { StatementContext } from '../statement/context.ts';

// The executors write a COPY … TO a folder in two phases. Each run of a task drafts its files in a hidden folder of its
// own. Once all tasks have succeeded, the driver moves those of one run of each into place, and removes all others.
//
//     out/.sinter-JOB/RUN/year=2024/data_7.parquet  ─▶  out/year=2024/data_7.parquet

/** What one run of a task has written. */
export interface Drafts {
  /** Its folder, within that of the job. */
  readonly run: string;
  readonly files: readonly string[];
  readonly rows: number;
}

const hiddenFolder = (job: string): string => `.sinter-${job}/`;

const partitioningOf = ({ options }: CopyTo): Partitioning => expected(options.partitioning, 'partitioning');

/** The first phase, for one task. */
export async function writeDrafts(
  statement: CopyTo,
  relation: Relation,
  job: string,
  task: number,
  context: StatementContext,
): Promise<Drafts> {
  const run = `${crypto.randomUUID()}/`;
  const path = `${statement.path.replace(/\/$/, '')}/${hiddenFolder(job)}${run}`;
  const given = partitioningOf(statement);
  const partitioning = { ...given, fileName: given.fileName.replaceAll('{i}', String(task)) };
  const query = context.instance.plans.adopt({ ...relation, names: statement.query.names });
  const rows = await copyTo({ ...statement, query, path, options: { ...statement.options, partitioning } }, context);
  return { run, files: await (await context.files.files.folder(path)).files(), rows };
}

/** Checks the folder, has the first phase run, and does the second. Gives the number of rows. */
export async function publishDrafts(
  statement: CopyTo,
  job: string,
  draft: () => Promise<readonly Drafts[]>,
  { files: access }: StatementContext,
): Promise<number> {
  const { path, query } = statement;
  const folder = await access.files.folder(path);
  const columns = distinctNames(query.names).map((name, at) => ({ name, type: query.columns[at].type }));
  const layout = new HiveLayout(path, partitioningOf(statement), columns);
  const outdated = layout.outdatedAmong(await folder.files(), access.notify);
  let count = 0;
  const moves = async () =>
    (await draft()).flatMap(({ run, files, rows }) => {
      count += rows;
      return files.map((file) => [run + file, file] as const);
    });
  await expected(folder.adopt, 'way to adopt files')(hiddenFolder(job), moves, outdated, access.throwIfCancelled);
  return count;
}

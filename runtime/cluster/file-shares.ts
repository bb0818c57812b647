import { expected, SinterError } from '../../ir/errors.ts';
import { type FileReference, STANDARD_INPUT } from '../../ir/files.ts';
import type { Scan } from '../../ir/plans/plan.ts';
import { nodesOf } from '../../ir/plans/traverse.ts';
import type { PendingGroup } from '../../ir/sources/row-group.ts';
import type { TableSource } from '../../ir/sources/table-source.ts';
import type { Stage } from '../../ir/stages/stage.ts';
import { ExtendedSource } from '../../storage/external/interchange/extended-source.ts';
import type { FileConstants } from '../../storage/external/interchange/file-constants.ts';
import { ParquetTable, type Portion } from '../../storage/external/parquet/scan/table.ts';
import { Table } from '../../storage/internal/table.ts';
import { survivesPruning } from '../execution/row-groups.ts';
import type { RegisteredFiles } from '../external/registered.ts';
import type { StatementContext } from '../statement/context.ts';

/** The row groups of one scan that one task reads. */
export interface FileShare extends Portion {
  readonly reference: FileReference;
  readonly files: readonly { readonly name: string; readonly size: number; readonly modified?: number }[];
  /** The columns from those files' paths. */
  readonly constants: readonly FileConstants[];
}

/** One of Parquet's row groups, which is the least that a task reads. */
interface Split {
  readonly file: number;
  readonly rowGroup: number;
  rows: number;
}

const parquetOf = (table: TableSource): ParquetTable | undefined =>
  [table, table.base].find((each) => each instanceof ParquetTable);

/** Whether another process can open the files of a table too. */
export function isSplittable(table: TableSource, { paths }: FileReference, registered: RegisteredFiles): boolean {
  const isPrivate = (name: string) => name === STANDARD_INPUT || name.startsWith('/dev/fd/') || registered.has(name);
  const names = parquetOf(table)?.files.map(({ source }) => source.name);
  return names !== undefined && ![...paths, ...names].some(isPrivate);
}

/** The row groups of one of a stage's scans that the zone maps leave, to be dealt out to tasks. */
export class FileSplits {
  readonly rows: number;
  readonly #splits: Split[] = [];

  constructor(
    stage: Stage,
    scan: Scan,
    private readonly table: TableSource,
    private readonly reference: FileReference,
  ) {
    const filters = [...nodesOf(stage.plan)].flatMap((node) =>
      node.kind === 'filter' && node.input === scan ? [{ kind: 'condition', condition: node.condition } as const] : [],
    );
    const pushdown = { filters, positions: new Map(scan.columns.map(({ column }, at) => [column, at])) };
    const groups = table.rowGroups(scan.columns.map(({ index }) => ({ index, coded: false }))) as PendingGroup[];
    for (const { file = 0, rowGroup = 0, rows } of groups.filter((group) => survivesPruning(group, pushdown))) {
      const last = this.#splits.at(-1);
      if (last?.file === file && last.rowGroup === rowGroup) last.rows += rows;
      else this.#splits.push({ file, rowGroup, rows });
    }
    this.rows = this.#splits.reduce((sum, { rows }) => sum + rows, 0);
  }

  get count(): number {
    return this.#splits.length;
  }

  /** Each task gets about equally many rows, and neighbouring ones, so that the tasks' order is the files'. */
  shares(tasks: number): FileShare[] {
    const dealt = Array.from({ length: tasks }, () => new Map<number, number[]>());
    let before = 0;
    for (const { file, rowGroup, rows } of this.#splits) {
      const share = dealt[Math.floor(((before + rows / 2) / this.rows) * tasks)];
      share.set(file, [...(share.get(file) ?? []), rowGroup]);
      before += rows;
    }
    const { table, reference } = this;
    const { columns, files } = expected(parquetOf(table), 'Parquet table');
    const constants = table instanceof ExtendedSource ? table.constants : [];
    return dealt.map((share) => {
      const places = [...share.keys()];
      return {
        reference,
        columns,
        files: places.map((at) => files[at].source).map(({ name, size, modified }) => ({ name, size, modified })),
        rowGroups: [...share.values()],
        constants: constants.map((column) => ({ ...column, values: places.map((at) => column.values[at]) })),
      };
    });
  }
}

/** A task's share as a table, which has the columns of the whole. Only its own files are opened. */
export async function openShare(share: FileShare, { files: access, instance }: StatementContext): Promise<TableSource> {
  const { reference, columns, rowGroups, constants } = share;
  const name = reference.patterns.join(', ');
  if (share.files.length === 0) {
    const all = [...columns, ...constants].map(({ name, type }) => ({ name, type, notNull: false }));
    return Table.empty(instance.memory, { name, columns: all, keys: [] });
  }
  const found = await access.find({ ...reference, selection: undefined });
  const places = new Map(found.map(({ name }, at) => [name, at]));
  const files = share.files.map(({ name, size, modified }) => {
    const at = places.get(name) ?? -1;
    if (found[at]?.size === size && found[at].modified === modified) return at;
    throw new SinterError('IO_ERROR', `cannot read "${name}": an executor does not see the file that the driver saw`);
  });
  const opened = await access.open({ ...reference, selection: { files } });
  const parquet = expected(opened.format === 'typed' ? opened.parquet : undefined, 'Parquet files');
  const { table } = await access.parquetCache.tableOf(name, parquet, { columns, rowGroups });
  return constants.length > 0 ? new ExtendedSource(table, constants, undefined, instance.memory) : table;
}

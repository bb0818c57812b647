import { foldName, indexOfName } from '../../../ir/catalog.ts';
import { SinterError } from '../../../ir/errors.ts';
import type { FileColumn } from '../../../ir/files.ts';
import type { DefaultValue } from '../../../ir/statement.ts';
import { loadBatches } from '../../internal/loading/load.ts';
import type { LoadThreads } from '../../internal/loading/row-group-task.ts';
import type { InputBatch } from '../../internal/segments/indexed-vector.ts';
import type { Table } from '../../internal/table.ts';
import { type Notify, placed } from '../files/faults.ts';
import type { BatchSource } from './batches.ts';
import { converted, widerType } from './convert.ts';
import { checkedVector } from './decoding.ts';

/** Which of the sources' values a table takes. */
export interface AppendedValues {
  /** For each of the table's columns, the position of the source's column that fills it, or -1. */
  positionsIn(source: BatchSource): readonly number[];
  /** For each of the table's columns, its value if none fills it. */
  readonly defaults?: readonly DefaultValue[];
  readonly threads: LoadThreads;
}

/** The table with the rows of some sources. Each row group is compressed as soon as it is full. */
export async function appendSources(
  table: Table,
  sources: readonly BatchSource[],
  intake: AppendedValues,
): Promise<Table> {
  const appended = await sources.at(0)?.appendAll?.(table, sources, intake);
  if (appended) return appended;
  const rowCount = sources.reduce((sum, source) => sum + source.rowCount, 0);
  async function* batches() {
    intake.threads.expect(8 * table.columns.length * rowCount);
    for (const source of sources) yield* fitted(table.columns, source, intake);
  }
  return loadBatches(table, batches(), intake.threads, rowCount);
}

/** A source's rows with the given columns, in their types. */
async function* fitted(
  columns: readonly FileColumn[],
  source: BatchSource,
  intake: AppendedValues,
): AsyncIterable<InputBatch> {
  const positions = intake.positionsIn(source);
  const read = positions.filter((position) => position >= 0);
  for await (const { count, vectors } of source.batches(read, () => intake.threads.pause())) {
    let next = 0;
    const fit = ({ name, type }: FileColumn, i: number) => {
      try {
        if (positions[i] >= 0) return converted(vectors[next++], type);
        const value = intake.defaults?.[i] ?? null;
        return checkedVector(type, count, typeof value === 'function' ? value : () => value);
      } catch (error) {
        throw placed(`${source.name}, column "${name}"`, error);
      }
    };
    yield { count, vectors: columns.map(fit) };
  }
}

/** The notice for a file that lacks one of its table's columns. */
export const missingColumn = (file: string, column: string): string =>
  `${file} has no column "${column}", so it is NULL there`;

/** For each of some columns, the position of the source's that has its name, or else -1, with that notice. */
export const positionsByName = (columns: readonly FileColumn[], source: BatchSource, notify: Notify): number[] =>
  columns.map(({ name }) => {
    const position = indexOfName(source.columns, name);
    if (position < 0) notify(missingColumn(source.name, name));
    return position;
  });

/** The columns that any of the sources has, matched by name. */
export function unionOfColumns(sources: readonly Pick<BatchSource, 'columns'>[]): FileColumn[] {
  const union = new Map<string, FileColumn>();
  for (const column of sources.flatMap(({ columns }) => columns)) {
    const known = union.get(foldName(column.name)) ?? column;
    const typed = known.isUntyped ? column : column.isUntyped ? known : { type: widerType(known.type, column.type) };
    union.set(foldName(known.name), { ...typed, name: known.name });
  }
  return Array.from(union.values(), ({ name, type }) => ({ name, type }));
}

/**
 * For each of some columns, the position of the source's column that fills it, or -1. They match by name if all the
 * names of either side are found in the other. Otherwise they match by position, if no name contradicts that.
 */
export function matchColumns(columns: readonly FileColumn[], source: BatchSource): number[] {
  const positions = columns.map(({ name }) => indexOfName(source.columns, name));
  const found = positions.filter((position) => position >= 0).length;
  if (found === columns.length || found === source.columns.length) return positions;
  const isInPlace = positions.every((position, i) => position < 0 || position === i);
  if (isInPlace && columns.length === source.columns.length) return [...columns.keys()];
  const list = (some: readonly FileColumn[]) => some.map(({ name }) => name).join(', ');
  const message = `${source.name} has the columns (${list(source.columns)}), which do not match (${list(columns)})`;
  throw new SinterError('UNDEFINED_COLUMN', message);
}

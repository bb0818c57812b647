import { invalidArgument } from '../../../ir/errors.ts';
import { type LibraryTable, librarySource } from '../../../storage/external/arrow/library-tables.ts';
import { sourceOf } from '../../../storage/external/files/byte-source.ts';
import { DecompressionBudget } from '../../../storage/external/files/decompression-budget.ts';
import { type Notify, placed } from '../../../storage/external/files/faults.ts';
import { type BatchSource, sourceOfVectors } from '../../../storage/external/interchange/batches.ts';
import { vectorOfValues } from './values.ts';

/** What `Database.insert` takes: an object for each row, an array for each column, or Arrow as a table or as bytes. */
export type InsertData =
  | Iterable<object>
  | Readonly<Record<string, ArrayLike<unknown>>>
  | { readonly schema: object; readonly numRows: number }
  | Uint8Array
  | ArrayBuffer;

const NAME = 'the data';

export const isArrowTable = (data: object): data is LibraryTable =>
  'getChildAt' in data && typeof data.getChildAt === 'function';

/** Gives the rows of some data. */
export type DataOpener = (notify: Notify, memoryLimit: number) => Promise<BatchSource> | BatchSource;

/** The caller may change its data once the call has returned, so all but an Arrow table is copied at once. */
export function sourceOfData(data: InsertData): DataOpener {
  if (typeof data !== 'object' || data === null) throw invalidArgument('the data must be objects, columns or Arrow');
  if (data instanceof Uint8Array || data instanceof ArrayBuffer) {
    const bytes = sourceOf(NAME, new Uint8Array(data instanceof ArrayBuffer ? data.slice(0) : data));
    return async (notify, memoryLimit) =>
      (await import('../../../storage/external/arrow/read.ts')).openArrow(
        bytes,
        notify,
        DecompressionBudget.of([bytes], memoryLimit),
      );
  }
  if (isArrowTable(data)) return (notify) => librarySource(NAME, data, notify);
  const source = sourceOfColumns(Symbol.iterator in data ? transposed([...data]) : Object.entries(data));
  return () => source;
}

function transposed(rows: readonly unknown[]): [string, unknown[]][] {
  const columns = new Map<string, unknown[]>();
  // The keys of the row before, and their columns. Most rows repeat them.
  const [usualNames, usualColumns]: [string[], unknown[][]] = [[], []];
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    if (typeof row !== 'object' || row === null || Symbol.iterator in row)
      throw invalidArgument(`row ${i} is not an object`);
    let place = 0;
    for (const name in row) {
      if (!Object.hasOwn(row, name)) continue;
      if (name !== usualNames[place]) {
        usualNames[place] = name;
        usualColumns[place] = columns.get(name) ?? new Array(rows.length);
        columns.set(name, usualColumns[place]);
      }
      usualColumns[place++][i] = (row as Record<string, unknown>)[name];
    }
  }
  if (rows.length > 0 && columns.size === 0) throw invalidArgument('the rows have no keys');
  return [...columns];
}

const isColumn = (values: unknown): values is ArrayLike<unknown> =>
  Array.isArray(values) || (ArrayBuffer.isView(values) && 'length' in values);

function sourceOfColumns(entries: readonly (readonly [string, unknown])[]): BatchSource {
  const vectors = entries.map(([name, values]) => {
    try {
      if (!isColumn(values)) throw invalidArgument('it is not an array; put a single row in an array');
      return vectorOfValues(values);
    } catch (error) {
      throw placed(`column "${name}"`, error);
    }
  });
  if (vectors.some(({ values }) => values.length !== vectors[0].values.length))
    throw invalidArgument('the columns differ in length');
  const names = entries.map(([name]) => name);
  return sourceOfVectors(NAME, names, vectors);
}

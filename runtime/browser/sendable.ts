import * as flechette from '@uwdata/flechette';
import { librarySource } from '../../storage/external/arrow/library-tables.ts';
import { ArrowWriter } from '../../storage/external/arrow/write.ts';
import type { Notify } from '../../storage/external/files/faults.ts';
import { type InsertData, isArrowTable } from '../external/insert/data.ts';

/** The data of an insert in a form that survives copying, which an Arrow table and an iterator would not. */
export function sendable(data: InsertData, notify: Notify): InsertData {
  if (typeof data !== 'object' || data === null || data instanceof Uint8Array) return data;
  if (!isArrowTable(data)) return Symbol.iterator in data ? [...data] : data;
  const source = librarySource('the data', data, notify);
  const writer = new ArrowWriter(flechette, source.columns);
  for (const rows of source.batches([...source.columns.keys()])) writer.add(rows);
  return writer.finish('stream');
}

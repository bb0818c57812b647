import { indexOfName } from '../../../ir/catalog.ts';
import type { ReadOptions } from '../../../ir/files.ts';
import { VARCHAR } from '../../../ir/types.ts';
import type { ByteSource } from '../files/byte-source.ts';
import type { DecompressionBudget } from '../files/decompression-budget.ts';
import { damaged, invalidFile, type Notify } from '../files/faults.ts';
import { formatSignedBy } from '../files/signatures.ts';
import { type BatchSource, sourceOfVectors } from '../interchange/batches.ts';
import { checkTypedNames } from '../text/load.ts';
import { addressOf } from './addresses.ts';
import { CellTyping } from './cells.ts';
import { CellColumn } from './columns.ts';
import { findRegion } from './region.ts';
import { sheetIn } from './workbook.ts';

/** Reads one sheet of a workbook, which is held whole in memory. */
export async function openWorkbook(
  source: ByteSource,
  notify: Notify,
  allowance: DecompressionBudget,
  options: ReadOptions,
): Promise<BatchSource> {
  const { name: file } = source;
  const archive = await source.read(0, source.size);
  if (formatSignedBy(archive, file) !== 'xlsx') throw invalidFile(file, 'the file is no .xlsx workbook');
  const sheet = await sheetIn(archive, options.sheet, file, notify, allowance).catch((error) => {
    throw damaged(file, 'xlsx', error);
  });
  const typing = new CellTyping(sheet);
  const { names, left, rows } = findRegion(sheet, typing, options, file, notify);
  const { types = [], nullTexts = [] } = options;
  checkTypedNames({ options, columns: names.map((name) => ({ name, type: VARCHAR })) }, file);
  const vectors = names.map((name, i) => {
    const written = rows.map((row) => sheet.rows[row][left + i] ?? null);
    const cells = written.map((cell) => (nullTexts.some((text) => text === String(cell)) ? null : cell));
    const column = new CellColumn({ file, typing, options, notify }, name, cells, (row) =>
      addressOf(rows[row], left + i),
    );
    const declared = types[types[0]?.name === '' ? i : indexOfName(types, name)];
    return declared ? column.declared(declared.type) : column.guessed();
  });
  return sourceOfVectors(file, names, vectors);
}

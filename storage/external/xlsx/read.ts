import { indexOfName } from '../../../ir/catalog.ts';
import { SinterError } from '../../../ir/errors.ts';
import type { ReadOptions } from '../../../ir/files.ts';
import { parseScalar, type Scalar } from '../../../ir/scalar.ts';
import { excerpt } from '../../../ir/types/invalid.ts';
import { familyOf, type SqlType, VARCHAR } from '../../../ir/types.ts';
import type { Vector } from '../../vectors/vector.ts';
import { type BatchSource, inBatchesOf, SOURCE_BATCH_ROWS } from '../interchange/batches.ts';
import { checkedVector, placed } from '../interchange/decoding.ts';
import type { DecompressionBudget } from '../interchange/decompression-budget.ts';
import { formatSignedBy } from '../interchange/signatures.ts';
import { type ByteSource, damaged, invalidFile, type Notify } from '../interchange/source.ts';
import { settleAmbiguities } from '../text/ambiguities.ts';
import { checkTypedNames } from '../text/load.ts';
import { declaredReadings } from '../text/readings.ts';
import { TypeInference } from '../text/type-inference.ts';
import { addressOf } from './addresses.ts';
import { CellTyping } from './cells.ts';
import { findRegion } from './region.ts';
import { type Cell, sheetIn } from './workbook.ts';

/** One column of a sheet's table. */
interface CellColumn {
  readonly file: string;
  readonly name: string;
  readonly cells: readonly Cell[];
  addressAt(row: number): string;
}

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
    const column = {
      file,
      name,
      cells: written.map((cell) => (nullTexts.some((text) => text === String(cell)) ? null : cell)),
      addressAt: (row: number) => addressOf(rows[row], left + i),
    };
    const declared = types[types[0]?.name === '' ? i : indexOfName(types, name)]?.type;
    if (declared) return declaredVector(column, declared, typing, options, notify);
    const type = options.allText ? VARCHAR : typing.typeOf(column.cells);
    if (type === VARCHAR && !options.allText) tellOfMixture(column, typing, notify);
    return checkedVector(type, rows.length, (row) => {
      const cell = column.cells[row];
      return cell === null ? null : typing.valueOf(cell, type);
    });
  });
  const count = rows.length;
  return {
    name: file,
    columns: names.map((name, i) => ({ name, type: vectors[i].type })),
    rowCount: count,
    batches: (positions) => inBatchesOf(SOURCE_BATCH_ROWS, [{ count, vectors: positions.map((at) => vectors[at]) }]),
  };
}

/** A stray word among numbers makes all of them text. */
function tellOfMixture({ file, name, cells, addressAt }: CellColumn, typing: CellTyping, notify: Notify): void {
  const typed = cells.filter((cell) => cell !== null && typeof cell !== 'string');
  const row = cells.findIndex((cell) => cell !== null && typeof cell !== typeof typed[0]);
  const stray = cells[row];
  if (2 * typed.length < cells.filter((cell) => cell !== null).length || !stray) return;
  const advice = 'the options nullstr and types say what is meant';
  notify(
    `${file}: column "${name}" is text because of ${excerpt(typing.textOf(stray))} in ${addressAt(row)}; ${advice}`,
  );
}

/** Each cell is converted as its text would be in CSV. Under `ignore_errors`, one that fails is NULL, as in DuckDB. */
function declaredVector(
  { file, name, cells, addressAt }: CellColumn,
  type: SqlType,
  typing: CellTyping,
  options: ReadOptions,
  notify: Notify,
): Vector {
  const guess = new TypeInference(declaredReadings(type, options), type);
  const failed: string[] = [];
  const valueAt = (row: number): Scalar => {
    const cell = cells[row];
    if (cell === null || (familyOf(type) !== 'text' && String(cell).trim() === '')) return null;
    try {
      return typeof cell === 'string' ? guess.read(cell) : parseScalar(type, typing.textOf(cell));
    } catch (error) {
      if (!(options.ignoreErrors && error instanceof SinterError))
        throw placed(`${file}, cell ${addressAt(row)} (${name})`, error);
      failed.push(addressAt(row));
      return null;
    }
  };
  // The first round shows how the texts are spelled.
  for (const row of cells.keys()) valueAt(row);
  settleAmbiguities([{ name, guess }], { name: file, delimiter: undefined, notify });
  failed.length = 0;
  const vector = checkedVector(type, cells.length, valueAt);
  const more = failed.length > 1 ? ` and ${failed.length - 1} more` : '';
  if (failed.length > 0) notify(`${file}: ignore_errors put NULL for ${failed[0]}${more} of column "${name}"`);
  return vector;
}

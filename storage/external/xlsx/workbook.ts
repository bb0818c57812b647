import { strToU8, unzipSync, zipSync } from 'fflate';
import { readSheet } from 'read-excel-file/universal';
import { invalidArgument, SinterError } from '../../../ir/errors.ts';
import { excerpt } from '../../../ir/types/invalid.ts';
import type { DecompressionBudget } from '../files/decompression-budget.ts';
import { invalidFile, type Notify } from '../files/faults.ts';
import { checkedText } from '../interchange/decoding.ts';
import { unescapedXml } from '../interchange/xml.ts';
import { addressOf } from './addresses.ts';
import { attributeOf, durationStylesIn, plainXml, surveySheet, tagsIn } from './markup.ts';

/** A number whose format shows a date or a time comes as a `Date`. */
export type Cell = string | number | bigint | boolean | Date | null;

/** The cells of a sheet from A1 on, and what is needed to understand its dates. */
export interface Sheet {
  readonly rows: readonly (readonly Cell[])[];
  /** The day from which the workbook counts. */
  readonly dayZero: '1899-12-30' | '1904-01-01';
  /** The cells whose formats count hours beyond a day, as `[h]:mm` does. They are stored like dates. */
  readonly durations: ReadonlySet<Cell>;
}

const [BOOK, RELATIONS] = ['xl/workbook.xml', 'xl/_rels/workbook.xml.rels'];

/** The size of a slot in a row's array. */
const CELL_BYTES = 8;

/** The library would unpack every sheet, without a bound. So it gets an archive of only the parts that it needs. */
const archiveOf = (parts: Readonly<Record<string, string>>): Uint8Array =>
  zipSync(Object.fromEntries(Object.entries(parts).map(([path, xml]) => [path, strToU8(xml)])), { level: 0 });

/** Excel keeps 15 digits, but other programs write long integers whole. */
function parseNumber(text: string): number | bigint {
  if (Number.isNaN(Number(text)) && text !== 'NaN') throw new Error(`${excerpt(text)} is no number`);
  return /^-?\d{16,38}$/.test(text) ? BigInt(text) : Number(text);
}

/** Excel shows such a cell as `####`. The library has lost its number. */
function refuseWildDates(rows: Sheet['rows'], file: string): void {
  for (const [row, cells] of rows.entries()) {
    const column = cells.findIndex((cell) => cell instanceof Date && !isYear(cell.getUTCFullYear()));
    if (column < 0) continue;
    const reason = 'it is formatted as a date, but its number is out of range for one';
    throw new SinterError('OUT_OF_RANGE', `${file}, cell ${addressOf(row, column)}: ${reason}`);
  }
}

const isYear = (year: number): boolean => year >= 1 && year <= 9999;

/** Reads the sheet with a name or a number, or else the first. */
export async function sheetIn(
  archive: Uint8Array,
  wanted: string | undefined,
  file: string,
  notify: Notify,
  allowance: DecompressionBudget,
): Promise<Sheet> {
  const partAt = (path: string): string | undefined => {
    const filter = ({ name, originalSize }: { name: string; originalSize: number }): boolean => {
      const isWanted = name.replaceAll('\\', '/').toLowerCase() === path.toLowerCase();
      if (isWanted) allowance.take(originalSize, `${file}: unpacking ${path}`);
      return isWanted;
    };
    const [bytes] = Object.values(unzipSync(archive, { filter }));
    return bytes && checkedText(bytes).replace(/^\ufeff/, '');
  };
  const book = partAt(BOOK)?.replace(/date1904\s*=\s*["'](true|1)["']/, 'date1904="1"');
  if (!book) throw invalidFile(file, 'the file is a ZIP archive, but no .xlsx workbook; unpack it, or save it as one');
  const relations = partAt(RELATIONS) ?? '';
  const targets = tagsIn(relations, 'Relationship').map((tag) => ({
    id: attributeOf(tag, 'Id'),
    kind: attributeOf(tag, 'Type')?.split('/').at(-1),
    path: (attributeOf(tag, 'Target') ?? '').replace(/^\/?/, (root) => (root ? '' : 'xl/')),
  }));
  const pathOf = (kind: string, id?: string) =>
    targets.find((target) => target.kind === kind && (id ?? target.id) === target.id)?.path;

  const sheets = tagsIn(book, 'sheet').flatMap((tag, i) => {
    const path = pathOf('worksheet', attributeOf(tag, 'id') ?? '');
    return path ? { name: unescapedXml(attributeOf(tag, 'name') ?? ''), path, number: i + 1 } : [];
  });
  const { name, path, number } = chosenSheet(sheets, wanted, file, notify);

  const dayZero = book.includes('date1904="1"') ? '1904-01-01' : '1899-12-30';
  const [strings, styles] = ['sharedStrings', 'styles'].map((kind) => pathOf(kind) ?? `xl/${kind}.xml`);
  const shared = Object.fromEntries([strings, styles].map((each) => [each, plainXml(partAt(each) ?? '<none/>')]));
  const { xml, area, failed, uncomputed, durations } = surveySheet(
    partAt(path) ?? '',
    dayZero,
    durationStylesIn(shared[styles]),
  );
  if (!/<\/(\w+:)?worksheet>\s*$/.test(xml.slice(-100))) throw invalidFile(file, `the sheet "${name}" is cut short`);
  allowance.take(CELL_BYTES * area, `${file}: the cells of the sheet "${name}"`);
  const tell = ([first, ...others]: readonly string[], what: string) =>
    first &&
    notify(`${file}: ${what} was taken for NULL in ${first}${others.length ? ` and ${others.length} more` : ''}`);
  tell(failed, 'an error such as #N/A');
  tell(uncomputed, 'a formula that was saved without its result');

  const parts = { [BOOK]: book, [RELATIONS]: relations, [path]: xml, ...shared };
  const rows = await readSheet(archiveOf(parts), number, { trim: false, parseNumber });
  refuseWildDates(rows, file);
  return {
    rows,
    dayZero,
    durations: new Set(durations.map(([row, column]) => rows[row]?.[column])),
  };
}

function chosenSheet<T extends { readonly name: string }>(
  sheets: readonly T[],
  wanted: string | undefined,
  file: string,
  notify: Notify,
): T {
  const names = sheets.map(({ name }) => `"${name}"`).join(', ');
  if (sheets.length === 0) throw invalidFile(file, 'the workbook has no sheet of cells');
  if (wanted === undefined && sheets.length > 1)
    notify(`${file}: the first of the sheets ${names} was read; the option sheet names another`);
  const sheet =
    sheets.find(({ name }) => name.toLowerCase() === wanted?.toLowerCase()) ?? sheets[Number(wanted ?? 1) - 1];
  if (sheet) return sheet;
  throw invalidArgument(`${file} has no sheet "${wanted}", only ${names}`);
}

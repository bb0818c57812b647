import type { SampleRow } from './sample.ts';

/** Where the table lies among the rows of a sample. */
export interface TableShape {
  /** The index of its first row. Those before it are titles. */
  readonly start: number;
  readonly width: number;
  /** How many rows have that width. */
  readonly fitting: number;
  /** The first column has no name in the header, as R writes the names of rows. */
  readonly hasRowNames: boolean;
}

/** Titles above a header take a few lines. Further down, a short row is more likely to be data. */
const MAX_TITLES = 50;

/** Whether a cell looks like a number, a date or a truth value, which a name seldom does. */
export const looksLikeValue = (cell: string): boolean =>
  /^(?:[-+\u2212]?[.,]?\d[-+\d.,:/'’\s]*(?:e[-+]?\d+|t[\d:.]+(?:z|[-+][\d:]+)?| ?[ap]m)?|true|false)$/i.test(cell);

/** Whether a value is a day, a time or a range, and so may head a column of numbers. */
const isPeriod = (cell: string): boolean => /^\d+(?:[-/:]\d|\.\d\d?\.\d\d|\+$)/.test(cell);

/** The fields up to the last that holds something. */
export const usedWidth = ({ cells }: SampleRow): number => cells.findLastIndex((cell) => cell !== '') + 1;

/** Whether a row has so many fields, and then only spare delimiters. */
export const hasWidth = (row: SampleRow, width: number): boolean =>
  row.cells.length >= width && usedWidth(row) <= width;

const isComment = ({ cells }: SampleRow): boolean => cells[0].startsWith('#');

/** Whether some column has a name above values that are not text, or a day above numbers. */
export function hasNameAboveValues([first, ...rest]: readonly SampleRow[]): boolean {
  return first.cells.some((name, field) => {
    const below = rest.map(({ cells }) => cells[field]).filter(Boolean);
    const isName = looksLikeValue(name) ? isPeriod(name) && !below.some(isPeriod) : name !== '';
    return isName && 2 * below.filter(looksLikeValue).length > below.length;
  });
}

/** The width that most rows have. Spare delimiters and comments have a say only where nothing else has. */
export function commonestWidth(all: readonly SampleRow[]): number {
  const rows = all.every(isComment) ? all : all.filter((row) => !isComment(row));
  const widths = rows.map((row) => [usedWidth(row), row.cells.length]);
  const tallies = Array.from(new Set(widths.map(([, length]) => length)), (width) => ({
    width,
    fitting: widths.filter(([used, length]) => used <= width && width <= length).length,
    exact: widths.filter(([, length]) => length === width).length,
  }));
  return tallies.sort((a, b) => b.fitting - a.fitting || b.exact - a.exact || b.width - a.width)[0]?.width ?? 1;
}

/**
 * The rows before a table are titles only on good evidence, because a row that is skipped is lost: they are narrower
 * or fill only their first cells, and what follows them is a header that stands out.
 */
function countTitles(rows: readonly SampleRow[], width: number): number {
  const isTitle = (row: SampleRow) =>
    row.cells.length < width || (isComment(row) && row.cells.length !== width) || usedWidth(row) <= 1;
  const last = rows.slice(0, MAX_TITLES + rows.filter(isComment).length).findIndex((row) => !isTitle(row));
  if (last <= 0) return 0;
  const [header, ...body] = rows.slice(last);
  const above = rows[last - 1];
  if (rows.slice(0, last).every((row) => usedWidth(row) === 0)) return last;
  const isSetOff = header.line > above.line + 1 || usedWidth(above) === 0 || isComment(above);
  const isNames = !header.cells.some(looksLikeValue);
  if (body.length > 0 && hasNameAboveValues([header, ...body])) return last;
  return (isSetOff && (isNames || width > 2)) || (isNames && width > 2 && body.length > 0) ? last : 0;
}

/** Above a report's table may stand pairs such as `Account,1234`, which a spreadsheet fills up to the table's width. */
function countCaptions(rows: readonly SampleRow[]): number {
  const last = rows.slice(0, MAX_TITLES).findIndex((row) => usedWidth(row) > 2);
  if (last <= 0) return 0;
  const names = rows[last].cells.slice(0, usedWidth(rows[last]));
  const isSetOff = rows[last].line > rows[last - 1].line + 1 || usedWidth(rows[last - 1]) === 0;
  const gaps = names.filter((cell) => cell === '').length;
  const isNames = !names.some(looksLikeValue) && (gaps === 0 || (isSetOff && 2 * gaps < names.length));
  return isNames && hasNameAboveValues(rows.slice(last)) ? last : 0;
}

/** Between commas, a field too many in each row may as well be a decimal comma, so there the header must be quoted. */
function headsRowNames([header, ...body]: readonly SampleRow[], delimiter: string): boolean {
  const { cells, startsQuoted, line } = header;
  const labels = new Set(body.map((row) => row.cells[0]));
  if (body[0]?.line !== line + 1 || isComment(header) || labels.size < body.length || labels.has('')) return false;
  if (cells.includes('') || body.some((row) => row.cells.length !== cells.length + 1)) return false;
  if (body.every((row) => row.cells.at(-1) === '')) return false;
  const hasValues = body[0].cells.some(looksLikeValue);
  if (startsQuoted && body[0].startsQuoted) return hasValues || (cells.length > 1 && !hasNameAboveValues(body));
  const isCounted = body.every((row, i) => row.cells[0] === String(i + 1));
  const isNames = !cells.some(looksLikeValue) && (cells.length > 1 || isCounted);
  return delimiter !== ',' && body.length > 1 && isNames && hasValues;
}

/** The shape of the table in some rows. With `mayHaveTitles` off, it starts at the first. */
export function shapeOf(rows: readonly SampleRow[], delimiter: string, mayHaveTitles: boolean): TableShape {
  const commonest = commonestWidth(rows);
  const titles = mayHaveTitles && commonest > 1 ? Math.max(countTitles(rows, commonest), countCaptions(rows)) : 0;
  const header = mayHaveTitles ? rows.findIndex((row) => !isComment(row)) : 0;
  if (rows[header] && headsRowNames(rows.slice(header), delimiter))
    return { start: header, width: rows[header].cells.length + 1, fitting: rows.length - header, hasRowNames: true };
  const first = rows.at(titles);
  const width = !first || first.isBroken || hasWidth(first, commonest) ? commonest : first.cells.length;
  const fitting = rows
    .slice(titles)
    .reduce((sum, row) => sum + (hasWidth(row, width) ? (row.isBroken ? 0.5 : 1) : 0), 0);
  return { start: titles, width, fitting, hasRowNames: false };
}

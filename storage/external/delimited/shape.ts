import type { SampleRow } from './sample.ts';

/** Where the table lies among the rows of a sample. */
export interface TableShape {
  /** The index of its first row. Those before it are titles. */
  readonly start: number;
  readonly width: number;
  /** How many rows have that width. */
  readonly fitting: number;
}

/** Titles above a header take a few lines. Further down, a short row is more likely to be data. */
const MAX_TITLES = 50;

/** Whether a cell looks like a number, a date or a truth value, which a name seldom does. */
export const looksLikeValue = (cell: string): boolean =>
  /^(?:[-+\u2212]?[.,]?\d[-+\d.,:/'’\s]*(?:e[-+]?\d+|t[\d:.]+(?:z|[-+][\d:]+)?| ?[ap]m)?|true|false)$/i.test(cell);

const filledCount = ({ cells }: SampleRow): number => cells.filter((cell) => cell !== '').length;

/** Whether some column has a name above values that are not text. */
export function hasNameAboveValues([first, ...rest]: readonly SampleRow[]): boolean {
  return first.cells.some((name, field) => {
    const below = rest.map(({ cells }) => cells[field]).filter(Boolean);
    return name !== '' && !looksLikeValue(name) && 2 * below.filter(looksLikeValue).length > below.length;
  });
}

function commonestWidth(rows: readonly SampleRow[]): number {
  const counts = new Map<number, number>();
  for (const { cells, isBroken } of rows) if (!isBroken) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0]?.[0] ?? 1;
}

/**
 * The rows before a table are titles only on good evidence, because a row that is skipped is lost: they are narrower
 * or fill only their first cells, and what follows them is a header that stands out.
 */
function countTitles(rows: readonly SampleRow[], width: number): number {
  const isTitle = (row: SampleRow) =>
    row.cells.length < width - 1 ||
    (row.cells[0].startsWith('#') && row.cells.length !== width) ||
    row.cells.slice(1).every((cell) => cell === '');
  const last = rows.slice(0, MAX_TITLES).findIndex((row) => row.cells.length >= width && !isTitle(row));
  if (last <= 0) return 0;
  const [header, ...body] = rows.slice(last);
  const above = rows[last - 1];
  if (rows.slice(0, last).every((row) => !row.isBroken && filledCount(row) === 0)) return last;
  const isSetOff = header.line > above.line + 1 || filledCount(above) === 0 || above.cells[0]?.startsWith('#');
  const isNames = !header.cells.some(looksLikeValue);
  if (body.length > 0 && hasNameAboveValues([header, ...body])) return last;
  return (isSetOff && (isNames || width > 2)) || (isNames && width > 2 && body.length > 0) ? last : 0;
}

/** The shape of the table in some rows. With `mayHaveTitles` off, it starts at the first. */
export function shapeOf(rows: readonly SampleRow[], mayHaveTitles: boolean): TableShape {
  const commonest = commonestWidth(rows);
  const start = mayHaveTitles && commonest > 1 ? countTitles(rows, commonest) : 0;
  const width = rows[start]?.cells.length || commonest;
  const fits = ({ cells }: SampleRow) => cells.length === width || (cells.length === width + 1 && !cells[width]);
  return { start, width, fitting: rows.slice(start).filter(fits).length };
}

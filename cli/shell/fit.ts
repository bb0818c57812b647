import stringWidth from 'string-width';
import type { PrintedCell, TextColumn } from '../formats/aligned.ts';

/** Stands for rows or columns that are left out. */
export const ELLIPSIS: PrintedCell = { text: '…', style: 'faint' };

/** Columns are left out sooner than text is cut shorter than this. */
const NARROWEST_TEXT = 20;

/** A bar and two spaces. */
const MARGIN = 3;

const tableWidth = (widths: readonly number[]): number => widths.reduce((sum, width) => sum + width + MARGIN, 1);

/** A number that is cut would read as another number. */
const cappedWidth = ({ width, isNumeric }: TextColumn, cap: number): number =>
  isNumeric ? width : Math.min(width, cap);

/** Narrows a table by cutting its longest texts, and if that is not enough, by leaving out its middle columns. */
export function fitColumns(all: readonly TextColumn[], room: number): { columns: TextColumn[]; shown: number } {
  const fits = (columns: readonly TextColumn[], cap: number) =>
    tableWidth(columns.map((column) => cappedWidth(column, cap))) <= room;
  const gap: TextColumn = { cells: all[0].cells.map(() => ELLIPSIS), width: 1, isNumeric: false };
  let [columns, shown] = [all, all.length];
  while (shown > 1 && !fits(columns, NARROWEST_TEXT)) {
    shown--;
    columns = all.toSpliced(Math.ceil(shown / 2), all.length - shown, gap);
  }
  let cap = room;
  while (cap > 1 && !fits(columns, cap)) cap--;
  return { columns: columns.map((column) => narrowed(column, cappedWidth(column, cap))), shown };
}

function narrowed(column: TextColumn, width: number): TextColumn {
  if (width === column.width) return column;
  return { ...column, width, cells: column.cells.map((cell) => ({ ...cell, text: cut(cell.text, width) })) };
}

const graphemes = new Intl.Segmenter();

function cut(text: string, width: number): string {
  let [kept, used] = ['', 0];
  for (const { segment } of graphemes.segment(text)) {
    used += stringWidth(segment);
    if (used > width) return kept + ELLIPSIS.text;
    if (used < width) kept += segment;
  }
  return text;
}

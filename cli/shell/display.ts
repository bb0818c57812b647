import stringWidth from 'string-width';
import { writeStandardOutput } from '../../runtime/platform/node/stdout.ts';
import { boxLines, textColumns } from '../formats/aligned.ts';
import { formatGrid } from '../formats/formats.ts';
import type { Grid } from '../formats/grid.ts';
import { paint } from '../terminal/colours.ts';
import { escapeControls } from '../terminal/control-characters.ts';
import { printLines } from '../terminal/output.ts';
import { END_ROWS } from './excerpt.ts';
import { ELLIPSIS, fitColumns } from './fit.ts';
import type { ShellSession } from './session.ts';

const DEFAULT_WIDTH = 80;

export const fitsTables = ({ fits, format }: ShellSession): boolean => fits && format === 'table';

export const counted = (count: number, noun: string): string =>
  `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;

/** Prints every row, in the session's format. */
export async function printGrid(session: ShellSession, grid: Grid, signal: AbortSignal): Promise<void> {
  if (fitsTables(session)) await printExcerpt(session, grid, grid.rows.length);
  else await printLines(await formatGrid(grid, session.format), signal);
}

/** Prints a table that fits the terminal, and says what it leaves out. The grid holds the ends of `rowCount` rows. */
export async function printExcerpt(session: ShellSession, grid: Grid, rowCount: number): Promise<void> {
  const hasGap = rowCount > grid.rows.length;
  const all = textColumns(grid, stringWidth, escapeControls).map((column) =>
    hasGap ? { ...column, cells: column.cells.toSpliced(1 + END_ROWS, 0, ELLIPSIS) } : column,
  );
  const { columns, shown } = fitColumns(all, process.stdout.columns || DEFAULT_WIDTH);
  await writeStandardOutput(`${[...boxLines(columns, stringWidth, paint)].join('\n')}\n`);
  const rows = counted(rowCount, 'row') + (hasGap ? ` (${grid.rows.length} shown)` : '');
  const hidden = shown < all.length ? `, ${counted(all.length, 'column')} (${shown} shown)` : '';
  session.say(rows + hidden + (hasGap || hidden ? '; .fit off shows all' : ''));
}

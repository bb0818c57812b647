import { markdownLines, tableLines } from './aligned.ts';
import { csvLines } from './csv.ts';
import type { Grid } from './grid.ts';
import { jsonLines, ndjsonLines } from './json.ts';
import { measureFor } from './text-width.ts';

export const FORMATS = ['table', 'csv', 'json', 'ndjson', 'markdown'] as const;

/** A way to print rows. */
export type OutputFormat = (typeof FORMATS)[number];

/** The lines of a grid in a format. */
export async function formatGrid(grid: Grid, format: OutputFormat): Promise<Iterable<string>> {
  switch (format) {
    case 'csv':
      return csvLines(grid);
    case 'json':
      return jsonLines(grid);
    case 'ndjson':
      return ndjsonLines(grid);
    case 'table':
      return tableLines(grid, await measureFor(grid));
    case 'markdown':
      return markdownLines(grid, await measureFor(grid));
  }
}

import { cpus } from 'node:os';
import stringWidth from 'string-width';
import { markdownLines } from '../cli/formats/aligned.ts';

/** A number with about three significant digits, or more if it is large. */
export const figure = (value: number): string => value.toFixed(value < 10 ? 2 : 1);

/** A label, and then figures, of which some may be unknown. */
export type TableRow = readonly [string, ...(number | string | undefined)[]];

/** A Markdown table, without the columns in which nothing is known. */
export function markdownTable(header: readonly string[], rows: readonly TableRow[]): string {
  const known = [...header.keys()].filter((index) => index === 0 || rows.some((row) => row[index] !== undefined));
  const columns = known.map((index) => ({ name: header[index], type: index === 0 ? 'VARCHAR' : 'DECIMAL' }));
  const textOf = (cell: TableRow[number]) => (typeof cell === 'number' ? figure(cell) : (cell ?? ''));
  const texts = rows.map((row) => known.map((index) => textOf(row[index])));
  return [...markdownLines({ columns, rows: texts }, stringWidth)].join('\n');
}

export function printTable(header: readonly string[], rows: readonly TableRow[]): void {
  console.log(`${markdownTable(header, rows)}\n`);
}

/** The processor and the version of Node. */
export const MACHINE = `${cpus().at(0)?.model} with ${cpus().length} cores, Node ${process.version}`;

export const countThreads = (threads: number): string => (threads === 1 ? '1 thread' : `${threads} threads`);

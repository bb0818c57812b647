import { foldName } from '../../../../ir/catalog.ts';
import { SinterError } from '../../../../ir/errors.ts';
import type { ReadOptions } from '../../../../ir/files.ts';
import { invalidFile } from '../../files/faults.ts';
import { distinctNames, normalizedName } from '../../interchange/names.ts';
import type { SampleRow } from './sample.ts';
import { commonestWidth, usedWidth } from './shape.ts';

/** Last fields that are empty in every row, the header too, come of delimiters at the ends of the lines. */
function widthOf(
  rows: readonly SampleRow[],
  hasHeader: boolean,
  { nullPadding, ignoreErrors, names = [] }: ReadOptions,
): number {
  const length = ignoreErrors && !hasHeader ? commonestWidth(rows) : rows[0].cells.length;
  const used = Math.max(...rows.map(usedWidth));
  if (nullPadding && Math.max(used, names.length) > length) return Math.max(used, names.length);
  return Math.min(length, Math.max(1, used, names.length, hasHeader ? 0 : length - 1));
}

/** The names of the columns of a table that starts with some rows, and is known to have `leastWidth` of them. */
export function namesOf(
  rows: readonly SampleRow[],
  hasHeader: boolean,
  options: ReadOptions,
  leastWidth: number | undefined,
  file: string,
): readonly string[] {
  const { names: given = [], normalizeNames } = options;
  if (rows.length === 0) return given;
  const width = Math.max(widthOf(rows, hasHeader, options), leastWidth ?? 0);
  if (given.length > width) throw invalidFile(file, `the option names has ${given.length} names for ${width} columns`);
  const titles = hasHeader ? rows[0].cells.map((cell) => (normalizeNames ? normalizedName(cell) : cell)) : [];
  return distinctNames(Array.from({ length: width }, (_, field) => given[field] ?? titles[field] ?? ''));
}

export function checkNamedColumns(
  names: readonly string[],
  { forceNull, forceNotNull }: ReadOptions,
  file: string,
): void {
  const known = new Set(['*', ...names.map(foldName)]);
  for (const [option, named] of Object.entries({ force_null: forceNull, force_not_null: forceNotNull })) {
    const stray = named?.find((name) => !known.has(foldName(name)));
    if (stray !== undefined)
      throw new SinterError('UNDEFINED_COLUMN', `the option ${option} names "${stray}", which ${file} lacks`);
  }
}

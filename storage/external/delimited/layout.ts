import type { FileColumn, ReadOptions } from '../../../ir/files.ts';
import { excerpt } from '../../../ir/types/invalid.ts';
import { decodeText } from '../../utf8.ts';
import { distinctNames } from '../interchange/names.ts';
import { headOf, invalidFile, type Notify } from '../interchange/source.ts';
import { SAMPLE_BYTES, type TextFile } from '../text/encoding.ts';
import type { CsvDialect } from './dialect.ts';
import { isHeaderOf, isReordered, startsWithHeader, strayWordUnderHeader } from './header.ts';
import { FileSample, type SampleRow } from './sample.ts';
import { looksLikeValue } from './shape.ts';
import { sniff } from './sniff.ts';

/** How a delimited file is laid out. */
export interface DelimitedLayout {
  readonly dialect: CsvDialect;
  /** The lines before the header, or before the first record if there is none. */
  readonly skip: number;
  readonly hasHeader: boolean;
  readonly names: readonly string[];
}

/** The start of a file is held as one string, so a file without line ends must not be read whole. */
const MAX_HEAD_BYTES = 2 ** 24;

/** The start of a file, with so many lines if they are not too long. */
async function readHead(file: TextFile, lines: number): Promise<{ bytes: Uint8Array; text: string; isWhole: boolean }> {
  for (let limit = SAMPLE_BYTES; ; limit *= 16) {
    const bytes = await headOf(file.chunks(), limit);
    const [text, isWhole] = [decodeText(bytes), bytes.length < limit];
    if (isWhole || limit >= MAX_HEAD_BYTES || text.split(/\r\n?|\n/, lines + 1).length > lines)
      return { bytes, text, isWhole };
  }
}

/** Detects what the options leave open. `columns` are those that COPY fills. */
export async function detectLayout(
  file: TextFile,
  given: ReadOptions,
  columns: readonly FileColumn[] | undefined,
  notify: Notify,
): Promise<DelimitedLayout> {
  const { bytes, text, isWhole } = await readHead(file, (given.skip ?? 0) + 20);
  // Excel reads and writes a first line such as `sep=;`.
  const announced = /^"?sep=(.)"?[\r\n]/i.exec(text)?.[1];
  const options = { ...given, delimiter: given.delimiter ?? announced };
  const skipped = given.skip ?? Number(announced !== undefined);
  const sample = new FileSample(bytes, isWhole, skipped);
  const { dialect, start } = sniff(sample, text, options, columns?.length);
  const all = sample.rows(dialect, (cell) => file.decodeSample(cell));
  const rows = all.slice(start);
  const [first] = rows;
  if (!first && !isWhole && !columns)
    throw invalidFile(file.name, 'its first record has no end; is a quote never closed?');
  if (!first || first.isBroken) {
    const names = columns?.map(({ name }) => name) ?? options.names ?? (first ? ['column0'] : []);
    return { dialect, skip: skipped, hasHeader: options.header ?? false, names };
  }

  const hasHeader =
    options.header ?? (columns ? options.format !== 'text' && isHeaderOf(first, columns) : startsWithHeader(rows));
  const titles = all.slice(0, start).filter(({ cells }) => cells.length === 0 || cells.some(Boolean));
  // Without a header to show where the table starts, COPY takes no row for a title.
  const skip = hasHeader || (start > 0 && !columns) ? first.line - 1 : skipped;
  if (skip > skipped && titles.length > 0) notify(`${file.name}: ${describeTitles(titles)}; the option skip sets this`);
  if (options.header === undefined && (columns ? hasHeader : !hasHeader || first.cells.some(looksLikeValue))) {
    const role = hasHeader ? 'the header' : 'data, not a header';
    notify(`${file.name}: line ${first.line} was taken for ${role}; the option header sets this`);
  }
  const stray = hasHeader && !columns && !options.nullTexts && !options.allText ? strayWordUnderHeader(rows) : -1;
  if (stray >= 0) {
    const advice = 'the option nullstr can make it NULL, and skip and names pass over a second header';
    notify(
      `${file.name}: ${excerpt(rows[1].cells[stray])} on line ${rows[1].line} makes column ${stray + 1} text; ${advice}`,
    );
  }
  if (columns && hasHeader && isReordered(first, columns)) {
    const advice = `list them after the table's name: (${first.cells.join(', ')})`;
    throw invalidFile(file.name, `the header has the columns in another order; ${advice}`);
  }
  const names = columns?.map(({ name }) => name) ?? namesOf(rows, hasHeader, options.names ?? [], file.name);
  return { dialect, skip, hasHeader, names };
}

function describeTitles(titles: readonly SampleRow[]): string {
  const [{ line, cells }] = titles;
  const more = titles.length > 1 ? ` and ${titles.length - 1} more` : '';
  return `skipped line ${line} (${excerpt(cells.filter(Boolean).join(' '))})${more} above the table`;
}

/** Last fields that are empty in every row, the header too, come of delimiters at the ends of the lines. */
function namesOf(rows: readonly SampleRow[], hasHeader: boolean, given: readonly string[], file: string): string[] {
  const { cells } = rows[0];
  const isSpare = (field: number) => rows.every((row) => !row.cells[field]);
  let width = cells.length;
  while (width > Math.max(1, given.length, hasHeader ? 0 : cells.length - 1) && isSpare(width - 1)) width--;
  if (given.length > width) throw invalidFile(file, `the option names has ${given.length} names for ${width} columns`);
  return distinctNames(cells.slice(0, width).map((cell, field) => given[field] ?? (hasHeader ? cell : '')));
}

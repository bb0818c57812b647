import type { FileColumn, ReadOptions } from '../../../../ir/files.ts';
import { excerpt } from '../../../../ir/types/invalid.ts';
import { invalidFile, type Notify } from '../../files/faults.ts';
import { readHead } from '../../text/head.ts';
import type { TextFile } from '../../text/text-file.ts';
import { type CsvDialect, isPlain, plainKin } from '../dialect.ts';
import { type Leniency, leniencyOf } from '../irregular/leniency.ts';
import { escapesLate, provenWidthOf } from '../irregular/lessons.ts';
import { checkNamedColumns, namesOf } from './column-names.ts';
import { findHeader } from './header.ts';
import { FileSample, type SampleRow } from './sample.ts';
import { sniff } from './sniff.ts';

/** How a delimited file is laid out. */
export interface DelimitedLayout {
  /** That of the text which the kernels get. */
  readonly dialect: CsvDialect;
  /** The file's own dialect, if its text must be rewritten for them. */
  readonly rewrittenFrom: CsvDialect | undefined;
  readonly tolerates: Leniency;
  /** Neither an option nor the sample has told how a quote is escaped. */
  readonly isEscapeOpen: boolean;
  /** The lines before the header, or before the first record if there is none. */
  readonly skip: number;
  readonly hasHeader: boolean;
  readonly names: readonly string[];
}

const STANDARD: ReadOptions = { delimiter: ',', quote: '"', header: false, skip: 0 };

/** Detects what the options leave open. `filled` are the columns that COPY fills. */
export async function detectLayout(
  file: TextFile,
  given: ReadOptions,
  filled: readonly FileColumn[] | undefined,
  notify: Notify,
): Promise<DelimitedLayout> {
  const columns = filled ?? given.columns;
  const { bytes, text, isWhole } = await readHead(file, (given.skip ?? 0) + 20, given.comment);
  // Excel reads and writes a first line such as `sep=;`.
  const announced = /^"?sep=(.)"?[\r\n]/i.exec(text)?.[1];
  const options = { ...(announced && { delimiter: announced }), ...(given.detects === false && STANDARD), ...given };
  const sample = new FileSample(bytes, isWhole, options.skip ?? Number(announced !== undefined));
  const { dialect: sniffed, ...shape } = sniff(sample, text, options, columns?.length);
  const dialect = escapesLate(file) ? { ...sniffed, escape: '\\' } : sniffed;
  const isEscapeOpen =
    options.escape === undefined &&
    options.detects !== false &&
    dialect.quote !== '' &&
    !text.includes(`\\${dialect.quote}`);
  const { rows: all, skippedLines } = sample.records(dialect, (cell) => file.decodeSample(cell));
  const rows = all.slice(shape.start);
  const [first] = rows;
  if (!first && !isWhole && !columns)
    throw invalidFile(file.name, 'its first record has no end; is a quote never closed?');
  const tell = (notice: string) => notify(`${file.name}: ${notice}`);

  const hasRowNames = shape.hasRowNames && options.header !== false && !options.nullPadding;
  const table = hasRowNames ? [{ ...first, cells: ['', ...first.cells] }, ...rows.slice(1)] : rows;
  const hasHeader = first ? hasRowNames || findHeader(table, options, filled, file.name, notify) : false;
  if (hasRowNames) tell('the header has a name too few, so the first column was taken for the names of the rows');
  if (dialect.escapesAll && !options.escape) tell("backslashes were taken for escapes; escape = '' keeps them");

  // Without a header to show where the table starts, COPY takes no row for a title.
  const skip = hasHeader || (shape.start > 0 && !filled) ? first.line - 1 : skippedLines;
  const titles = all.slice(0, shape.start).filter(({ cells }) => cells.some(Boolean));
  if (skip > skippedLines && titles.length > 0) tell(`${describeTitles(titles)}; the option skip sets this`);

  const provenWidth = provenWidthOf(file);
  const names = columns?.map(({ name }) => name) ?? namesOf(table, hasHeader, options, provenWidth, file.name);
  if (first) checkNamedColumns(names, options, file.name);
  const tolerates = leniencyOf(table.slice(Number(hasHeader)), names.length, dialect, options, filled !== undefined);
  const isRewritten = !isPlain(dialect) || options.ignoreErrors || provenWidth !== undefined;
  const dialects = isRewritten
    ? { dialect: plainKin(dialect), rewrittenFrom: dialect }
    : { dialect, rewrittenFrom: undefined };
  return { ...dialects, tolerates, isEscapeOpen, skip, hasHeader, names };
}

export function describeTitles(titles: readonly SampleRow[]): string {
  const [{ line, cells }] = titles;
  const more = titles.length > 1 ? ` and ${titles.length - 1} more` : '';
  return `skipped line ${line} (${excerpt(cells.filter(Boolean).join(' '))})${more} above the table`;
}

import { expected } from '../../ir/errors.ts';
import { type Format, printFormat } from '../../ir/format.ts';
import type { Encoded } from '../../ir/formats/encoded.ts';
import type { ScanColumn, ScanSource } from '../../ir/pipelines/program.ts';
import { indexInSorted } from '../../ir/scalar.ts';
import { formatOf } from '../../storage/internal/encodings/registry.ts';
import type { RowGroup } from '../../storage/internal/segment.ts';
import { storedTable, type Table } from '../../storage/internal/table.ts';

/** The formats that one version of a scan is compiled for: one for each of its columns. */
export interface Variant {
  readonly key: string;
  readonly formats: readonly Format[];
  /** For each column, whether its bit widths are compiled in as well. */
  readonly widthsKnown: readonly boolean[];
}

/** The versions that a scan needs, and which of them serves each row group. */
export interface Variants {
  readonly distinct: readonly Variant[];
  readonly byGroup: readonly Variant[];
}

/** So that variants do not multiply, only a few, which serve many row groups, are just for one set of widths. */
const MAX_SPECIALISED = 4;
const MIN_SPECIALISED_GROUPS = 4;

/** The codes of a segment's dictionary in the table's dictionary, for a coded column where the two differ. */
export function translationOf(table: Table, group: RowGroup, { index, coded }: ScanColumn): Int32Array | undefined {
  const { encoded } = group.segments[index];
  return coded && encoded.kind === 'dict' ? table.codeTranslation(index, encoded.dictionary) : undefined;
}

/** A segment as a scan sees it. A coded column is the segment's codes, or a dictionary that translates them. */
export function scannedAs(table: Table, group: RowGroup, column: ScanColumn): Encoded {
  const { encoded } = group.segments[column.index];
  if (!column.coded || encoded.kind !== 'dict') return encoded;
  const translation = translationOf(table, group, column);
  if (!translation) return encoded.codes;
  return {
    ...encoded,
    element: 'i32',
    dictionary: {
      block: encoded.dictionary.block,
      values: () => translation,
      codeOf: (code) => indexInSorted(translation, code),
    },
  };
}

const known = new WeakMap<Table, Map<string, Variants>>();
const MAX_KNOWN = 256;

export function variantsOf(scan: ScanSource): Variants {
  const table = storedTable(scan.table);
  const byColumns = known.get(table) ?? new Map<string, Variants>();
  known.set(table, byColumns);
  const columns = scan.columns.map(({ index, coded }) => `${index}${coded ? 'c' : ''}`).join();
  const variants = byColumns.get(columns) ?? chooseVariants(table, scan.columns);
  if (byColumns.size < MAX_KNOWN) byColumns.set(columns, variants);
  return variants;
}

function variantFor(formats: readonly Format[], widthsKnown: readonly boolean[]): Variant {
  const key = formats.map((format, at) => printFormat(format, widthsKnown[at] ? 'widths' : 'elements')).join(' ');
  return { key, formats, widthsKnown };
}

function groupedBy<T>(items: readonly T[], keyOf: (item: T) => string): T[][] {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return [...groups.values()];
}

/** One variant for row groups whose formats differ at most in widths. It reads those that do at run time. */
function covering(alike: readonly Variant[]): Variant {
  const [{ formats }] = alike;
  const widths = (variant: Variant, at: number) => printFormat(variant.formats[at], 'widths');
  return variantFor(
    formats,
    formats.map((_, at) => alike.every((other) => widths(other, at) === widths(alike[0], at))),
  );
}

function chooseVariants(table: Table, columns: readonly ScanColumn[]): Variants {
  const [all, none] = [true, false].map((known) => columns.map(() => known));
  const exact = table.groups.map((group) =>
    variantFor(
      columns.map((column) => formatOf(scannedAs(table, group, column))),
      all,
    ),
  );
  const common = groupedBy(exact, ({ key }) => key).sort((a, b) => b.length - a.length);
  const isSpecialised = (served: Variant[], rank: number) =>
    rank < MAX_SPECIALISED && served.length >= MIN_SPECIALISED_GROUPS;
  const chosen = new Map(common.filter(isSpecialised).map(([variant]) => [variant.key, variant]));
  const rare = common.map(([variant]) => variant).filter(({ key }) => !chosen.has(key));
  for (const alike of groupedBy(rare, ({ formats }) => variantFor(formats, none).key)) {
    const variant = covering(alike);
    for (const { key } of alike) chosen.set(key, variant);
  }
  return {
    distinct: [...new Set(chosen.values())],
    byGroup: exact.map(({ key }) => expected(chosen.get(key), 'variant')),
  };
}

import { type Format, printFormat } from '../../ir/format.ts';
import type { ScanColumn, ScanSource } from '../../ir/pipelines/program.ts';
import type { Encoded } from '../../storage/encodings/encoded.ts';
import { formatOf } from '../../storage/encodings/registry.ts';
import type { RowGroup } from '../../storage/segment.ts';
import { storedTable, type Table } from '../../storage/table.ts';

/** The formats that one version of a scan is compiled for: one for each of its columns. */
export interface Variant {
  readonly key: string;
  readonly formats: readonly Format[];
  /** The bit widths are compiled in as well. */
  readonly widthsKnown: boolean;
}

/** The versions that a scan needs, and which of them serves each row group. */
export interface Variants {
  readonly distinct: readonly Variant[];
  readonly byGroup: readonly Variant[];
}

/** Only the variants that serve the most rows have their widths compiled in, so that variants do not multiply. */
const MAX_SPECIALISED = 4;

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
  return { ...encoded, element: 'i32', dictionary: { block: encoded.dictionary.block, values: () => translation } };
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

function variantFor(formats: readonly Format[], widthsKnown: boolean): Variant {
  const key = formats.map((format) => printFormat(format, widthsKnown ? 'widths' : 'elements')).join(' ');
  return { key, formats, widthsKnown };
}

function chooseVariants(table: Table, columns: readonly ScanColumn[]): Variants {
  const exact = table.groups.map((group) =>
    variantFor(
      columns.map((column) => formatOf(scannedAs(table, group, column))),
      true,
    ),
  );
  const rows = new Map<string, number>();
  for (const [at, { key }] of exact.entries()) rows.set(key, (rows.get(key) ?? 0) + table.groups[at].rows);
  const specialised = [...rows]
    .sort((a, b) => b[1] - a[1])
    .slice(0, MAX_SPECIALISED)
    .map(([key]) => key);
  const byGroup = exact.map((variant) =>
    specialised.includes(variant.key) ? variant : variantFor(variant.formats, false),
  );
  return { distinct: [...new Map(byGroup.map((variant) => [variant.key, variant])).values()], byGroup };
}

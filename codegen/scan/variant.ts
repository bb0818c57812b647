import { bare, type Format, spellFormat } from '../../ir/format.ts';
import type { ScanColumn, ScanSource } from '../../ir/pipelines/program.ts';
import { isPrepared, type PreparedGroup, type SourceGroup } from '../../ir/sources/row-group.ts';
import type { TableSource } from '../../ir/sources/table-source.ts';
import { formatOf } from '../../storage/internal/encodings/registry.ts';
import { columnElement } from '../abi/record.ts';

/** The formats that one version of a scan is compiled for: one for each of its columns. */
export interface Variant {
  readonly key: string;
  readonly formats: readonly Format[];
  /** For each column, whether its bit widths are compiled in as well. */
  readonly widthsKnown: readonly boolean[];
}

/** The versions that a scan needs, and which of them serves each row group that is not pending. */
export interface Variants {
  readonly distinct: readonly Variant[];
  readonly byGroup: readonly (Variant | undefined)[];
}

/** So that variants do not multiply, only a few, which serve many row groups, are just for one set of widths. */
const MAX_SPECIALISED = 3;
const MIN_SPECIALISED_GROUPS = 8;

/** A source never changes, so its variants are worked out once for each list of columns, up to this many. */
const MAX_KNOWN = 256;
const known = new WeakMap<TableSource, Map<string, Variants>>();

export function variantsOf({ table, columns }: ScanSource): Variants {
  const byColumns = known.get(table) ?? new Map<string, Variants>();
  known.set(table, byColumns);
  const key = columns.map(({ index, coded, listed }) => `${index}${coded ? 'c' : ''}${listed ? 'l' : ''}`).join();
  const variants = byColumns.get(key) ?? chooseVariants(table.rowGroups(columns), columns);
  if (byColumns.size < MAX_KNOWN) byColumns.set(key, variants);
  return variants;
}

const formatsOf = ({ segments }: PreparedGroup): Format[] =>
  segments.map(({ encoded, format }) => format ?? formatOf(encoded));

/** Nothing says how common the widths of a pending group are, so they are read at run time. Pages have only two. */
const pendingVariant = (formats: readonly Format[]): Variant =>
  variantFor(
    formats,
    formats.map(({ paged }) => paged === true),
  );

const hasFormats = (variant: Variant, formats: readonly Format[]): boolean =>
  variant.formats.every((format, at) => format === formats[at]);

/** The variant for a group that was pending. It is most often that of the group before. */
export function lateVariant(group: PreparedGroup, previous: Variant | undefined): Variant {
  const formats = formatsOf(group);
  return previous && hasFormats(previous, formats) ? previous : pendingVariant(formats);
}

const anyWidths = (formats: readonly Format[]): Variant =>
  variantFor(
    formats,
    formats.map(() => false),
  );

/** Stands in while no format is known. Its function shows the dump and the scheduler what the pipeline does. */
const plainVariant = (columns: readonly ScanColumn[]): Variant =>
  anyWidths(columns.map(({ column }) => ({ ...bare('plain'), element: columnElement(column) })));

function variantFor(formats: readonly Format[], widthsKnown: readonly boolean[]): Variant {
  const key = formats.map((format, at) => spellFormat(format, widthsKnown[at] ? 'widths' : 'elements')).join(' ');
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
  const widths = (variant: Variant, at: number) => spellFormat(variant.formats[at], 'widths');
  return variantFor(
    formats,
    formats.map((_, at) => alike.every((other) => widths(other, at) === widths(alike[0], at))),
  );
}

function chooseVariants(groups: readonly SourceGroup[], columns: readonly ScanColumn[]): Variants {
  const [first] = groups;
  if (first && !isPrepared(first) && !groups.some(isPrepared))
    return { distinct: [first.formats ? pendingVariant(first.formats) : plainVariant(columns)], byGroup: [] };
  const all = columns.map(() => true);
  let latest: Variant | undefined;
  const exact = groups.map((group) => {
    if (!isPrepared(group)) return undefined;
    const formats = formatsOf(group);
    if (!latest || !hasFormats(latest, formats)) latest = variantFor(formats, all);
    return latest;
  });
  const common = groupedBy(
    exact.filter((variant) => variant !== undefined),
    ({ key }) => key,
  ).sort((a, b) => b.length - a.length);
  const isSpecialised = (served: Variant[], rank: number) =>
    rank < MAX_SPECIALISED && served.length >= MIN_SPECIALISED_GROUPS;
  const chosen = new Map(common.filter(isSpecialised).map(([variant]) => [variant.key, variant]));
  const rare = common.map(([variant]) => variant).filter(({ key }) => !chosen.has(key));
  for (const alike of groupedBy(rare, ({ formats }) => anyWidths(formats).key)) {
    const variant = covering(alike);
    for (const { key } of alike) chosen.set(key, variant);
  }
  return {
    distinct: [...new Set(chosen.values())],
    byGroup: exact.map((variant) => variant && chosen.get(variant.key)),
  };
}

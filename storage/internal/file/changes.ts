import { foldName } from '../../../ir/catalog.ts';
import type { Catalog } from '../catalog.ts';
import type { RowGroup } from '../segment.ts';
import type {
  ChangeRecord,
  FormatRecord,
  NameRecord,
  RowGroupRecord,
  SequenceRecord,
  TableRecord,
  ViewRecord,
} from './records/fields.ts';
import { formatToRecord } from './records/formats.ts';
import { nameFromRecord, nameToRecord } from './records/names.ts';
import { enumToRecord, schemaToRecord, sequenceToRecord, viewToRecord } from './records/schemas.ts';

/** What leads from one catalog to another. `save` is called for each row group that is not kept. */
export function changeBetween(
  before: Catalog,
  after: Catalog,
  save: (group: RowGroup) => RowGroupRecord,
): ChangeRecord {
  const dropped = [
    ...before.tables().filter(({ name }) => !after.table(name)),
    ...before.views().filter(({ name }) => !after.view(name)),
    ...before.sequences().filter(({ name }) => !after.sequence(name)),
  ];
  const sequences = after
    .sequences()
    .filter((each) => each !== before.sequence(each.name) || each.counter.moves !== each.counter.storedMoves);
  const enums = after.enums();
  const hasOtherEnums = enums.length !== before.enums().length || enums.some((type) => type !== before.enum(type.name));
  const tables = after.tables().filter((table) => table !== before.table(table.name));
  const formats = after.formats().filter((kind) => !before.formats().includes(kind));
  return {
    dropped: dropped.map(({ name }) => nameToRecord(name)),
    ...(after.schemas() !== before.schemas() && { schemas: after.schemas() }),
    tables: tables.map((table) => {
      const { name, groups } = table;
      const former = before.table(name)?.groups ?? [];
      let kept = 0;
      while (kept < groups.length && groups[kept] === former[kept]) kept++;
      return { ...schemaToRecord(table), kept, groups: groups.slice(kept).map(save) };
    }),
    views: after
      .views()
      .filter((view) => view !== before.view(view.name))
      .map(viewToRecord),
    ...(sequences.length > 0 && { sequences: sequences.map(sequenceToRecord) }),
    ...(hasOtherEnums && { enums: enums.map(enumToRecord) }),
    ...(formats.length > 0 && { formats: formats.map(formatToRecord) }),
  };
}

export const isEmpty = ({
  dropped,
  schemas = [],
  tables,
  views,
  sequences,
  enums,
  formats = [],
}: ChangeRecord): boolean =>
  !sequences && !enums && schemas.length + dropped.length + tables.length + views.length + formats.length === 0;

const keyOf = (name: NameRecord): string => foldName(nameFromRecord(name));

/** The one change from an empty catalog that does the same as all of these. */
export function combine(changes: readonly ChangeRecord[]): ChangeRecord {
  const tables = new Map<string, TableRecord>();
  const views = new Map<string, ViewRecord>();
  const sequences = new Map<string, SequenceRecord>();
  const formats = new Map<string, FormatRecord>();
  for (const change of changes) {
    for (const name of change.dropped) for (const entries of [tables, views, sequences]) entries.delete(keyOf(name));
    for (const table of change.tables) {
      const kept = tables.get(keyOf(table.name))?.groups.slice(0, table.kept) ?? [];
      tables.set(keyOf(table.name), { ...table, kept: 0, groups: kept.concat(table.groups) });
    }
    for (const view of change.views) views.set(keyOf(view.name), view);
    for (const sequence of change.sequences ?? []) sequences.set(keyOf(sequence.name), sequence);
    for (const format of change.formats ?? []) formats.set(format.$format.name, format);
  }
  const schemas = changes.findLast((change) => change.schemas)?.schemas;
  return {
    dropped: [],
    schemas,
    tables: [...tables.values()],
    views: [...views.values()],
    sequences: [...sequences.values()],
    enums: changes.findLast((change) => change.enums)?.enums,
    formats: [...formats.values()],
  };
}

import { foldName, type TableSchema, type ViewInfo } from '../../../ir/catalog.ts';
import type { Extent } from '../../memory/backing.ts';
import type { Catalog } from '../catalog.ts';
import type { RowGroup } from '../segment.ts';

/** A row group in the file. */
export interface GroupEntry {
  readonly rows: number;
  readonly liveCount: number;
  readonly full: boolean;
  readonly descriptor: Extent;
  readonly live?: Extent;
}

/** A table in the file. Its groups follow the first `kept` of those that it had before. */
export interface TableEntry extends TableSchema {
  readonly kept: number;
  readonly groups: readonly GroupEntry[];
}

/** What leads from one state of the catalog to another. A checkpoint holds the change from an empty catalog. */
export interface Change {
  /** These go first. */
  readonly dropped: readonly string[];
  readonly tables: readonly TableEntry[];
  readonly views: readonly ViewInfo[];
}

export function changeBetween(before: Catalog, after: Catalog, entryOf: (group: RowGroup) => GroupEntry): Change {
  const dropped = [
    ...before.tables().filter(({ name }) => !after.table(name)),
    ...before.views().filter(({ name }) => !after.view(name)),
  ];
  const tables = after.tables().filter((table) => table !== before.table(table.name));
  return {
    dropped: dropped.map(({ name }) => name),
    tables: tables.map(({ name, columns, keys, groups }) => {
      const former = before.table(name)?.groups ?? [];
      let kept = 0;
      while (kept < groups.length && groups[kept] === former[kept]) kept++;
      return { name, columns, keys, kept, groups: groups.slice(kept).map(entryOf) };
    }),
    views: after.views().filter((view) => view !== before.view(view.name)),
  };
}

export const isEmpty = ({ dropped, tables, views }: Change): boolean =>
  dropped.length + tables.length + views.length === 0;

/** The one change from an empty catalog that does the same as all of these. */
export function combine(changes: readonly Change[]): Change {
  const tables = new Map<string, TableEntry>();
  const views = new Map<string, ViewInfo>();
  for (const change of changes) {
    for (const name of change.dropped) for (const entries of [tables, views]) entries.delete(foldName(name));
    for (const table of change.tables) {
      const kept = tables.get(foldName(table.name))?.groups.slice(0, table.kept) ?? [];
      tables.set(foldName(table.name), { ...table, kept: 0, groups: kept.concat(table.groups) });
    }
    for (const view of change.views) views.set(foldName(view.name), view);
  }
  return { dropped: [], tables: [...tables.values()], views: [...views.values()] };
}

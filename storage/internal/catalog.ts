import { type CatalogInfo, foldName, type ViewInfo } from '../../ir/catalog.ts';
import { type DefinedKind, nameOf } from '../../ir/formats/defined.ts';
import type { Table } from './table.ts';

let changes = 0;

/** The current state of each table, the views and the defined formats. It owns its tables. The binder has checked every name. */
export class Catalog implements CatalogInfo {
  /** Catalogs of one version have the same contents. */
  version = 0;
  private readonly tablesByName = new Map<string, Table>();
  private readonly viewsByName = new Map<string, ViewInfo>();
  private readonly formatsByName = new Map<string, DefinedKind>();

  table(name: string): Table | undefined {
    return this.tablesByName.get(foldName(name));
  }

  view(name: string): ViewInfo | undefined {
    return this.viewsByName.get(foldName(name));
  }

  tables(): readonly Table[] {
    return [...this.tablesByName.values()];
  }

  views(): readonly ViewInfo[] {
    return [...this.viewsByName.values()];
  }

  formats(): readonly DefinedKind[] {
    return [...this.formatsByName.values()];
  }

  /** Takes over a table from the caller, in place of the one called `formerName` if there is one. */
  putTable(table: Table, formerName = table.name): void {
    if (foldName(formerName) !== foldName(table.name)) this.drop(formerName);
    this.table(table.name)?.release();
    this.tablesByName.set(foldName(table.name), table);
    this.version = ++changes;
  }

  /** Adds or replaces a view. */
  putView(view: ViewInfo): void {
    this.viewsByName.set(foldName(view.name), view);
    this.version = ++changes;
  }

  /** Gives a format's name its meaning. Columns and segments hold their own kinds, so none of them changes. */
  putFormat(kind: DefinedKind): void {
    this.formatsByName.set(nameOf(kind), kind);
    this.version = ++changes;
  }

  /** Removes a table or a view. */
  drop(name: string): void {
    this.table(name)?.release();
    this.tablesByName.delete(foldName(name));
    this.viewsByName.delete(foldName(name));
    this.version = ++changes;
  }

  /** A catalog with the same contents, which later changes leave alone. It owns its tables until it is cleared. */
  snapshot(): Catalog {
    const copy = new Catalog();
    copy.restore(this);
    return copy;
  }

  /** Takes on the contents of another catalog. */
  restore(other: Catalog): void {
    this.clear();
    for (const table of other.tables()) {
      table.retain();
      this.putTable(table);
    }
    for (const view of other.views()) this.putView(view);
    for (const kind of other.formats()) this.putFormat(kind);
    this.version = other.version;
  }

  /** Removes everything. */
  clear(): void {
    for (const { name } of [...this.tables(), ...this.views()]) this.drop(name);
    this.formatsByName.clear();
  }
}

import { type CatalogInfo, foldName, type ViewInfo } from '../../ir/catalog.ts';
import { type DefinedKind, nameOf } from '../../ir/formats/defined.ts';
import { DEFAULT_SCHEMA, MAIN_DATABASE } from '../../ir/qualified-names.ts';
import type { Sequence } from '../../ir/sequences.ts';
import type { NamedEnum } from '../../ir/types.ts';
import type { Table } from './table.ts';

let changes = 0;

const DEFAULT_SCHEMAS: readonly string[] = [DEFAULT_SCHEMA];

/** The catalog of an attached database, with what keeps its file open. */
export interface AttachedCatalog {
  readonly catalog: Catalog;
  readonly source: { retain(): void; release(): void };
}

/** The current state of each table, the views and the defined formats. It owns its tables. The binder has checked every name. */
export class Catalog implements CatalogInfo {
  /** A session's temporary tables and views. They hide others of their names, and are never stored. */
  temporary: Catalog | undefined;
  database = MAIN_DATABASE;
  /** Changes with its contents, apart from what is temporary or attached. */
  ownVersion = 0;
  private attachments: readonly AttachedCatalog[] = [];
  private schemaNames = DEFAULT_SCHEMAS;
  private readonly tablesByName = new Map<string, Table>();
  private readonly viewsByName = new Map<string, ViewInfo>();
  private readonly sequencesByName = new Map<string, Sequence>();
  private readonly enumsByName = new Map<string, NamedEnum>();
  private readonly formatsByName = new Map<string, DefinedKind>();

  /** Catalogs of one version have the same contents. */
  get version(): string {
    const { temporary } = this;
    const ownVersion = this.attachments.reduce(
      (all, { catalog }) => `${all} ${catalog.database}:${catalog.version}`,
      `${this.ownVersion}`,
    );
    return temporary && temporary.tablesByName.size + temporary.viewsByName.size + temporary.sequencesByName.size > 0
      ? `${ownVersion} ${temporary.version}`
      : ownVersion;
  }

  attached(): readonly Catalog[] {
    return this.attachments.map(({ catalog }) => catalog);
  }

  /** Takes over the catalogs of attached databases, in place of those that it had, and returns this one. */
  withAttached(attachments: readonly AttachedCatalog[]): this {
    for (const { catalog, source } of this.attachments) {
      catalog.clear();
      source.release();
    }
    this.attachments = attachments;
    return this;
  }

  schemas(): readonly string[] {
    return this.schemaNames;
  }

  /** Replaces the list of schemas. Those that it lacks must be empty. */
  putSchemas(names: readonly string[]): void {
    this.schemaNames = names;
    this.ownVersion = ++changes;
  }

  isTemporary(name: string): boolean {
    return this.homeOf(name) !== this;
  }

  table(name: string): Table | undefined {
    return this.homeOf(name).tablesByName.get(foldName(name));
  }

  view(name: string): ViewInfo | undefined {
    return this.homeOf(name).viewsByName.get(foldName(name));
  }

  tables(): readonly Table[] {
    return this.visible(this.tablesByName, this.temporary?.tablesByName);
  }

  views(): readonly ViewInfo[] {
    return this.visible(this.viewsByName, this.temporary?.viewsByName);
  }

  /** The stored tables and views whose names temporary ones have. */
  hidden(): readonly (Table | ViewInfo)[] {
    if (!this.temporary?.ownVersion) return [];
    return [...this.tablesByName.values(), ...this.viewsByName.values()].filter(({ name }) => this.isTemporary(name));
  }

  sequence(name: string): Sequence | undefined {
    return this.homeOf(name).sequencesByName.get(foldName(name));
  }

  sequences(): readonly Sequence[] {
    return this.visible(this.sequencesByName, this.temporary?.sequencesByName);
  }

  enum(name: string): NamedEnum | undefined {
    return this.enumsByName.get(foldName(name));
  }

  enums(): readonly NamedEnum[] {
    return [...this.enumsByName.values()];
  }

  formats(): readonly DefinedKind[] {
    return [...this.formatsByName.values()];
  }

  /** Takes over a table from the caller, in place of the one called `formerName` if there is one. */
  putTable(table: Table, formerName = table.name): void {
    const home = this.homeOf(formerName);
    if (foldName(formerName) !== foldName(table.name)) home.drop(formerName);
    home.tablesByName.get(foldName(table.name))?.release();
    home.tablesByName.set(foldName(table.name), table);
    home.ownVersion = ++changes;
  }

  /** Adds or replaces a view. */
  putView(view: ViewInfo): void {
    const home = this.homeOf(view.name);
    home.viewsByName.set(foldName(view.name), view);
    home.ownVersion = ++changes;
  }

  /** Adds or replaces a sequence. */
  putSequence(sequence: Sequence): void {
    const home = this.homeOf(sequence.name);
    home.sequencesByName.set(foldName(sequence.name), sequence);
    home.ownVersion = ++changes;
  }

  /** Gives an enum's name its meaning, or takes that away. Columns hold their own types. */
  putEnum(name: string, type: NamedEnum | undefined): void {
    if (type) this.enumsByName.set(foldName(name), type);
    else this.enumsByName.delete(foldName(name));
    this.ownVersion = ++changes;
  }

  /** Gives a format's name its meaning. Columns and segments hold their own kinds, so none of them changes. */
  putFormat(kind: DefinedKind): void {
    this.formatsByName.set(nameOf(kind), kind);
    this.ownVersion = ++changes;
  }

  /** Removes a table, a view or a sequence. */
  drop(name: string): void {
    const home = this.homeOf(name);
    home.table(name)?.release();
    home.tablesByName.delete(foldName(name));
    home.viewsByName.delete(foldName(name));
    home.sequencesByName.delete(foldName(name));
    home.ownVersion = ++changes;
  }

  /** A catalog with the same contents, which later changes leave alone. It owns its tables until it is cleared. */
  snapshot(): Catalog {
    const copy = new Catalog();
    copy.restore(this);
    return copy;
  }

  /** Adds a copy of some temporary tables to this catalog, and returns it. */
  withTemporary(temporary: Catalog): this {
    this.temporary = temporary.snapshot();
    return this;
  }

  /** Hands the temporary tables over to the caller. */
  takeTemporary(): Catalog {
    const { temporary = new Catalog() } = this;
    this.temporary = undefined;
    return temporary;
  }

  /** Takes on the contents of another catalog. */
  restore(other: Catalog): void {
    this.clear();
    for (const [name, table] of other.tablesByName) {
      table.retain();
      this.tablesByName.set(name, table);
    }
    for (const [name, view] of other.viewsByName) this.viewsByName.set(name, view);
    for (const [name, sequence] of other.sequencesByName) this.sequencesByName.set(name, sequence);
    for (const [name, type] of other.enumsByName) this.enumsByName.set(name, type);
    for (const [name, kind] of other.formatsByName) this.formatsByName.set(name, kind);
    this.schemaNames = other.schemaNames;
    this.database = other.database;
    this.ownVersion = other.ownVersion;
    this.temporary = other.temporary?.snapshot();
    for (const { source } of other.attachments) source.retain();
    this.attachments = other.attachments.map(({ catalog, source }) => ({ catalog: catalog.snapshot(), source }));
  }

  /** Removes everything. */
  clear(): void {
    for (const table of this.tablesByName.values()) table.release();
    for (const entries of [
      this.tablesByName,
      this.viewsByName,
      this.sequencesByName,
      this.enumsByName,
      this.formatsByName,
    ])
      entries.clear();
    this.schemaNames = DEFAULT_SCHEMAS;
    this.ownVersion = 0;
    this.withAttached([]);
    this.temporary?.clear();
    this.temporary = undefined;
  }

  /** The catalog that has a table or view of this name, or else would get it. */
  private homeOf(name: string): Catalog {
    const { temporary } = this;
    return temporary && (temporary.table(name) ?? temporary.view(name) ?? temporary.sequence(name)) ? temporary : this;
  }

  private visible<T extends { readonly name: string }>(own: Map<string, T>, temporary?: Map<string, T>): T[] {
    return [...[...own.values()].filter(({ name }) => this.homeOf(name) === this), ...(temporary?.values() ?? [])];
  }
}

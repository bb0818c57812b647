import { type CatalogInfo, foldName, type TableInfo, type TableSchema } from './catalog.ts';

// What a table promises beyond its keys. Expressions are kept as text, and bound anew at each use, as a view is.

export interface Check {
  readonly name: string;
  /** A condition on one row, which names columns without their table. It is violated only if it is false. */
  readonly sql: string;
  /** The positions of the columns that it reads. */
  readonly columns: readonly number[];
}

export type ReferentialAction = 'no action' | 'restrict' | 'cascade' | 'set null' | 'set default';

export interface ForeignKey {
  readonly name: string;
  readonly columns: readonly number[];
  /** The parent table, and the names of the columns of its key that match `columns`. */
  readonly table: string;
  readonly referenced: readonly string[];
  readonly onDelete: ReferentialAction;
  readonly onUpdate: ReferentialAction;
  /** The columns that ON DELETE sets, if not all. */
  readonly cleared?: readonly number[];
  /** MATCH FULL: either all columns are NULL, or none. */
  readonly isFull?: boolean;
  /** INITIALLY DEFERRED: it has to hold only at the commit. Its actions and RESTRICT do not wait. */
  readonly isDeferred?: boolean;
}

/** An index that is not a key: it allows duplicates, or is on expressions, or covers only some rows. */
export interface TableIndex {
  readonly name: string;
  /** The positions of its columns; with `expressions`, of all that those and the predicate read. */
  readonly columns: readonly number[];
  readonly unique: boolean;
  /** The text of each of its parts, unless they are just `columns`. */
  readonly expressions?: readonly string[];
  readonly whereSql?: string;
  /** NULLS NOT DISTINCT. */
  readonly nullsEqual?: boolean;
}

/** Just the schema of a table. */
export const definitionOfTable = ({ name, columns, keys, checks, foreignKeys, indexes }: TableSchema): TableSchema => ({
  name,
  columns,
  keys,
  checks,
  foreignKeys,
  indexes,
});

/** A foreign key, and the table that has it. */
export interface Reference {
  readonly child: TableInfo;
  readonly foreignKey: ForeignKey;
}

/** The foreign keys that point at a table, its own among them. A stored table's never mean a temporary one. */
export const referencesTo = (
  { name }: TableSchema,
  catalog: Pick<CatalogInfo, 'tables' | 'isTemporary'>,
): Reference[] =>
  catalog
    .tables()
    .filter((child) => child.foreignKeys && (catalog.isTemporary(child.name) || !catalog.isTemporary(name)))
    .flatMap((child) =>
      (child.foreignKeys ?? [])
        .filter(({ table }) => foldName(table) === foldName(name))
        .map((foreignKey) => ({ child, foreignKey })),
    );

/** Whether new rows have to pass more than NOT NULL and the keys, which storage sees to by itself. */
export const constrainsRows = ({ keys, checks = [], foreignKeys = [], indexes = [] }: TableSchema): boolean =>
  checks.length + foreignKeys.length > 0 || indexes.some(({ unique }) => unique) || keys.some((key) => key.nullsEqual);

/** The schema without a column. As in PostgreSQL, a constraint or an index goes with any of its columns. */
export function withoutColumn(schema: TableSchema, position: number): TableSchema {
  const shifted = (columns: readonly number[]) => columns.map((column) => (column > position ? column - 1 : column));
  const kept = <T extends { readonly columns: readonly number[] }>(items: readonly T[] = []): T[] =>
    items
      .filter(({ columns }) => !columns.includes(position))
      .map((item) => ({ ...item, columns: shifted(item.columns) }));
  return {
    name: schema.name,
    columns: schema.columns.toSpliced(position, 1),
    keys: kept(schema.keys),
    checks: kept(schema.checks),
    foreignKeys: kept(schema.foreignKeys).map((key) => ({ ...key, cleared: key.cleared && shifted(key.cleared) })),
    indexes: kept(schema.indexes),
  };
}

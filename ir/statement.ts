import type { CatalogInfo, ColumnDefinition, TableInfo, TableSchema, UniqueKey, ViewInfo } from './catalog.ts';
import type { SinterError } from './errors.ts';
import type { Column } from './expressions/expression.ts';
import type { FileReference, WriteOptions } from './files.ts';
import type { Join, Query } from './plans/plan.ts';
import type { Scalar } from './scalar.ts';
import type { Sequence } from './sequences.ts';
import type { NamedEnum } from './types.ts';

/**
 * A bound statement. Names are resolved and checked, and spelled as in the catalog; `nothing` stands for an
 * IF [NOT] EXISTS that has nothing to do. A `rows` query yields all of the table's columns, in order and in their types.
 */
export type Statement = Action & {
  /** The attached database that it changes, if it is not the opened one. */
  readonly database?: string;
};

type Action =
  | {
      readonly kind: 'query';
      readonly query: Query;
      /** Set if this is not the statement itself, but a query that has to be answered before that can be bound. */
      readonly asker?: object;
    }
  | {
      readonly kind: 'explain';
      readonly query: Query;
      readonly analyze: boolean;
      readonly format: ExplainFormat;
      readonly isStored?: boolean;
    }
  | Write
  /** Several statements as one. Each is bound only when the one before it has changed the catalog that is given. */
  | { readonly kind: 'define'; steps(catalog: CatalogInfo): Iterator<Statement, void, void> }
  | Assertion
  | Merge
  | WithStep
  | CopyTo
  | ControlStatement
  | Administration
  | { readonly kind: 'analyze'; readonly tables: readonly TableInfo[] }
  | SettingStatement;

/** A statement that changes the catalog in one step, and returns no rows. */
export type Write =
  | { readonly kind: 'createTable'; readonly schema: TableSchema; readonly rows?: Query; readonly temporary?: boolean }
  | { readonly kind: 'createView'; readonly view: ViewInfo; readonly temporary?: boolean }
  | { readonly kind: 'createSchema'; readonly name: string }
  | { readonly kind: 'drop'; readonly names: readonly string[]; readonly schemas?: readonly string[] }
  | { readonly kind: 'putSequence'; readonly sequence: Sequence; readonly temporary?: boolean }
  | { readonly kind: 'putEnum'; readonly type: NamedEnum }
  | { readonly kind: 'dropEnum'; readonly name: string }
  /** Stores a table anew, in the place of the one of its name. */
  | { readonly kind: 'rewriteTable'; readonly schema: TableSchema; readonly rows: Query }
  | { readonly kind: 'insert'; readonly table: string; readonly rows: Query; readonly numbering?: readonly Numbering[] }
  /** `rows` yields the row's id after its new values. */
  | { readonly kind: 'update'; readonly table: string; readonly rows: Query; readonly assigned: readonly number[] }
  | { readonly kind: 'delete'; readonly table: string; readonly rowIds: Query }
  | { readonly kind: 'alterTable'; readonly table: string; readonly changes: readonly TableChange[] }
  | CopyFrom
  | { readonly kind: 'nothing' };

/** Fails if its query, which gives one row at most, gives any. */
export interface Assertion {
  readonly kind: 'assert';
  readonly query: Query;
  violation(row: readonly Scalar[]): SinterError;
}

/** A column that a sequence fills after the other columns are loaded. Until then it is NULL. */
export interface Numbering {
  readonly position: number;
  readonly sequence: Sequence;
}

/** What a general write does to a row, as far as foreign keys care. */
export const FATES = { written: 0, rekeyed: 1, deleted: 2 } as const;

/** The general write, which inserts, updates or deletes row by row: MERGE, an upsert, or any write with RETURNING. */
export interface Merge {
  readonly kind: 'merge';
  readonly table: string;
  /** After the new values come the row's id (NULL for an insert), whether it is deleted, and what is returned. */
  readonly rows: Query;
  /** The names of the returned columns. */
  readonly returning: readonly string[];
  readonly conflicts?: Conflicts;
  /**
   * Present if there are constraints to enforce: the positions of the columns that foreign keys refer to. The last returned
   * columns are then not the user's. They are the row's fate, the old values at these positions, and the new ones.
   */
  readonly tracked?: readonly number[];
}

/** A part of a WITH clause with writes. It is run, and the whole statement is then bound again, with its rows as the answer. */
export interface WithStep {
  readonly kind: 'withStep';
  readonly asker: object;
  readonly name: string;
  readonly statement: Statement;
  readonly onlyInserts: boolean;
}

/** ON CONFLICT is a join of the proposed rows with the table, which is carried out by probing the keys' indexes. */
export interface Conflicts {
  /** Its node in the statement's query: a left join for DO UPDATE, and an anti join for DO NOTHING. */
  readonly join: Join;
  readonly proposed: Query;
  readonly keys: readonly UniqueKey[];
  /** For DO UPDATE, the join's columns for the row that is there. */
  readonly update?: { readonly existing: readonly Column[]; readonly rowId: Column };
}

/** A statement that decides when and how writes are stored. */
export type ControlStatement = { readonly kind: 'control' } & (
  | { readonly action: 'begin'; readonly readOnly?: boolean }
  | { readonly action: 'commit' | 'rollback' | 'setModes' }
  | { readonly action: 'savepoint' | 'release' | 'rollbackTo'; readonly name: string }
);

/** A statement about a whole database, which `name` names. It runs outside transactions. */
export type Administration = { readonly kind: 'administer'; readonly name: string } & (
  | { readonly action: 'attach'; readonly path: string; readonly readOnly?: boolean; readonly ifNotExists: boolean }
  | { readonly action: 'detach' }
  | { readonly action: 'checkpoint' }
  | { readonly action: 'vacuum'; readonly tables: readonly string[]; readonly analyzes: boolean }
);

/** SET, RESET, USE or SHOW. With no value a setting is reset, and with no name all are. The runtime checks both. */
export type SettingStatement =
  | { readonly kind: 'set'; readonly name?: string; readonly value?: string }
  | { readonly kind: 'use'; readonly values: Readonly<Record<string, string>> }
  | { readonly kind: 'show'; readonly name: string };

export type ExplainFormat = 'plan' | 'ir' | 'wat';

/** A position refers to the table as the changes before it have left it. */
export type TableChange =
  | { readonly kind: 'addColumn'; readonly column: ColumnDefinition; readonly fill: Scalar }
  | { readonly kind: 'dropColumn'; readonly position: number }
  | { readonly kind: 'renameColumn'; readonly position: number; readonly name: string }
  | { readonly kind: 'setCompression'; readonly position: number; readonly compression: string | undefined }
  /** Another schema for the same stored values, with the columns as they are declared. */
  | { readonly kind: 'redefine'; readonly schema: TableSchema }
  | { readonly kind: 'renameTable'; readonly name: string };

/** A column's default in a load: one value for all rows, or what computes it for each, such as a random UUID. */
export type DefaultValue = Scalar | (() => Scalar);

export interface CopyFrom {
  readonly kind: 'copyFrom';
  readonly table: string;
  readonly file: FileReference;
  /** The position in the table of each field of a line. */
  readonly columns: readonly number[];
  /** For each column of the table, its value if no field gives one. */
  readonly defaults: readonly DefaultValue[];
  readonly numbering?: readonly Numbering[];
}

export interface CopyTo {
  readonly kind: 'copyTo';
  readonly query: Query;
  readonly path: string;
  readonly options: WriteOptions;
}

/** The query that a statement runs, if it runs one. */
export function queryOf(statement: Statement): Query | undefined {
  if ('query' in statement) return statement.query;
  if ('rowIds' in statement) return statement.rowIds;
  return 'rows' in statement ? statement.rows : undefined;
}

/** Whether a statement's query yields just rows to be stored in a table; for EXPLAIN, whether it would. */
export const storesRows = (statement: Statement): boolean =>
  statement.kind === 'explain' ? statement.isStored === true : 'rows' in statement && statement.kind !== 'merge';

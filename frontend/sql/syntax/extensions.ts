import type { Alias, Node, TypeName } from 'libpg-query';

// What the syntax tree can hold beyond PostgreSQL's grammar. The rules in `sugar/` make these nodes and fields.

/** `x -> body`, `(a, b) -> body` or `lambda a, b: body`. */
export interface Lambda {
  readonly parameters: readonly string[];
  readonly body: Node;
}

/** The name of an item of the select list, with that item. The binder finds these, as it takes the scope to tell. */
export interface AliasUse {
  readonly name: string;
  readonly item: Node;
}

export interface TryCast {
  readonly cast: Node;
}

/** A node with the name that follows it, as that is spelt. */
export interface Aliased {
  readonly node: Node;
  readonly name?: string;
}

/** `*` or `table.*` with EXCLUDE, REPLACE, RENAME, or a test of the names. */
export interface Star {
  /** The plain `*`, with its qualifier. */
  readonly all: Node;
  readonly exclude: readonly Aliased[];
  readonly replace: readonly Aliased[];
  readonly rename: readonly Aliased[];
  /** Such as `LIKE 'a%'`, with a NULL where the name goes. */
  readonly test?: Node;
}

/** An item of FROM that is made from the one before it. */
interface Derived {
  readonly relation: Node;
  readonly alias?: Alias;
}

/** TABLESAMPLE or USING SAMPLE. */
export interface Sample extends Derived {
  /** In lower case. */
  readonly method?: string;
  readonly size: Node;
  readonly unit: 'percent' | 'rows';
  readonly seed?: Node;
}

/** An expression, or a row of them, whose values become columns. Without `values` or a `query` all of them do. */
export interface PivotKey {
  readonly key: Node;
  readonly values?: readonly Aliased[];
  readonly query?: Node;
}

export interface Pivot extends Derived {
  readonly keys: readonly PivotKey[];
  readonly aggregates: readonly (Aliased & { readonly text: string })[];
  readonly groups?: readonly Node[];
}

export interface Unpivot extends Derived {
  /** Each is a column or a row of columns, and gives one row of the result. */
  readonly sources: readonly Aliased[];
  readonly nameColumn: string;
  readonly valueColumns: readonly string[];
  readonly includesNulls: boolean;
}

/** DESCRIBE or SUMMARIZE, as an item of FROM. Its query is a `SubLink`. */
export interface Inspection {
  readonly query: Node;
}

export interface Attach {
  readonly path?: Node;
  readonly name?: string;
  readonly readOnly?: boolean;
  readonly ifNotExists: boolean;
}

export interface Detach {
  readonly name: string;
  readonly ifExists: boolean;
}

/** The name is of a database, or without `schema` perhaps of a schema. */
export interface Use {
  readonly name: string;
  readonly schema?: string;
}

interface Bodies {
  Attach: Attach;
  Detach: Detach;
  Use: Use;
  AliasUse: AliasUse;
  /** The ALL of `GROUP BY ALL` and `ORDER BY ALL`. */
  AllColumns: object;
  /** `#2`. */
  ColumnAt: { readonly position: number };
  Describe: Inspection;
  Lambda: Lambda;
  Pivot: Pivot;
  Sample: Sample;
  Star: Star;
  Summarize: Inspection;
  TryCast: TryCast;
  /** `*COLUMNS(…)`, which stands for several arguments. */
  Unpacked: { readonly columns: Node };
  Unpivot: Unpivot;
}

export type Extension = { [Kind in keyof Bodies]: Record<Kind, Bodies[Kind] & { location?: number }> }[keyof Bodies];

/** libpg-query's union of nodes is closed, but `dispatch` and `bodyIf` know the extensions wherever a node stands. */
export const asNode = (node: Node | Extension): Node => node as Node;

/** A field of a STRUCT, or the `key` or `value` of a MAP. */
export interface TypeMember {
  readonly name: string;
  readonly typeName: TypeName;
}

declare module 'libpg-query' {
  interface CheckPointStmt {
    database?: string;
  }
  interface CreateSchemaStmt {
    database?: string;
  }
  interface DropStmt {
    database?: string;
  }
  interface FuncCall {
    ignoreNulls?: boolean;
  }
  interface InsertStmt {
    orAction?: 'REPLACE' | 'IGNORE';
    byName?: boolean;
  }
  interface JoinExpr {
    /** How rows are paired, if not just by a condition. SEMI and ANTI are values of `jointype`. */
    pairing?: 'asof' | 'positional';
  }
  interface SelectStmt {
    qualifyClause?: Node;
    limitsByPercent?: boolean;
    /** UNION BY NAME. */
    byName?: boolean;
    /** A range of a long chain of UNIONs, which is in parentheses only for the parser's sake. */
    isPartOfChain?: boolean;
  }
  interface TypeName {
    members?: TypeMember[];
  }
  interface ViewStmt {
    if_not_exists?: boolean;
  }
}

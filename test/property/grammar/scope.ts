import type { Choices } from '../choices.ts';

/** Each kind of value that the grammar computes with, and a SQL type of that kind. */
export const SQL_TYPES = {
  int: 'INTEGER',
  text: 'TEXT',
  decimal: 'DECIMAL(12,2)',
  float: 'DOUBLE PRECISION',
  bool: 'BOOLEAN',
  date: 'DATE',
  timestamp: 'TIMESTAMP',
  time: 'TIME',
  interval: 'INTERVAL',
};

export type Kind = keyof typeof SQL_TYPES;

/** An expression that a query may use as it is: a column, a grouping key or an aggregate. */
export interface Term {
  readonly sql: string;
  readonly kind: Kind;
}

/** A table or a CTE. */
export interface Relation {
  readonly name: string;
  readonly columns: readonly Term[];
}

/** What the part of a query being written can see. */
export interface Scope {
  readonly choices: Choices;
  readonly relations: readonly Relation[];
  /** The terms of this query, and the columns of the queries around it. */
  readonly terms: readonly Term[];
  readonly outer: readonly Term[];
  /** How many more queries may nest. */
  readonly nesting: number;
  newName(): string;
  /** Writes a query with outputs of these kinds, named c0, c1 and so on. */
  query(scope: Scope, kinds: readonly Kind[]): string;
}

/** Integers come most often, since they make joins and correlations match. */
export function anyKind({ choices }: Scope): Kind {
  if (choices.oneIn(4)) return choices.pick(['bool', 'date', 'timestamp', 'time', 'interval']);
  return choices.pick(['int', 'int', 'int', 'int', 'text', 'text', 'decimal', 'float']);
}

/** The terms that are plain columns. */
export const columnsOf = ({ terms }: Scope): Term[] => terms.filter(({ sql }) => /^[\w.]+$/.test(sql));

/** The scope of a subquery in an expression. It sees plain columns only: an aggregate would change its meaning there. */
export function inner(scope: Scope): Scope {
  return { ...scope, terms: [], outer: [...scope.outer, ...columnsOf(scope)], nesting: scope.nesting - 1 };
}

/** The same scope, for places that take no subquery. */
export const flat = (scope: Scope): Scope => ({ ...scope, nesting: 0 });

import { SinterError } from '../../../ir/errors.ts';

/** What users call the nodes and fields of the syntax tree that Sinter does not handle. */
const FEATURES: Readonly<Record<string, string>> = {
  A_Star: '* in this place',
  AllColumns: 'ALL in this place',
  ColumnAt: 'a column written as #n in this place',
  DeleteStmt: 'DELETE within a query',
  InsertStmt: 'INSERT within a query',
  Lambda: 'a lambda in this place',
  MergeStmt: 'MERGE within a query',
  NamedArgExpr: 'a named argument of this function',
  RangeTableFunc: 'XMLTABLE',
  SetToDefault: 'DEFAULT in this place',
  Star: '* in this place',
  SubLink: 'a subquery in this place',
  TableLikeClause: 'CREATE TABLE … LIKE',
  Unpacked: '*COLUMNS outside a list of arguments',
  UpdateStmt: 'UPDATE within a query',
  accessMethod: 'a table access method',
  bsval: 'a bit string',
  authrole: 'AUTHORIZATION',
  coldeflist: 'a column definition list',
  collClause: 'COLLATE on a column',
  cycle_clause: 'CYCLE',
  deferrable: 'DEFERRABLE',
  func_variadic: 'VARIADIC',
  ignoreNulls: 'IGNORE NULLS',
  initdeferred: 'INITIALLY DEFERRED, but for a foreign key,',
  indexname: 'USING INDEX',
  skip_validation: 'NOT VALID',
  including: 'INCLUDE',
  indirection: 'assigning to a part of a value in this way',
  inhRelations: 'INHERITS',
  intoClause: 'SELECT INTO',
  is_program: 'COPY with PROGRAM',
  is_rowsfrom: 'ROWS FROM',
  ofTypename: 'CREATE TABLE … OF',
  options: 'WITH (options)',
  partspec: 'PARTITION BY',
  schemaElts: 'a statement within CREATE SCHEMA',
  search_clause: 'SEARCH',
  whereClause: 'WHERE in this statement',
};

export const unsupported = (feature: string): SinterError =>
  new SinterError('UNSUPPORTED', `${feature} is not supported`);

/** The statement breaks a rule of SQL. */
export const invalidQuery = (message: string): SinterError => new SinterError('INVALID_QUERY', message);

export function refuseNode(kind: string): never {
  throw unsupported(FEATURES[kind] ?? `the construct ${kind}`);
}

/** Takes what is left of a node once its known fields are destructured, so that no clause is ever ignored. */
export function refuseRest(rest: object): void {
  for (const field in rest) if (field !== 'location') refuseNode(field);
}

/** A count and its noun for a message, such as `1 column` or `2 columns`. */
export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

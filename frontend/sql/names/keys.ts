import type { Constraint } from 'libpg-query';
import { indexOfName, sameName, type TableInfo, type TableSchema, type UniqueKey } from '../../../ir/catalog.ts';
import type { ForeignKey, TableIndex } from '../../../ir/constraints.ts';
import { bareName } from '../../../ir/qualified-names.ts';
import type { SourceText } from '../syntax/source-text.ts';
import { alreadyExists } from './relations.ts';

// A table's keys, other constraints and indexes: what they are called, and which columns they name.

/** The name that PostgreSQL would make up: `orders_id_key`, or with a number if that is taken. */
export function madeUpName(parts: readonly string[], isTaken: (name: string) => boolean): string {
  const stem = parts.join('_');
  let name = stem;
  for (let number = 1; isTaken(name); number++) name = `${stem}${number}`;
  return name;
}

/** The start of the made-up names of what is on these columns of a table. */
const stemOf = (table: TableSchema, positions: readonly number[]): string[] => [
  bareName(table.name),
  ...namesAt(table, positions),
];

/** A key has no name of its own in a file from before keys had any. */
export const keyName = (table: TableSchema, { name, primary, columns }: UniqueKey): string =>
  name ?? [...stemOf(table, primary ? [] : columns), primary ? 'pkey' : 'key'].join('_');

export const keyNamed = (table: TableSchema, name: string): UniqueKey | undefined =>
  table.keys.find((key) => sameName(keyName(table, key), name));

/** Whether one of a table's keys, other constraints or indexes has this name. */
export const hasMember = (table: TableSchema, name: string): boolean =>
  keyNamed(table, name) !== undefined ||
  [table.checks, table.foreignKeys, table.indexes].some((list) => list?.some((each) => sameName(each.name, name)));

/** The name that a constraint is given, or else one made from its columns. */
export function constraintName(
  table: TableSchema,
  node: Constraint,
  columns: readonly number[],
  suffix: string,
  { text }: { readonly text: SourceText },
): string {
  if (node.conname === undefined)
    return madeUpName([...stemOf(table, columns), suffix], (name) => hasMember(table, name));
  if (hasMember(table, node.conname)) throw alreadyExists('constraint', node.conname);
  return text.spelling(node.conname, node);
}

/** The key of just these columns, in any order. */
export const keyOn = (keys: readonly UniqueKey[], positions: readonly number[]): UniqueKey | undefined =>
  keys.find(({ columns }) => columns.length === positions.length && columns.every((at) => positions.includes(at)));

export const indexOfKey = (table: TableSchema, key: UniqueKey): TableIndex => ({
  ...key,
  name: keyName(table, key),
  unique: true,
});

export const namesAt = ({ columns }: TableSchema, positions: readonly number[]): string[] =>
  positions.map((position) => columns[position].name);

export const referencedIn = (parent: TableInfo, { referenced }: ForeignKey): number[] =>
  referenced.map((name) => indexOfName(parent.columns, name));

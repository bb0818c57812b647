import type { Constraint } from 'libpg-query';
import { sameName, type TableInfo, type TableSchema, type UniqueKey } from '../../../../ir/catalog.ts';
import { type Check, definitionOfTable, referencesTo } from '../../../../ir/constraints.ts';
import type { SinterError } from '../../../../ir/errors.ts';
import { isNested } from '../../../../ir/types.ts';
import { checkAssertion, notNullAssertion, uniquenessAssertion } from '../../constraints/assertions.ts';
import { respelled, TableRow } from '../../constraints/row-expressions.ts';
import type { BindContext } from '../../context.ts';
import { constraintName, hasMember, indexOfKey, keyName, keyNamed, keyOn, referencedIn } from '../../names/keys.ts';
import { alreadyExists, checkDistinct, positionOfColumn } from '../../names/relations.ts';
import { present, stringsOf } from '../../syntax/nodes.ts';
import { invalidQuery, refuseRest, unsupported } from '../../syntax/refusals.ts';
import { current, redefined, rewritten, type Steps, withColumn } from '../steps.ts';
import { addForeignKey, dropReferences } from './foreign-keys.ts';

/** A constraint of a table, or of its column `own`. */
export interface WrittenConstraint {
  readonly node: Constraint;
  readonly own?: string;
}

export const isKey = ({ node }: WrittenConstraint): boolean =>
  node.contype === 'CONSTR_PRIMARY' || node.contype === 'CONSTR_UNIQUE';

/** A further PRIMARY KEY or UNIQUE constraint for a table. */
export function bindKey(table: TableSchema, { node, own }: WrittenConstraint, context: BindContext): UniqueKey {
  // Keys are checked at the end of each statement, which is what DEFERRABLE asks for.
  const { contype, conname, keys, nulls_not_distinct: nullsEqual, deferrable: _, ...rest } = node;
  refuseRest(rest);
  const names = own === undefined ? stringsOf(keys) : [own];
  checkDistinct(names);
  const [primary, columns] = [contype === 'CONSTR_PRIMARY', names.map((name) => positionOfColumn(table, name))];
  if (primary && table.keys.some((key) => key.primary))
    throw invalidQuery(`table "${table.name}" can have only one PRIMARY KEY`);
  const name = constraintName(table, node, primary ? [] : columns, primary ? 'pkey' : 'key', context);
  return { primary, columns, name, ...(nullsEqual && { nullsEqual }) };
}

/** Adds a key to a table that may have rows. */
export function* addKey(table: TableInfo, key: UniqueKey, context: BindContext): Steps {
  if (key.primary) for (const position of key.columns) yield* setNotNull(current(table, context), position, context);
  const strict = current(table, context);
  const keys = [...strict.keys, key];
  if (strict.rowCount > 0) yield uniquenessAssertion(strict, indexOfKey(strict, key), context);
  // A struct in a key is stored whole, and the key's index would be slow if deleted rows had many duplicates.
  const storedRows = strict.storage(0).reduce((sum, { rows }) => sum + rows, 0);
  const row = new TableRow(strict, context);
  yield storedRows > 1.25 * strict.rowCount + 4096 ||
  key.columns.some((position) => isNested(strict.columns[position].type))
    ? rewritten(strict, { keys }, row, row.values, context)
    : redefined(strict, { keys });
}

export function* setNotNull(table: TableInfo, position: number, context: BindContext): Steps {
  if (table.columns[position].notNull) return;
  if (table.rowCount > 0) yield notNullAssertion(table, position, context);
  yield withColumn(table, position, { notNull: true });
}

function bindCheck(table: TableInfo, node: Constraint, context: BindContext): Check {
  const { contype: _, conname, raw_expr: condition, is_enforced, initially_valid, is_no_inherit, ...rest } = node;
  if (!is_enforced) throw unsupported('NOT ENFORCED');
  refuseRest(rest);
  const row = new TableRow(table, context);
  const columns = row.positionsIn([row.bind(present(condition), 'CHECK', { isCondition: true })]);
  const name = constraintName(table, node, columns.length === 1 ? columns : [], 'check', context);
  return { name, sql: respelled(context.text.listAfter(node)[0], table), columns };
}

/** Adds a constraint, which the table's rows must meet. */
export function* addConstraint(table: TableInfo, written: WrittenConstraint, context: BindContext): Steps {
  const { node, own } = written;
  const { text } = context;
  if (isKey(written))
    yield* addKey(
      table,
      text.at(node, () => bindKey(table, written, context)),
      context,
    );
  else if (node.contype === 'CONSTR_FOREIGN') yield* addForeignKey(table, node, own, context);
  else if (node.contype === 'CONSTR_NOTNULL')
    yield* setNotNull(table, positionOfColumn(table, stringsOf(node.keys)[0]), context);
  else if (node.contype === 'CONSTR_CHECK') {
    const check = text.at(node, () => bindCheck(table, node, context));
    if (table.rowCount > 0) yield checkAssertion(table, check, context);
    yield redefined(table, { checks: [...(table.checks ?? []), check] });
  } else {
    const words = present(node.contype).replace(/^CONSTR_(ATTR_)?/, '');
    throw text.located(unsupported(`the constraint ${words.replaceAll('_', ' ')}`), node);
  }
}

/** Drops a key. The foreign keys that no other key could serve depend on it. */
export function* dropKey(table: TableInfo, key: UniqueKey, cascades: boolean, context: BindContext): Steps {
  const keys = table.keys.filter((other) => other !== key);
  const orphans = referencesTo(table, context.catalog).filter(
    ({ foreignKey }) => !keyOn(keys, referencedIn(table, foreignKey)),
  );
  yield redefined(table, { keys });
  yield* dropReferences(orphans, cascades, context);
}

export const hasConstraint = (table: TableInfo, name: string): boolean =>
  hasMember({ ...definitionOfTable(table), keys: table.keys.filter((key) => !key.isIndex), indexes: [] }, name);

export const unknownConstraint = (table: TableInfo, name: string): SinterError =>
  invalidQuery(`"${table.name}" has no constraint "${name}"`);

export function* dropConstraint(table: TableInfo, name: string, cascades: boolean, context: BindContext): Steps {
  const key = keyNamed(table, name);
  const isOther = (each: { name: string }) => !sameName(each.name, name);
  if (key) yield* dropKey(table, key, cascades, context);
  else
    yield redefined(table, { checks: table.checks?.filter(isOther), foreignKeys: table.foreignKeys?.filter(isOther) });
}

/** Renames a constraint or an index. */
export function* renameMember(table: TableInfo, from: string, name: string): Steps {
  if (hasMember(table, name)) throw alreadyExists('constraint or index', name);
  const renamed = <T extends { name: string }>(each: T): T => (sameName(each.name, from) ? { ...each, name } : each);
  yield redefined(table, {
    keys: table.keys.map((key) => (sameName(keyName(table, key), from) ? { ...key, name } : key)),
    checks: table.checks?.map(renamed),
    foreignKeys: table.foreignKeys?.map(renamed),
    indexes: table.indexes?.map(renamed),
  });
}

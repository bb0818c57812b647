import type { Constraint } from 'libpg-query';
import type { TableInfo } from '../../../../ir/catalog.ts';
import { type ForeignKey, type Reference, type ReferentialAction, referencesTo } from '../../../../ir/constraints.ts';
import { SinterError } from '../../../../ir/errors.ts';
import { valueType } from '../../../../ir/functions/typing/casts.ts';
import { isExactNumber, isFloat, isNumber, isPointInTime } from '../../../../ir/functions/typing/type-classes.ts';
import { type SqlType, sameType, typeName } from '../../../../ir/types.ts';
import { foreignKeyAssertion } from '../../constraints/assertions.ts';
import type { BindContext } from '../../context.ts';
import { constraintName, keyOn, namesAt, referencedIn } from '../../names/keys.ts';
import { checkDistinct, positionOfColumn, targetTable } from '../../names/relations.ts';
import { stringsOf } from '../../syntax/nodes.ts';
import { invalidQuery, refuseRest, unsupported } from '../../syntax/refusals.ts';
import { stillNeeded } from '../dependents.ts';
import { current, redefined, type Steps } from '../steps.ts';

const ACTIONS: Readonly<Record<string, ReferentialAction>> = {
  a: 'no action',
  r: 'restrict',
  c: 'cascade',
  n: 'set null',
  d: 'set default',
};

const mayRefer = (child: SqlType, parent: SqlType): boolean =>
  sameType(valueType(child), valueType(parent)) ||
  (isExactNumber(child)
    ? isNumber(parent)
    : isFloat(child)
      ? isFloat(parent)
      : isPointInTime(child) && isPointInTime(parent));

/** Checks that a foreign key's types fit its parent's, and that its rows do. */
export function* validateForeignKey({ child, foreignKey: key }: Reference, context: BindContext): Steps {
  const parent = current({ name: key.table }, context);
  for (const [i, position] of referencedIn(parent, key).entries()) {
    const [from, to] = [child.columns[key.columns[i]], parent.columns[position]];
    if (mayRefer(from.type, to.type)) continue;
    const [own, other] = [from, to].map(({ name, type }) => `"${name}" of type ${typeName(type)}`);
    throw new SinterError('TYPE_MISMATCH', `FOREIGN KEY "${key.name}": ${own} cannot refer to ${other}`);
  }
  if (child.rowCount > 0) yield foreignKeyAssertion(child, key, parent, context);
}

function bindForeignKey(table: TableInfo, node: Constraint, own: string | undefined, context: BindContext): ForeignKey {
  const {
    pktable,
    fk_attrs,
    pk_attrs,
    fk_matchtype,
    fk_upd_action = 'a',
    fk_del_action = 'a',
    fk_del_set_cols,
    ...others
  } = node;
  const { contype, conname, is_enforced, initially_valid, deferrable, initdeferred, ...rest } = others;
  if (!is_enforced) throw unsupported('NOT ENFORCED');
  refuseRest(rest);
  const parent = targetTable(pktable, context);
  if (context.catalog.isTemporary(table.name) !== context.catalog.isTemporary(parent.name))
    throw invalidQuery('a FOREIGN KEY cannot join a temporary table with one that is not');
  const positionsIn = (owner: TableInfo, names: readonly string[]) => {
    checkDistinct(names);
    return names.map((name) => positionOfColumn(owner, name));
  };
  const columns = positionsIn(table, own === undefined ? stringsOf(fk_attrs) : [own]);
  const referenced = pk_attrs
    ? positionsIn(parent, stringsOf(pk_attrs))
    : parent.keys.find(({ primary }) => primary)?.columns;
  if (!referenced) throw invalidQuery(`"${parent.name}" has no PRIMARY KEY to refer to`);
  if (referenced.length !== columns.length)
    throw invalidQuery('a FOREIGN KEY must have as many columns as it refers to');
  if (!keyOn(parent.keys, referenced))
    throw invalidQuery(
      `"${parent.name}" has no PRIMARY KEY or UNIQUE constraint on (${namesAt(parent, referenced).join(', ')})`,
    );
  const cleared = fk_del_set_cols && positionsIn(table, stringsOf(fk_del_set_cols));
  if (cleared?.some((position) => !columns.includes(position)))
    throw invalidQuery('ON DELETE can set only columns of its FOREIGN KEY');
  return {
    name: constraintName(table, node, columns, 'fkey', context),
    columns,
    table: parent.name,
    referenced: namesAt(parent, referenced),
    onDelete: ACTIONS[fk_del_action],
    onUpdate: ACTIONS[fk_upd_action],
    cleared,
    isFull: fk_matchtype === 'f' || undefined,
    isDeferred: initdeferred,
  };
}

export function* addForeignKey(
  table: TableInfo,
  node: Constraint,
  own: string | undefined,
  context: BindContext,
): Steps {
  const foreignKey = context.text.at(node, () => bindForeignKey(table, node, own, context));
  yield* validateForeignKey({ child: table, foreignKey }, context);
  yield redefined(table, { foreignKeys: [...(table.foreignKeys ?? []), foreignKey] });
}

/** Drops foreign keys whose target goes, if CASCADE allows that. */
export function* dropReferences(references: readonly Reference[], cascades: boolean, context: BindContext): Steps {
  for (const { child, foreignKey } of references) {
    if (!cascades) throw stillNeeded(`the FOREIGN KEY "${foreignKey.name}" of "${child.name}"`);
    const table = current(child, context);
    yield redefined(table, { foreignKeys: table.foreignKeys?.filter(({ name }) => name !== foreignKey.name) });
  }
}

/** Lets the foreign keys that point at a table follow a change of its name, or of a column's. */
export function* retarget(
  parent: TableInfo,
  change: (key: ForeignKey) => Partial<ForeignKey>,
  context: BindContext,
): Steps {
  for (const { child, foreignKey } of referencesTo(parent, context.catalog)) {
    const table = current(child, context);
    yield redefined(table, {
      foreignKeys: table.foreignKeys?.map((key) => (key === foreignKey ? { ...key, ...change(key) } : key)),
    });
  }
}

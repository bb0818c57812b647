import type { ColumnDef, Constraint, TypeName } from 'libpg-query';
import type { ColumnDefinition } from '../../../../ir/catalog.ts';
import type { Statement } from '../../../../ir/statement.ts';
import { BIGINT, INTEGER, SMALLINT } from '../../../../ir/types.ts';
import { checkedDefault } from '../../constraints/defaults.ts';
import type { BindContext } from '../../context.ts';
import { readType, secondDigitsOf, typeOf } from '../../expressions/type-names.ts';
import { bodyOf, present, stringsOf } from '../../syntax/nodes.ts';
import { invalidQuery, refuseRest } from '../../syntax/refusals.ts';
import { bindCompression } from './compression.ts';
import type { WrittenConstraint } from './constraints.ts';
import { numbered } from './identity.ts';

const SERIALS = new Map(
  Object.entries({
    smallserial: SMALLINT,
    serial2: SMALLINT,
    serial: INTEGER,
    serial4: INTEGER,
    bigserial: BIGINT,
    serial8: BIGINT,
  }),
);

/** These say what is the case anyway. */
const IDLE: readonly Constraint['contype'][] = [
  'CONSTR_NULL',
  'CONSTR_NOTNULL',
  'CONSTR_ATTR_DEFERRABLE',
  'CONSTR_ATTR_NOT_DEFERRABLE',
  'CONSTR_ATTR_IMMEDIATE',
  'CONSTR_ATTR_ENFORCED',
];

/** A column's type. The precision of a time is no part of it, and only says how values are rounded when they are stored. */
export const columnType = (node: TypeName, context: BindContext): Pick<ColumnDefinition, 'type' | 'secondDigits'> =>
  context.text.at(node, () => {
    const written = readType(node, context);
    const secondDigits = secondDigitsOf(written);
    return { type: typeOf(secondDigits === undefined ? written : { ...written, modifiers: [] }), secondDigits };
  });

/** Gives a column, and the constraints that are left for its table to add. It makes the column's sequence, if that has one. */
export function* bindColumnDefinition(
  node: ColumnDef,
  table: { readonly name: string; readonly temporary: boolean },
  context: BindContext,
): Generator<Statement, { column: ColumnDefinition; constraints: WrittenConstraint[] }, void> {
  const { colname, typeName, constraints: list = [], compression: format, is_local: _, ...rest } = node;
  const { text } = context;
  text.at(node, () => refuseRest(rest));
  const name = text.spelling(present(colname), node);
  const { names, arrayBounds, typmods } = present(typeName);
  const serial = arrayBounds || typmods ? undefined : SERIALS.get(stringsOf(names).join('.'));
  const declared = serial ? { type: serial } : columnType(present(typeName), context);
  const written = list.map((constraint) => bodyOf('Constraint', constraint));
  const all = (kind: Constraint['contype']) => written.filter(({ contype }) => contype === kind);
  const [[given, secondDefault], [identity, secondIdentity]] = [all('CONSTR_DEFAULT'), all('CONSTR_IDENTITY')];
  const [generated, secondGenerated] = all('CONSTR_GENERATED');
  const notNull = all('CONSTR_NOTNULL').length > 0;
  if (all('CONSTR_NULL').length > 0 && (notNull || serial || identity))
    throw invalidQuery(`column "${name}" cannot be both NULL and NOT NULL`);
  if (
    secondDefault ||
    secondIdentity ||
    secondGenerated ||
    [serial, identity, generated].filter(Boolean).length > 1 ||
    (generated && given)
  )
    throw text.located(invalidQuery(`column "${name}" has two defaults`), secondDefault ?? node);
  const defaultSql = given && text.textAfter('DEFAULT', given, written[written.indexOf(given) + 1]);
  const plain = {
    name,
    ...declared,
    notNull,
    generatedSql: generated && text.listAfter(generated)[0],
    defaultSql: defaultSql && text.at(given, () => checkedDefault(given.raw_expr, defaultSql, declared.type, context)),
    compression: text.at(node, () => bindCompression(format, declared.type, context, node)),
  };
  const constraints: WrittenConstraint[] = [];
  for (const each of written) {
    const last = constraints.at(-1);
    // The grammar makes a constraint of its own of this clause.
    if (last && each.contype === 'CONSTR_ATTR_DEFERRED')
      constraints[constraints.length - 1] = { ...last, node: { ...last.node, initdeferred: true } };
    else if (![given, identity, generated].includes(each) && !IDLE.includes(each.contype))
      constraints.push({ node: each, own: name });
  }
  return { column: serial || identity ? yield* numbered(plain, identity, table, context) : plain, constraints };
}

import type { AlterTableCmd, AlterTableStmt, RangeVar, RenameStmt } from 'libpg-query';
import { indexOfName, sameName, type TableInfo } from '../../../../ir/catalog.ts';
import { bareName, qualify, schemaOf } from '../../../../ir/qualified-names.ts';
import type { Statement } from '../../../../ir/statement.ts';
import type { BindContext } from '../../context.ts';
import { rangeIn, sequenceNamed } from '../../names/objects.ts';
import { alreadyExists, isTaken, positionOfColumn, relationName, targetTable } from '../../names/relations.ts';
import { bodyOf, itemsOf, present } from '../../syntax/nodes.ts';
import { invalidQuery, unsupported } from '../../syntax/refusals.ts';
import { checkUnread } from '../dependent-views.ts';
import { enumNamed, renameEnum } from '../enums.ts';
import { renameSequence } from '../sequences.ts';
import { current, type Steps, stepwise, withColumn } from '../steps.ts';
import { addColumn, dropColumn, renameColumn, setDefault, setType } from './columns.ts';
import { bindCompression } from './compression.ts';
import {
  addConstraint,
  dropConstraint,
  hasConstraint,
  renameMember,
  setNotNull,
  unknownConstraint,
} from './constraints.ts';
import { retarget } from './foreign-keys.ts';
import { alterIdentity } from './identity.ts';
import { findIndex, unknownIndex } from './indexes.ts';

const isMissing = (range: RangeVar | undefined, context: BindContext): boolean =>
  !isTaken(relationName(present(range), context), context.catalog);

export function bindAlterTable(
  { relation, cmds = [], objtype, missing_ok: ifExists }: AlterTableStmt,
  context: BindContext,
): Statement {
  if (objtype !== 'OBJECT_TABLE') throw unsupported(context.text.command());
  if (ifExists && isMissing(relation, context)) return { kind: 'nothing' };
  const table = targetTable(relation, context);
  return stepwise(context, function* (context) {
    for (const node of cmds) yield* alter(current(table, context), bodyOf('AlterTableCmd', node), context);
  });
}

function* alter(table: TableInfo, command: AlterTableCmd, context: BindContext): Steps {
  const { subtype, name = '', def, missing_ok: isOptional = false, behavior } = command;
  const [cascades, position] = [behavior === 'DROP_CASCADE', () => positionOfColumn(table, name)];
  switch (subtype) {
    case 'AT_AddColumn':
      return yield* addColumn(table, bodyOf('ColumnDef', def), isOptional, context);
    case 'AT_DropColumn':
      if (isOptional && indexOfName(table.columns, name) < 0) return;
      return yield* dropColumn(table, name, cascades, context);
    case 'AT_AlterColumnType':
      return yield* setType(table, position(), bodyOf('ColumnDef', def), context);
    case 'AT_ColumnDefault':
      return yield* setDefault(table, position(), def, context);
    case 'AT_SetNotNull':
      return yield* setNotNull(table, position(), context);
    case 'AT_DropNotNull':
      if (
        table.columns[position()].identity ||
        table.keys.some(({ primary, columns }) => primary && columns.includes(position()))
      )
        throw invalidQuery(`column "${name}" is an identity or in the PRIMARY KEY, so it stays NOT NULL`);
      return yield withColumn(table, position(), { notNull: false });
    case 'AT_AddIdentity':
    case 'AT_SetIdentity':
    case 'AT_DropIdentity':
      return yield* alterIdentity(table, position(), command, context);
    case 'AT_AddConstraint':
      return yield* addConstraint(table, { node: bodyOf('Constraint', def) }, context);
    case 'AT_DropConstraint':
      if (hasConstraint(table, name)) return yield* dropConstraint(table, name, cascades, context);
      if (isOptional) return;
      throw unknownConstraint(table, name);
    case 'AT_SetCompression': {
      const compression = bindCompression(bodyOf('String', def).sval, table.columns[position()].type, context);
      return yield {
        kind: 'alterTable',
        table: table.name,
        changes: [{ kind: 'setCompression', position: position(), compression }],
      };
    }
    default: {
      const words = present(subtype)
        .slice('AT_'.length)
        .replace(/\B(?=[A-Z])/g, ' ');
      throw unsupported(`ALTER TABLE … ${words.toUpperCase()}`);
    }
  }
}

/** Gives a table another qualified name. Its sequences move with it to another schema. */
export function* renameTable(from: string, name: string, context: BindContext): Steps {
  const table = current({ name: from }, context);
  if (isTaken(name, context.catalog) && !sameName(from, name)) throw alreadyExists('table', name);
  checkUnread(table, undefined, context);
  yield* retarget(table, () => ({ table: name }), context);
  yield { kind: 'alterTable', table: from, changes: [{ kind: 'renameTable', name }] };
  if (schemaOf(name) === schemaOf(from)) return;
  for (const sequence of table.columns.flatMap((column) => context.catalog.sequence(column.sequence ?? '') ?? []))
    yield* renameSequence(sequence, qualify(schemaOf(name), bareName(sequence.name)), context);
}

export const bindRename = (rename: RenameStmt, context: BindContext): Statement =>
  stepwise(context, function* (context) {
    const { renameType, relation, object, subname = '', newname, missing_ok: ifExists } = rename;
    const name = context.text.aliasSpelling(present(newname), relation ?? {}, 'TO');
    const beside = (object: { name: string }) => qualify(schemaOf(object.name), name);
    if (renameType === 'OBJECT_TYPE') {
      const type = enumNamed(rangeIn(itemsOf(object)), context);
      return yield* renameEnum(type, beside(type), context);
    }
    if (renameType === 'OBJECT_INDEX') {
      const index = findIndex(present(relation), context);
      if (index.table) return yield* renameMember(index.table, index.name, name);
      if (ifExists) return;
      throw unknownIndex(index.name);
    }
    if (!['OBJECT_TABLE', 'OBJECT_COLUMN', 'OBJECT_TABCONSTRAINT', 'OBJECT_SEQUENCE'].includes(present(renameType)))
      throw unsupported(`${context.text.command()} … RENAME of this kind`);
    if (ifExists && isMissing(relation, context)) return;
    if (renameType === 'OBJECT_SEQUENCE') {
      const sequence = sequenceNamed(present(relation), context);
      return yield* renameSequence(sequence, beside(sequence), context);
    }
    const table = targetTable(relation, context);
    if (renameType === 'OBJECT_TABLE') return yield* renameTable(table.name, beside(table), context);
    if (renameType === 'OBJECT_COLUMN')
      return yield* renameColumn(table, positionOfColumn(table, subname), name, context);
    if (!hasConstraint(table, subname)) throw unknownConstraint(table, subname);
    yield* renameMember(table, subname, name);
  });

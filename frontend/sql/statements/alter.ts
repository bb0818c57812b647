import type { AlterTableCmd, AlterTableStmt, RangeVar, RenameStmt } from 'libpg-query';
import { type ColumnDefinition, foldName, indexOfName } from '../../../ir/catalog.ts';
import { qualify, schemaOf } from '../../../ir/qualified-names.ts';
import type { Statement, TableChange } from '../../../ir/statement.ts';
import type { BindContext } from '../context.ts';
import { checkLimit } from '../limits.ts';
import { alreadyExists, isTaken, positionOfColumn, relationName, targetTable } from '../names/relations.ts';
import { bodyOf, present } from '../syntax/nodes.ts';
import { invalidQuery, unsupported } from '../syntax/refusals.ts';
import { bindColumnDefinition } from './column-definitions.ts';
import { bindCompression } from './compression.ts';
import { constantDefault } from './defaults.ts';
import { checkUnread } from './dependent-views.ts';

const isMissing = (range: RangeVar | undefined, context: BindContext): boolean =>
  !isTaken(relationName(present(range), context), context.catalog);

export function bindAlterTable(
  { relation, cmds = [], objtype, missing_ok: ifExists }: AlterTableStmt,
  context: BindContext,
): Statement {
  if (objtype !== 'OBJECT_TABLE') throw unsupported(context.text.command());
  if (ifExists && isMissing(relation, context)) return { kind: 'nothing' };
  const table = targetTable(relation, context);
  const columns = [...table.columns];
  const changes = cmds.flatMap((node): TableChange[] => {
    const command = bodyOf('AlterTableCmd', node);
    if (command.subtype === 'AT_AddColumn') return addColumn(command, columns, context);
    if (command.subtype === 'AT_SetCompression') {
      const position = positionOfColumn({ columns }, present(command.name));
      const compression = bindCompression(bodyOf('String', command.def).sval, columns[position].type, context);
      return [{ kind: 'setCompression', position, compression }];
    }
    if (command.subtype !== 'AT_DropColumn') {
      const words = present(command.subtype)
        .slice('AT_'.length)
        .replace(/\B(?=[A-Z])/g, ' ');
      throw unsupported(`ALTER TABLE … ${words.toUpperCase()}`);
    }
    if (command.missing_ok && indexOfName(columns, present(command.name)) < 0) return [];
    const position = positionOfColumn({ columns }, present(command.name));
    checkUnread(table, columns.splice(position, 1)[0], context);
    if (columns.length === 0) throw invalidQuery("cannot drop a table's only column");
    return [{ kind: 'dropColumn', position }];
  });
  return changes.length === 0 ? { kind: 'nothing' } : { kind: 'alterTable', table: table.name, changes };
}

function addColumn(
  { def, missing_ok: ifNotExists }: AlterTableCmd,
  columns: ColumnDefinition[],
  context: BindContext,
): TableChange[] {
  const { column, keys } = bindColumnDefinition(bodyOf('ColumnDef', def), context);
  if (keys.length > 0) throw unsupported('adding a column with PRIMARY KEY or UNIQUE');
  if (indexOfName(columns, column.name) >= 0) {
    if (ifNotExists) return [];
    throw alreadyExists('column', column.name);
  }
  checkLimit('columns', columns.push(column));
  return [{ kind: 'addColumn', column, fill: constantDefault(column, context) }];
}

export function bindRename(
  { renameType, relation, subname, newname, missing_ok: ifExists }: RenameStmt,
  context: BindContext,
): Statement {
  if (renameType !== 'OBJECT_TABLE' && renameType !== 'OBJECT_COLUMN')
    throw unsupported(`${context.text.command()} … RENAME of this kind`);
  if (ifExists && isMissing(relation, context)) return { kind: 'nothing' };
  const table = targetTable(relation, context);
  const name = context.text.aliasSpelling(present(newname), present(relation), 'TO');
  if (subname === undefined) {
    const renamed = qualify(schemaOf(table.name), name);
    if (isTaken(renamed, context.catalog) && foldName(renamed) !== foldName(table.name))
      throw alreadyExists('table', renamed);
    checkUnread(table, undefined, context);
    return { kind: 'alterTable', table: table.name, changes: [{ kind: 'renameTable', name: renamed }] };
  }
  const position = positionOfColumn(table, subname);
  if (![-1, position].includes(indexOfName(table.columns, name))) throw alreadyExists('column', name);
  checkUnread(table, table.columns[position], context);
  return { kind: 'alterTable', table: table.name, changes: [{ kind: 'renameColumn', position, name }] };
}

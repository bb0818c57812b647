import type { AlterTableCmd, Constraint } from 'libpg-query';
import type { ColumnDefinition, TableInfo } from '../../../../ir/catalog.ts';
import { expected } from '../../../../ir/errors.ts';
import { bareName, qualify, schemaOf } from '../../../../ir/qualified-names.ts';
import type { Statement } from '../../../../ir/statement.ts';
import { nextValueSql } from '../../constraints/defaults.ts';
import type { BindContext } from '../../context.ts';
import { madeUpName } from '../../names/keys.ts';
import { rangeIn } from '../../names/objects.ts';
import { alreadyExists, isTaken } from '../../names/relations.ts';
import { bodyIf, bodyOf, itemsOf, present } from '../../syntax/nodes.ts';
import { invalidQuery, unsupported } from '../../syntax/refusals.ts';
import { sequenceOptions, sequenceWith } from '../sequence-options.ts';
import { dropSequences } from '../sequences.ts';
import { type Steps, withColumn } from '../steps.ts';

const identityOf = (letter: string | undefined): ColumnDefinition['identity'] =>
  letter === 'a' ? 'always' : 'default';

/** Makes the sequence of an identity column, or with no `identity` of a serial one, and gives the column that uses it. */
export function* numbered(
  column: ColumnDefinition,
  identity: Constraint | undefined,
  table: { readonly name: string; readonly temporary: boolean },
  context: BindContext,
): Generator<Statement, ColumnDefinition, void> {
  const { catalog } = context;
  if (column.defaultSql !== undefined)
    throw invalidQuery(`column "${column.name}" cannot have both a default and a sequence`);
  const options = sequenceOptions(identity?.options, 'sequence_name');
  if (options.has('as')) throw invalidQuery("an identity's sequence has the type of its column");
  const written = options.get('sequence_name');
  const beside = (name: string) => qualify(schemaOf(table.name), name);
  const name = beside(
    written
      ? context.text.spelling(present(rangeIn(itemsOf(written)).relname), identity ?? {})
      : madeUpName([bareName(table.name), column.name, 'seq'], (name) => isTaken(beside(name), catalog)),
  );
  if (isTaken(name, catalog)) throw alreadyExists('table, view or sequence', name);
  yield {
    kind: 'putSequence',
    sequence: sequenceWith(name, options, undefined, column.type),
    temporary: table.temporary,
  };
  const source = identity ? { identity: identityOf(identity.generated_when) } : { defaultSql: nextValueSql(name) };
  return { ...column, notNull: true, sequence: name, ...source };
}

/** ADD GENERATED … AS IDENTITY, DROP IDENTITY, and the changes of an identity's options. */
export function* alterIdentity(
  table: TableInfo,
  position: number,
  command: AlterTableCmd,
  context: BindContext,
): Steps {
  const { subtype, def, missing_ok: ifExists } = command;
  const column = table.columns[position];
  if (subtype === 'AT_AddIdentity') {
    if (column.identity) throw invalidQuery(`column "${column.name}" is an identity column already`);
    if (!column.notNull) throw invalidQuery(`column "${column.name}" must be NOT NULL before it can be an identity`);
    if (column.sequence && column.defaultSql === undefined) throw unsupported('a column that owns two sequences');
    const owner = { name: table.name, temporary: context.catalog.isTemporary(table.name) };
    yield withColumn(table, position, yield* numbered(column, bodyOf('Constraint', def), owner, context));
  } else if (!column.identity) {
    if (!ifExists) throw invalidQuery(`column "${column.name}" is not an identity column`);
  } else if (subtype === 'AT_DropIdentity') {
    yield withColumn(table, position, { identity: undefined, sequence: undefined });
    yield* dropSequences([column.sequence], false, context);
  } else {
    const options = sequenceOptions(itemsOf(def), 'generated');
    const earlier = expected(context.catalog.sequence(column.sequence ?? ''), 'sequence of an identity');
    yield { kind: 'putSequence', sequence: sequenceWith(earlier.name, options, earlier, column.type) };
    const letter = bodyIf('Integer', options.get('generated'))?.ival;
    if (letter) yield withColumn(table, position, { identity: identityOf(String.fromCharCode(letter)) });
  }
}

import type { AlterSeqStmt, CreateSeqStmt, Node, RangeVar } from 'libpg-query';
import { type ColumnDefinition, sameName } from '../../../ir/catalog.ts';
import type { Sequence } from '../../../ir/sequences.ts';
import type { Statement } from '../../../ir/statement.ts';
import { nextValueSql, sequenceFilling } from '../constraints/defaults.ts';
import type { BindContext } from '../context.ts';
import { rangeIn, sequenceNamed } from '../names/objects.ts';
import {
  alreadyExists,
  isTaken,
  isTemporary,
  newRelationName,
  positionOfColumn,
  relationName,
  targetTable,
} from '../names/relations.ts';
import { itemsOf, present, stringsOf } from '../syntax/nodes.ts';
import { invalidQuery, refuseRest, unsupported } from '../syntax/refusals.ts';
import { mindingDependents } from './dependents.ts';
import { sequenceOptions, sequenceWith } from './sequence-options.ts';
import { current, redefined, type Steps, stepwise, withColumn } from './steps.ts';

function ownerOf({ name }: Sequence, { catalog }: BindContext) {
  for (const table of catalog.tables()) {
    const position = table.columns.findIndex(({ sequence }) => sameName(sequence, name));
    if (position >= 0) return { table, position, isIdentity: table.columns[position].identity !== undefined };
  }
  return undefined;
}

function* disown(sequence: Sequence, context: BindContext): Steps {
  const owner = ownerOf(sequence, context);
  if (owner?.isIdentity)
    throw invalidQuery(`sequence "${sequence.name}" belongs to an identity column of "${owner.table.name}"`);
  if (owner) yield withColumn(owner.table, owner.position, { sequence: undefined });
}

/** OWNED BY a column, with which the sequence is then dropped, or NONE. */
function* setOwner(sequence: Sequence, written: Node | undefined, context: BindContext): Steps {
  if (!written) return;
  yield* disown(sequence, context);
  const path = itemsOf(written);
  const column = present(stringsOf(path).at(-1));
  if (path.length === 1 && column === 'none') return;
  if (path.length === 1) throw invalidQuery('OWNED BY takes table.column, or NONE');
  const table = targetTable(rangeIn(path.slice(0, -1)), context);
  const position = positionOfColumn(table, column);
  if (table.columns[position].sequence) throw unsupported('a column that owns two sequences');
  if (context.catalog.isTemporary(table.name) !== context.catalog.isTemporary(sequence.name))
    throw invalidQuery('a sequence and its owner must both be temporary, or neither');
  yield withColumn(table, position, { sequence: sequence.name });
}

export function bindCreateSequence(create: CreateSeqStmt, context: BindContext): Statement {
  const { sequence: range, options: list, if_not_exists: ifNotExists, ...rest } = create;
  refuseRest(rest);
  const name = newRelationName(present(range), context);
  const replaced = context.text.beginsWith('CREATE OR REPLACE') ? context.catalog.sequence(name) : undefined;
  if (!replaced && isTaken(name, context.catalog)) {
    if (ifNotExists) return { kind: 'nothing' };
    throw context.text.located(alreadyExists('table, view or sequence', name), present(range));
  }
  const options = sequenceOptions(list, 'owned_by');
  const sequence = sequenceWith(name, options);
  return stepwise(context, function* (context) {
    if (replaced) yield* dropSequence(present(range), false, false, context);
    yield { kind: 'putSequence', sequence, temporary: isTemporary(range) };
    yield* setOwner(sequence, options.get('owned_by'), context);
  });
}

export function bindAlterSequence(
  { sequence: range, options: list, missing_ok }: AlterSeqStmt,
  context: BindContext,
): Statement {
  if (missing_ok && !context.catalog.sequence(relationName(present(range), context))) return { kind: 'nothing' };
  const [earlier, options] = [sequenceNamed(present(range), context), sequenceOptions(list, 'owned_by')];
  return stepwise(context, function* (context) {
    yield { kind: 'putSequence', sequence: sequenceWith(earlier.name, options, earlier) };
    yield* setOwner(earlier, options.get('owned_by'), context);
  });
}

export function* dropSequence(range: RangeVar, ifExists: boolean, cascades: boolean, context: BindContext): Steps {
  if (ifExists && !context.catalog.sequence(relationName(range, context))) return;
  const sequence = sequenceNamed(range, context);
  yield* disown(sequence, context);
  yield* dropSequences([sequence.name], cascades, context);
}

export function* dropSequences(owned: readonly (string | undefined)[], cascades: boolean, context: BindContext): Steps {
  const names = owned.filter((name) => name !== undefined);
  if (names.length > 0) yield* mindingDependents([{ kind: 'drop', names }], cascades, context);
}

export function renameSequence(sequence: Sequence, name: string, context: BindContext): Steps {
  if (isTaken(name, context.catalog)) throw alreadyExists('table, view or sequence', name);
  const follow = (column: ColumnDefinition): ColumnDefinition => ({
    ...column,
    ...(sameName(column.sequence, sequence.name) && { sequence: name }),
    ...(!column.identity && sequenceFilling(column, context) === sequence && { defaultSql: nextValueSql(name) }),
  });
  function* steps(): Steps {
    yield {
      kind: 'putSequence',
      sequence: { ...sequence, name },
      temporary: context.catalog.isTemporary(sequence.name),
    };
    for (const table of context.catalog.tables())
      if (table.columns.some((column) => column.sequence || column.defaultSql))
        yield redefined(current(table, context), { columns: table.columns.map(follow) });
    yield { kind: 'drop', names: [sequence.name] };
  }
  return mindingDependents(steps(), undefined, context);
}

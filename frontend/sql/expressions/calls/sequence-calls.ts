import type { FuncCall, Node } from 'libpg-query';
import { call, literal, TRUE } from '../../../../ir/expressions/build.ts';
import type { Expr } from '../../../../ir/expressions/expression.ts';
import { convert } from '../../../../ir/functions/typing/casts.ts';
import { constantOf, nullOf } from '../../../../ir/functions/typing/constants.ts';
import type { Sequence } from '../../../../ir/sequences.ts';
import { BIGINT, BOOLEAN, VARCHAR } from '../../../../ir/types.ts';
import type { BindContext } from '../../context.ts';
import { rangeSpelled, sequenceNamed, spelledName } from '../../names/objects.ts';
import { positionOfColumn, targetTable } from '../../names/relations.ts';
import { bodyIf, stringsOf } from '../../syntax/nodes.ts';
import { invalidQuery, refuseRest, unsupported } from '../../syntax/refusals.ts';
import type { ExpressionBinder } from '../binder.ts';

// These functions look a name up in the catalog, which no entry of the registry can.

/** The least and the most arguments of each. */
export const SEQUENCE_FUNCTIONS: ReadonlyMap<string, readonly [number, number]> = new Map([
  ['nextval', [1, 1]],
  ['currval', [1, 1]],
  ['setval', [2, 3]],
  ['lastval', [0, 0]],
  ['pg_get_serial_sequence', [2, 2]],
]);

export const nextValueOf = (sequence: Sequence, context: BindContext): Expr =>
  call(context.sequences().operationsOn(sequence).nextval, BIGINT);

function nameIn(node: Node, binder: ExpressionBinder): string | undefined {
  const cast = bodyIf('TypeCast', node);
  const isClass = stringsOf(cast?.typeName?.names).at(-1) === 'regclass';
  const name = constantOf(convert(binder.bind(isClass ? cast?.arg : node), VARCHAR));
  if (!name) throw unsupported('naming a sequence by a value that is not constant');
  return name.value === null ? undefined : String(name.value);
}

export function bindSequenceCall(name: string, written: FuncCall, binder: ExpressionBinder): Expr {
  const { args = [], funcname: _, funcformat: __, ...rest } = written;
  const { context } = binder;
  const [least, most] = SEQUENCE_FUNCTIONS.get(name) ?? [0, 0];
  refuseRest(rest);
  if (args.length < least || args.length > most) throw invalidQuery(`${name} does not take ${args.length} arguments`);
  if (name === 'lastval') return call(context.sequences().lastval, BIGINT);
  const named = nameIn(args[0], binder);
  if (name === 'pg_get_serial_sequence') {
    const column = nameIn(args[1], binder);
    if (named === undefined || column === undefined) return nullOf(VARCHAR);
    const table = targetTable(rangeSpelled(named), context);
    const { sequence } = table.columns[positionOfColumn(table, column)];
    return literal(
      VARCHAR,
      sequence === undefined ? null : spelledName(sequence, { isFull: !context.catalog.isTemporary(sequence) }),
    );
  }
  if (named === undefined) return nullOf(BIGINT);
  const operations = context.sequences().operationsOn(sequenceNamed(rangeSpelled(named), context));
  if (name !== 'setval') return call(name === 'nextval' ? operations.nextval : operations.currval, BIGINT);
  const [value, isCalled = TRUE] = binder.bindAll(args.slice(1));
  return call(operations.setval, BIGINT, convert(value, BIGINT), convert(isCalled, BOOLEAN));
}

import type { Node } from 'libpg-query';
import type { SegmentInfo } from '../../../../ir/catalog.ts';
import { invalidArgument } from '../../../../ir/errors.ts';
import { printFormat } from '../../../../ir/format.ts';
import { constantOf } from '../../../../ir/functions/typing/constants.ts';
import { BIGINT, INTEGER, typeName, VARCHAR } from '../../../../ir/types.ts';
import type { BindContext } from '../../context.ts';
import { binderFor } from '../../expressions/dispatch.ts';
import { locateGiven, tableAt } from '../../names/relations.ts';
import { EMPTY_SCOPE } from '../../names/scope.ts';
import { bodyIf, stringsOf } from '../../syntax/nodes.ts';
import { refuseRest } from '../../syntax/refusals.ts';
import { type FromItem, itemOf } from '../from/from-item.ts';
import { type ListingColumns, listing } from './listing.ts';

const FUNCTION = 'sinter_storage';

const SEGMENTS: ListingColumns<SegmentInfo & { name: string; type: string; position: number; group: number }> = {
  column_name: [VARCHAR, ({ name }) => name],
  row_group: [INTEGER, ({ group }) => group],
  format: [VARCHAR, ({ format }) => printFormat(format)],
  rows: [INTEGER, ({ rows }) => rows],
  bytes: [BIGINT, ({ bytes }) => BigInt(bytes)],
  plain_bytes: [BIGINT, ({ plainBytes }) => BigInt(plainBytes)],
  layout: [VARCHAR, ({ format }) => printFormat(format, 'widths')],
  column_type: [VARCHAR, ({ type }) => type],
  ordinal_position: [INTEGER, ({ position }) => position + 1],
};

/** A row for each segment of a table, if the call is `sinter_storage('table')`. */
export function bindStorageListing(node: Node, context: BindContext): FromItem | undefined {
  const call = bodyIf('FuncCall', node) ?? {};
  const { funcname, args = [], funcformat: _, ...rest } = call;
  if (stringsOf(funcname).join('.') !== FUNCTION) return undefined;
  return context.text.at(call, () => {
    refuseRest(rest);
    const name = args.length === 1 && constantOf(binderFor(context, EMPTY_SCOPE, 'FROM').bind(args[0]))?.value;
    if (typeof name !== 'string' || name === '')
      throw invalidArgument(`${FUNCTION} takes the name of one table, as text`);
    const address = locateGiven(name, context);
    const declared = tableAt(address);
    const table = declared.stored ?? declared;
    const segments = table.columns.flatMap(({ name, type }, position) =>
      table.storage(position).map((segment, group) => ({ ...segment, name, type: typeName(type), position, group })),
    );
    return itemOf(listing(segments, SEGMENTS), FUNCTION);
  });
}

import type { ColumnDefinition } from '../../../ir/catalog.ts';
import { spellFormat } from '../../../ir/format.ts';
import { familyOf } from '../../../ir/types.ts';
import { type BlockScope, withBlocks } from '../../memory/block.ts';
import { propose, slackBits } from '../encodings/choose.ts';
import { formatOf } from '../encodings/registry.ts';
import type { Segment } from '../segment.ts';
import { Table } from '../table.ts';
import { storedSequence } from './stored-sequence.ts';
import { rewriteSegment } from './transform.ts';

const keyOf = ({ encoded }: Segment): string => spellFormat(formatOf(encoded), 'widths');

/** A segment in the format that holds most of the rows. */
function prevailing(segments: readonly Segment[]): Segment {
  const rows = new Map<string, number>();
  for (const segment of segments) rows.set(keyOf(segment), (rows.get(keyOf(segment)) ?? 0) + segment.rows);
  const rowsOf = (segment: Segment): number => rows.get(keyOf(segment)) ?? 0;
  return segments.reduce((best, segment) => (rowsOf(segment) > rowsOf(best) ? segment : best));
}

function settle({ type }: ColumnDefinition, segment: Segment, model: Segment, blocks: BlockScope): Segment {
  const isText = familyOf(type) === 'text';
  if (segment.encoded.kind === 'list') return segment;
  if (keyOf(segment) === keyOf(model) || (isText && segment.encoded.kind !== model.encoded.kind)) return segment;
  const sequence = storedSequence(segment, familyOf(type));
  const [own, shared] = [segment, model].map(({ encoded }) =>
    propose(sequence, formatOf(encoded), { previous: segment.encoded }),
  );
  const isWorthwhile = own && shared && shared.cost <= own.cost + slackBits(segment.rows);
  return isWorthwhile ? rewriteSegment(segment, shared, blocks) : segment;
}

/**
 * The same rows, with each segment in its column's prevailing format if that costs little. An encoder sees only
 * the segments before its own, so a column's first ones are often narrower than the rest, and cost every scan a variant.
 */
export function settleFormats(table: Table): Table {
  return withBlocks(table.memory, (blocks) => {
    const models = table.groups.length > 0 ? table.columns.map((_, i) => prevailing(table.segments(i))) : [];
    const groups = table.groups.map((group) => {
      const segments = group.segments.map((segment, i) => settle(table.columns[i], segment, models[i], blocks));
      return segments.every((segment, i) => segment === group.segments[i]) ? group : { ...group, segments };
    });
    return new Table(table.memory, table, groups);
  });
}

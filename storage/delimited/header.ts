import { foldName } from '../../ir/catalog.ts';
import { decodeText } from '../utf8.ts';
import type { Fault } from './fault.ts';
import type { Tokeniser } from './tokeniser.ts';

/**
 * Fields go to columns by position, whatever a header calls them. But one that names just these columns in another
 * order shows that values would land in the wrong ones.
 */
export function checkHeader(bytes: Uint8Array, { bounds, lines }: Tokeniser, names: readonly string[]): Fault[] {
  const titleOf = (field: number) => decodeText(bytes.subarray(bounds[field], bounds[field + 1] - 1));
  const titles = names.map((_, field) => foldName(titleOf(field).replaceAll('"', '').trim()));
  const field = names.findIndex((name, i) => foldName(name) !== titles[i]);
  if (field < 0 || !names.every((name) => titles.includes(foldName(name)))) return [];
  const reason = `the header has the columns in another order; list them after the table's name: (${titles.join(', ')})`;
  return [{ code: 'INVALID_FILE', reason, line: lines[0], field }];
}

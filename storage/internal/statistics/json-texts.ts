import { OPEN_ARRAY, OPEN_OBJECT } from '../../../ir/json/syntax.ts';
import { stageValues } from '../../kernels/values.ts';
import type { ColumnValues } from '../segments/column-builder.ts';

/**
 * Whether each text is JSON, which queries then need not check again. Only a column that starts with an array or an
 * object is looked at any further.
 */
export function holdsJson({ sequence, nulls, nullCount }: ColumnValues): boolean {
  if (sequence.kind !== 'texts' || sequence.symbols) return false;
  const texts = sequence.coding?.entries ?? sequence;
  if (texts.kind !== 'texts' || texts.symbols) return false;
  const { bytes, bounds, count } = texts;
  if (bytes[0] !== OPEN_OBJECT && bytes[0] !== OPEN_ARRAY) return false;
  // What lies under a NULL may be empty.
  for (let at = 0; at < count; at++)
    if (bounds[at] === bounds[at + 1] && !(texts === sequence && nullCount > 0 && nulls[at])) return false;
  return stageValues(bytes, bounds).kernels.are_json(count) === 1;
}

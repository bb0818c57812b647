import { domainOf } from '../../ir/expressions/domain.ts';
import type { Expr } from '../../ir/expressions/expression.ts';
import { isConstant } from '../../ir/expressions/traverse.ts';
import { familyOf } from '../../ir/types.ts';
import { constantValue } from '../abi/run.ts';
import type { Kernel } from '../kernel.ts';
import { RowMask } from '../lanes/mask.ts';
import type { ScanColumns } from './columns.ts';

/**
 * Compares text with a constant by the codes of the segment's own dictionary, in SIMD. Tells whether the condition was
 * of that kind, and the segment has such a dictionary.
 */
export function applyTextEquality(kernel: Kernel, columns: ScanColumns, condition: Expr, mask: RowMask): boolean {
  if (condition.kind !== 'compare' || (condition.operator !== '=' && condition.operator !== '<>')) return false;
  const [text, constant] = condition.args;
  if (text.kind !== 'column' || familyOf(text.type) !== 'text') return false;
  if (!isConstant(constant) || domainOf(constant).nullable) return false;
  const scanned = columns.find(text.column);
  const stages = scanned?.stages;
  if (!stages?.hasSortedEntries) return false;
  const isEquality = condition.operator === '=';
  const equals = isEquality ? mask : RowMask.copyOf(kernel, mask.first, mask.end, mask.address);
  stages.keepEntry((run) => String(constantValue(constant)(run)), equals);
  if (!isEquality) mask.dropMarked(`${text.column.name}.equal`, (row) => row.shrU(3).add(equals.address));
  if (scanned?.validity) mask.keepSet(scanned.validity);
  return true;
}

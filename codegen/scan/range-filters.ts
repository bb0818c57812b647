import { expected } from '../../ir/errors.ts';
import { withoutConversion } from '../../ir/expressions/simplify.ts';
import type { FilterTemplate } from '../../ir/pipelines/templates/template.ts';
import { contains, intersect, type Range, sizeOf } from '../../ir/range.ts';
import { perMorsel, type RunTimeValue } from '../abi/run.ts';
import { tracksKeyBounds } from '../abi/store-layout.ts';
import type { Kernel } from '../kernel.ts';
import type { ScannedColumn } from './column-cursor.ts';
import type { ScanColumns } from './columns.ts';
import type { ScanStages } from './stages.ts';

/**
 * Applies the bounds that a filter puts on a column: its own, or those of the keys in a join's build side. Zone
 * maps have shown that they overlap the segment's range. If they hold all of it, the test is left out.
 */
export function applyBounds(
  kernel: Kernel,
  columns: ScanColumns,
  filter: FilterTemplate,
  { mask, pages }: ScanStages,
): void {
  if (filter.kind === 'range') {
    const column = expected(columns.find(filter.column), 'column of a range');
    pages.fill([filter.column]);
    keepWithin(
      kernel,
      column,
      (overlap) => (column.stages ?? column.decoder).keepRange(overlap, mask),
      (run) => run.arguments.get(filter.bounds),
      (overlap, all) => !contains(overlap, all),
    );
    if (column.validity) mask.keepSet(column.validity);
  } else if (filter.kind === 'keys' && tracksKeyBounds(filter.store)) {
    const key = withoutConversion(filter.keys[0]);
    const column = key.kind === 'column' && columns.find(key.column);
    // The keys themselves are tested next, so their bounds are worth a pass only if they cut off much.
    const isWorthwhile = (overlap: Range, all: Range) => 2n * sizeOf(overlap) <= sizeOf(all);
    const slot = kernel.slotOf(filter.store);
    if (!column) return;
    const keep = (overlap: RunTimeValue<Range>) => {
      pages.fillHere([key.column]);
      (column.stages ?? column.decoder).keepRange(overlap, mask);
    };
    keepWithin(kernel, column, keep, (run) => run.keyBounds(slot), isWorthwhile);
  }
}

function keepWithin(
  kernel: Kernel,
  { label, segment }: ScannedColumn,
  keep: (overlap: RunTimeValue<Range>) => void,
  bounds: RunTimeValue<Range>,
  isNeeded: (overlap: Range, all: Range) => boolean,
): void {
  const all: RunTimeValue<Range> = (run) => expected(segment(run).range, 'range of a segment');
  const overlap = perMorsel((run) => intersect(bounds(run), all(run)));
  const needed = kernel.input(`${label}.needsTest`, (run) => Number(isNeeded(overlap(run), all(run))));
  kernel.code.when(needed, () => keep(overlap));
}

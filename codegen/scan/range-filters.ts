import { expected } from '../../ir/errors.ts';
import { withoutConversion } from '../../ir/expressions/simplify.ts';
import type { FilterTemplate } from '../../ir/pipelines/templates/template.ts';
import { contains, intersect, type Range, sizeOf } from '../../ir/range.ts';
import { perMorsel, type RunTimeValue } from '../abi/run.ts';
import { tracksKeyBounds } from '../abi/store-layout.ts';
import type { Kernel } from '../kernel.ts';
import type { RowMask } from '../lanes/mask.ts';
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
      mask,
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
    keepWithin(
      kernel,
      column,
      mask,
      (run) => run.keyBounds(slot),
      isWorthwhile,
      () => pages.fillHere([key.column]),
    );
  }
}

function keepWithin(
  kernel: Kernel,
  { label, segment, stages, decoder }: ScannedColumn,
  mask: RowMask,
  bounds: RunTimeValue<Range>,
  isNeeded: (overlap: Range, all: Range) => boolean,
  prepare?: () => void,
): void {
  const test = perMorsel((run) => {
    const all = expected(segment(run).range, 'range of a segment');
    const overlap = intersect(bounds(run), all);
    return { overlap, needed: isNeeded(overlap, all) ? overlap : undefined };
  });
  kernel.code.when(
    kernel.input(`${label}.needsTest`, (run) => Number(test(run).needed !== undefined)),
    () => {
      prepare?.();
      if (stages) stages.keepRange((run) => test(run).needed, mask);
      else decoder.keepRange((run) => test(run).overlap, mask);
    },
  );
}

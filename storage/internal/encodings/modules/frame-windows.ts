import { widthOf } from './bit-fields.ts';
import { EXCEPTION_BITS } from './parameters.ts';

// The split of frames. All frames have windows of one size, as their codes share a width, but each has its own base.

/** Where each frame's window starts, and the number of codes in it. */
export interface FrameWindows {
  readonly bases: Float64Array;
  readonly size: number;
}

/** Places windows of one size over frames whose values are sorted. One that may not slide starts at the least. */
function place(sorted: Float64Array, frameRows: number, size: number, slides: boolean) {
  const bases = new Float64Array(Math.ceil(sorted.length / frameRows));
  let outside = sorted.length;
  for (let frame = 0; frame < bases.length; frame++) {
    const start = frame * frameRows;
    const end = Math.min(start + frameRows, sorted.length);
    let most = 0;
    for (let low = start, high = start; high < end && (slides || low === start); low++) {
      while (high < end && sorted[high] - sorted[low] < size) high++;
      if (high - low <= most) continue;
      most = high - low;
      bases[frame] = sorted[low];
    }
    outside -= most;
  }
  return { bases, size, outside };
}

/** The windows for codes of the `asked` width, or else of the width that is worth the values that it leaves out. */
export function frameWindows(
  values: Float64Array,
  span: number,
  { frameRows, slides, asked }: { frameRows: number; slides: boolean; asked: number | undefined },
): FrameWindows {
  const sorted = values.slice();
  for (let start = 0; start < sorted.length; start += frameRows) sorted.subarray(start, start + frameRows).sort();
  if (asked) return place(sorted, frameRows, 2 ** asked, slides);
  const widest = widthOf(span);
  let best = place(sorted, frameRows, 2 ** widest, slides);
  for (let width = 1, bits = widest * values.length; width * values.length < bits; width++) {
    const windows = place(sorted, frameRows, 2 ** width, slides);
    const cost = width * values.length + windows.outside * (widest + EXCEPTION_BITS);
    if (cost < bits) [best, bits] = [windows, cost];
  }
  return best;
}

import type { LineLayout } from './lines.ts';
import type { GroupLimits } from './row-cutter.ts';
import type { FileEncoder } from './task.ts';

/** A format with its options, for some columns. */
export interface OutputFormat {
  /** The size of the groups of rows that it takes. */
  readonly limits: GroupLimits;
  /** How many tasks a worker needs at hand, so as not to run dry while the main thread does one of its own. */
  readonly queuedTasks: number;
  newFile(): FileEncoder;
}

/** A task of about this many values takes some tens of milliseconds: long beside its messages, and short to wait for. */
export const TASK_VALUES = 2 ** 20;

const TASK_BYTES = 2 ** 24;

const encoder = new TextEncoder();

/** A format with a line for each row. The first line goes without so many of its first bytes. */
export function lineFormat(layout: LineLayout, start: Uint8Array, end: string, unwantedAtFirst = 0): OutputFormat {
  const positions = layout.joints.slice(1).map((_, at) => at);
  // A power of two keeps each task within one row group of a table, and so within one dictionary.
  const rows = 2 ** Math.max(0, Math.min(16, Math.floor(Math.log2(TASK_VALUES / positions.length))));
  const rowBytes = layout.joints.join(layout.nullText).length;
  return {
    limits: { rows, bytes: TASK_BYTES, rowBytes, spellsCodes: true },
    queuedTasks: 2,
    newFile() {
      let unwanted = unwantedAtFirst;
      const place = ([{ bytes }]: readonly { bytes: Uint8Array }[]) => {
        const wanted = bytes.subarray(unwanted);
        unwanted = 0;
        return [wanted];
      };
      return {
        start: () => start,
        plan: () => [{ product: { lines: layout }, positions, place }],
        end: () => encoder.encode(end),
      };
    },
  };
}

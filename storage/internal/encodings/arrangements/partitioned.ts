import { CLASS_STRIDE_ROWS, MAX_CLASSED_WIDTH } from '../../../../ir/formats/frequency-classes.ts';
import type { Encoding } from '../encoding.ts';
import { chooseClasses } from '../modules/class-choice.ts';
import { readClasses, writeClasses } from '../modules/class-strides.ts';
import { rowAt } from '../selection.ts';

/** Frequency partitioning: small integers, such as a dictionary's codes, with shorter codes for the common ones. */
export const partitioned: Encoding<'partitioned'> = {
  propose(sequence, { budget }) {
    if (sequence.kind !== 'integers' || sequence.min < 0 || sequence.max >= 2 ** MAX_CLASSED_WIDTH) return undefined;
    const classes = chooseClasses(sequence, budget);
    return (
      classes && {
        cost: classes.cost,
        write: (target) => ({ kind: 'freq', offset: target.append(writeClasses(sequence, classes)) }),
      }
    );
  },
  readNumbers({ offset }, rows, out, { view }) {
    for (let i = 0; i < rows.count; ) {
      const first = rowAt(rows, i) & -CLASS_STRIDE_ROWS;
      const values = readClasses(view, offset, first / CLASS_STRIDE_ROWS);
      for (; i < rows.count && rowAt(rows, i) < first + CLASS_STRIDE_ROWS; i++) out[i] = values[rowAt(rows, i) - first];
    }
  },
};

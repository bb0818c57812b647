import type { FormatDescription } from '../../../../runtime/index.ts';

const suppressed = (tokenizer, per, combiner = 'number') =>
  ({
    arrangement: 'suppressed',
    tokenizer,
    parameters: { widths: [3, 19, 31, 53], per },
    combiner,
  }) as FormatDescription;

/** The kinds of null suppression that no built-in format has. Their codes start anywhere in a byte. */
export const DEFINED_PIECES = {
  singles: suppressed({ values: 1 }, 'value'),
  unary_singles: suppressed({ values: 1 }, 'value', 'unary'),
  pairs: suppressed({ values: 2 }, 'value'),
  uneven_fours: suppressed({ values: 4 }, 'value'),
  words: suppressed({ word: 64 }, 'piece'),
};

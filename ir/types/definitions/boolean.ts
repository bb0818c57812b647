import { lossless, type TypeDefinition, withoutModifiers } from '../description.ts';
import { readBy, TEXT_READERS, TEXT_WRITERS, writtenBy } from '../forms/conversions.ts';
import { heldAsInteger } from '../physical.ts';

const PHYSICAL = heldAsInteger({ min: 0n, max: 1n });

/** Held as 0 or 1. */
export const BOOLEAN_TYPE: TypeDefinition<'boolean'> = {
  aliases: ['bool', 'logical'],
  standardName: 'boolean',
  declare: withoutModifiers,
  describe: (type) => ({
    category: 'other',
    physical: PHYSICAL,
    comparisonKey: undefined,
    coercions: {},
    text: {
      notation: 'boolean',
      ...readBy(TEXT_READERS.boolean, type, PHYSICAL),
      ...writtenBy(TEXT_WRITERS.boolean, type, PHYSICAL),
      format: (truth) => String(Boolean(truth)),
    },
    javascript: lossless('boolean', Boolean),
    arrow: { type: 'bool' },
    parquet: { element: { type: 'BOOLEAN' } },
  }),
};

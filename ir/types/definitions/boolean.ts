import { lossless, type TypeDefinition, withoutModifiers } from '../description.ts';
import { invalidText } from '../invalid.ts';
import { heldAsInteger } from '../physical.ts';
import { BOOLEAN } from '../sql-type.ts';

function parseBoolean(text: string): number {
  const word = text.trim();
  if (/^(?:t|tr|tru|true|y|ye|yes|on|1)$/i.test(word)) return 1;
  if (/^(?:f|fa|fal|fals|false|n|no|of|off|0)$/i.test(word)) return 0;
  throw invalidText(BOOLEAN, text);
}

/** Held as 0 or 1. */
export const BOOLEAN_TYPE: TypeDefinition<'boolean'> = {
  aliases: ['bool', 'logical'],
  standardName: 'boolean',
  declare: withoutModifiers,
  describe: () => ({
    category: 'other',
    physical: heldAsInteger({ min: 0n, max: 1n }),
    comparisonKey: undefined,
    coercions: {},
    text: { notation: 'boolean', parse: parseBoolean, format: (truth) => (truth ? 'true' : 'false') },
    javascript: lossless('boolean', Boolean),
    arrow: { type: 'bool' },
    parquet: { element: { type: 'BOOLEAN' } },
  }),
};

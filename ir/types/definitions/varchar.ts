import { sliceCharacters } from '../../characters.ts';
import { SinterError } from '../../errors.ts';
import { lossless, type TypeDefinition } from '../description.ts';
import { excerpt } from '../invalid.ts';
import { HELD_AS_TEXT } from '../physical.ts';
import { typeName } from '../sql-type.ts';

/** SQL lets only spaces be cut off to make a text fit. */
export function fitLength(text: string, length: number): string {
  if (text.length <= length) return text;
  const kept = sliceCharacters(text, 0, length);
  if (!/[^ ]/.test(text.slice(kept.length))) return kept;
  throw new SinterError('OUT_OF_RANGE', `${excerpt(text)} is too long for ${typeName({ kind: 'varchar', length })}`);
}

export const VARCHAR_TYPE: TypeDefinition<'varchar'> = {
  aliases: ['text', 'bpchar', 'string', 'nvarchar'],
  standardName: 'character varying',
  declare(kind, modifiers) {
    if (modifiers.length === 0) return { kind };
    return modifiers.length === 1 && modifiers[0] >= 1 ? { kind, length: modifiers[0] } : undefined;
  },
  describe: ({ length = Infinity }) => ({
    category: 'other',
    physical: HELD_AS_TEXT,
    comparisonKey: undefined,
    coercions: {},
    text: { notation: 'free', parse: (text) => fitLength(text, length), format: String },
    javascript: { ...lossless('string', String), argument: undefined },
    arrow: { type: 'utf8' },
    parquet: { element: { type: 'BYTE_ARRAY', converted_type: 'UTF8', logical_type: { type: 'STRING' } } },
  }),
};

import { SinterError } from '../../errors.ts';
import { callOnce, NO_PREPARATION } from '../../prebuilt/call-once.ts';
import type { PrebuiltFunction } from '../../prebuilt/function.ts';
import { lossless, type TypeDefinition } from '../description.ts';
import { excerpt } from '../invalid.ts';
import { HELD_AS_TEXT } from '../physical.ts';
import { typeName } from '../sql-type.ts';

function refuseSurplus([text, length]: readonly unknown[]): never {
  const type = typeName({ kind: 'varchar', length: Number(length) });
  throw new SinterError('OUT_OF_RANGE', `${excerpt(String(text))} is too long for ${type}`);
}

/** `(text, length)`, as storing into a VARCHAR of that length does. SQL lets only spaces be cut off. */
export const FITTING: PrebuiltFunction<['text', 'i32'], 'text'> = {
  set: 'text',
  name: 'fit_length',
  parameters: ['text', 'i32'],
  result: 'text',
  otherwise: refuseSurplus,
};

function fitLength(text: string, length: number): string {
  const fitted = text.length <= length ? text : callOnce(FITTING, NO_PREPARATION, [text, length]);
  return typeof fitted === 'string' ? fitted : refuseSurplus([text, length]);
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

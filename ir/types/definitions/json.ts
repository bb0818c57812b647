import { sortKeyOf } from '../../json/comparing.ts';
import { checkedJson } from '../../json/syntax.ts';
import { canonicalAt, treeAt } from '../../json/tree.ts';
import type { PrebuiltOperation } from '../../prebuilt/function.ts';
import type { Datum, Scalar } from '../../scalar.ts';
import { lossless, type TypeDefinition, type TypeDescription, withoutModifiers } from '../description.ts';
import { HELD_AS_TEXT } from '../physical.ts';
import { VARCHAR } from '../sql-type.ts';

const SHARED: Omit<TypeDescription, 'comparisonKey' | 'coercions' | 'text'> = {
  category: 'other',
  physical: HELD_AS_TEXT,
  // A result is text, since parsing would round long numbers.
  javascript: { ...lossless('string', String), argument: (json) => JSON.parse(String(json)) },
  arrow: { type: 'utf8', extension: 'arrow.json' },
  parquet: { element: { type: 'BYTE_ARRAY', converted_type: 'JSON', logical_type: { type: 'JSON' } } },
};

const parseJson = (text: Datum): string => checkedJson(String(text));

/** Held as it was written, and compared as that text. */
export const JSON_TYPE: TypeDefinition<'json'> = {
  aliases: [],
  standardName: 'json',
  declare: withoutModifiers,
  describe: () => ({
    ...SHARED,
    comparisonKey: undefined,
    coercions: { varchar: parseJson },
    text: { notation: 'json', parse: parseJson, format: String },
  }),
};

const parseJsonb = (text: Datum): string => canonicalAt(parseJson(text));
const sortKey = (jsonb: Datum): string => sortKeyOf(treeAt(String(jsonb)));

const keyOf = ([jsonb]: readonly Scalar[]): string => sortKey(jsonb ?? '');

/** WebAssembly makes the keys of the usual scalars. */
export const JSONB_KEY: PrebuiltOperation<['text'], 'text'> = {
  name: 'jsonb_key',
  total: true,
  evaluate: keyOf,
  prebuilt: { set: 'json', name: 'jsonb_key', parameters: ['text'], result: 'text', otherwise: keyOf },
};

/** Held as the text that PostgreSQL shows for it, so that the same routines find paths in both types. */
export const JSONB_TYPE: TypeDefinition<'jsonb'> = {
  aliases: [],
  standardName: 'jsonb',
  declare: withoutModifiers,
  describe: () => ({
    ...SHARED,
    comparisonKey: { type: VARCHAR, of: sortKey, operation: JSONB_KEY },
    coercions: { varchar: parseJsonb, json: (json) => canonicalAt(String(json)) },
    text: { notation: 'json', parse: parseJsonb, format: String },
  }),
};

import { literal, lookup } from '../../../expressions/build.ts';
import type { Expr, ValueTable } from '../../../expressions/expression.ts';
import { indexInSorted, type Scalar } from '../../../scalar.ts';
import { familyOf, INTEGER } from '../../../types.ts';
import { asCoded, dictionaryOf, entriesOf } from './dictionaries.ts';
import type { Translate } from './dictionary-predicates.ts';

/** The texts that a value can be, if it is coded or constant. */
const possibleTexts = (value: Expr): readonly Scalar[] | undefined =>
  value.kind === 'literal' ? [value.value] : asCoded(value)?.dictionary.values;

/** A dictionary for all the values, if each is coded or constant text, and merging them takes no more than so many entries. */
export function commonDictionary(values: readonly Expr[], maxEntries = Infinity): ValueTable | undefined {
  const present = values.filter((value) => value.kind !== 'literal' || value.value !== null);
  if (present.length === 0 || familyOf(present[0].type) !== 'text') return undefined;
  const texts = [...new Set(present.map(possibleTexts))];
  if (!texts.every((entries) => entries !== undefined)) return undefined;
  const only = texts.length === 1 && asCoded(present[0]);
  if (only) return only.dictionary;
  const count = texts.reduce((sum, { length }) => sum + length, 0);
  return count <= maxEntries ? dictionaryOf(present[0].type, texts.flat()) : undefined;
}

/** The code of one of those values in their common dictionary. */
export function codeIn(dictionary: ValueTable, value: Expr, translate: Translate): Expr {
  const coded = asCoded(value);
  if (coded) return translate(coded.dictionary, coded.code, dictionary);
  if (value.kind !== 'literal' || value.value === null) return literal(INTEGER, null);
  return literal(INTEGER, indexInSorted(entriesOf(dictionary), value.value));
}

/** Makes a CASE or a COALESCE choose among codes, so that labels such as 'low' and 'high' are never handled as text. */
export function choiceOfCodes(expr: Expr, maxEntries: number, translate: Translate): Expr {
  if (expr.kind !== 'case' && expr.kind !== 'coalesce') return expr;
  const { args } = expr;
  const isResult = (at: number) => expr.kind === 'coalesce' || at % 2 === 1 || at === args.length - 1;
  const results = args.filter((_, at) => isResult(at));
  const dictionary = commonDictionary(results, maxEntries);
  if (!dictionary) return expr;
  const coded = args.map((arg, at) => (isResult(at) ? codeIn(dictionary, arg, translate) : arg));
  return lookup(dictionary, { ...expr, type: INTEGER, args: coded });
}

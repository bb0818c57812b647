import { SinterError } from '../../../errors.ts';
import { caseOf, isNull, literal, lookup } from '../../../expressions/build.ts';
import { evaluate } from '../../../expressions/evaluate.ts';
import { evaluateMany } from '../../../expressions/evaluate-many.ts';
import type { Expr } from '../../../expressions/expression.ts';
import type { Scalar } from '../../../scalar.ts';
import { familyOf, INTEGER, type SqlType } from '../../../types.ts';
import { codesFor, dictionaryOf } from '../codes/dictionaries.ts';
import { asRangeTest } from '../codes/dictionary-predicates.ts';

/** A function such as `repeat` can make each entry long, so the texts of one table are bounded together. */
const MAX_CHARACTERS = 2 ** 26;

const [MAX_BATCH, LONG_TEXT] = [1024, 2 ** 14];

/** What an expression gives for each of some inputs, and for NULL. */
export interface Results {
  readonly type: SqlType;
  readonly values: readonly Scalar[];
  readonly ifNull: Scalar;
}

/** Evaluates an expression of one column on each input. There are no results if it fails for any. */
export function resultsOf(
  expr: Expr,
  count: number,
  inputAt: (at: number) => Scalar,
  nullable: boolean,
): Results | undefined {
  try {
    const ifNull = nullable ? evaluate(expr, () => null) : null;
    const values: Scalar[] = [];
    for (let characters = 0; values.length < count; ) {
      // Batches grow only while the texts stay short.
      const size = characters > LONG_TEXT * values.length ? 1 : Math.min(4 * values.length + 8, MAX_BATCH);
      const inputs: Scalar[] = [];
      for (let at = values.length; at < count && inputs.length < size; at++) inputs.push(inputAt(at));
      for (const value of evaluateMany(expr, inputs)) {
        if (typeof value === 'string') characters += value.length;
        values.push(value);
      }
      if (characters > MAX_CHARACTERS) return undefined;
    }
    return { type: expr.type, values, ifNull };
  } catch (error) {
    if (error instanceof SinterError) return undefined;
    throw error;
  }
}

/** The expression that finds result `index - first`. Text comes out as a code, in a dictionary of the results. */
export function lookUpResults({ type, values, ifNull }: Results, index: Expr, first = 0): Expr {
  const table = { type, first, values, isDictionary: false };
  if (familyOf(type) === 'text') {
    const dictionary = dictionaryOf(type, [...values, ifNull]);
    if (dictionary.values.length === 0) return literal(type, null);
    const codes = { type: INTEGER, values: codesFor(table, dictionary).values };
    const code = ifNull === null ? null : dictionary.values.indexOf(ifNull);
    return lookup(dictionary, lookUpResults({ ...codes, ifNull: code }, index, first));
  }
  const result = (type.kind === 'boolean' && asRangeTest(table, index)) || lookup(table, index);
  return ifNull === null ? result : caseOf([[isNull(index), literal(type, ifNull)]], result);
}

import { invalidArgument } from '../../errors.ts';
import { and, caseOf, compare, inSet, literal, not, onlyIf } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { unpack } from '../../nested.ts';
import { compareData, exactScalar, type Scalar } from '../../scalar.ts';
import { boundsOf, familyOf, listOf, mapOf, type SqlType } from '../../types.ts';
import type { OrderedGroup, Overload, ScalarEntry } from '../definition.ts';
import { listValue, retyped, sliceOf, structValue } from '../nested/build.ts';
import { convert } from '../typing/casts.ts';
import { constantOf, integerLiteral } from '../typing/constants.ts';
import { COUNT } from './accumulators.ts';

/** Each bin is an accumulator. */
const MAX_BINS = 1000;

/** The key of the bin for the values that no other takes: the type's largest value, or the empty text. */
function otherKey(type: SqlType): Scalar {
  const family = familyOf(type);
  return family === 'exact' ? exactScalar(type, boundsOf(type).max) : family === 'float' ? Infinity : '';
}

/** Counts the values up to each bound of a constant list or, if `exactly`, those that equal it. */
export const binning = (exactly: boolean): Overload<OrderedGroup> => ({
  params: ['any', 'list'],
  build([value, written], { accumulate }) {
    const { type } = value;
    const packed = constantOf(convert(written, listOf(type)))?.value;
    const given = typeof packed === 'string' ? unpack(listOf(type), packed) : [null];
    if (given.includes(null) || given.length > MAX_BINS) {
      throw invalidArgument(
        `the bins of a histogram must be a constant list of up to ${MAX_BINS} values, with no NULL`,
      );
    }
    const keys = [...new Set(given.filter((key) => key !== null))].sort(compareData);
    const bounds = keys.map((key) => literal(type, key));
    const isAbove = (at: number): Expr[] => (at < 0 ? [] : [compare('>', value, bounds[at])]);
    const tests = bounds.map((bound, at) =>
      exactly ? compare('=', value, bound) : and([...isAbove(at - 1), compare('<=', value, bound)]),
    );
    const isOther = exactly ? not(inSet(value, keys)) : and(isAbove(keys.length - 1));
    const counts = [...tests, isOther].map((test) => accumulate(COUNT, onlyIf(test, value))[0]);
    const entries = [...bounds, literal(type, otherKey(type))].map((key, at) =>
      structValue([key, counts[at]], ['key', 'value']),
    );
    const isUsed = (count: Expr) => compare('>', count, integerLiteral(0));
    const length = caseOf([[isUsed(counts[keys.length]), integerLiteral(entries.length)]], integerLiteral(keys.length));
    const used = sliceOf(listValue(entries), integerLiteral(0), length);
    return onlyIf(isUsed(accumulate(COUNT, value)[0]), retyped(used, mapOf(type, counts[0].type)));
  },
});

export const IS_OTHER_BIN: ScalarEntry = {
  names: ['is_histogram_other_bin'],
  description: 'Whether a key of a histogram is that for the values beyond its bins.',
  example: ["is_histogram_other_bin('Infinity'::double)", 'true'],
  replaceable: true,
  overloads: [{ params: ['any'], build: ([key]) => compare('=', key, literal(key.type, otherKey(key.type))) }],
};

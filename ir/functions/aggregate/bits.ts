import { call, exactLiteral } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { BIT_AND, BIT_OR } from '../../expressions/primitives/exact.ts';
import { boundsOf } from '../../types.ts';
import type { Accumulate, Overload, OverloadedEntry } from '../definition.ts';
import { MAX, MIN } from './accumulators.ts';

/**
 * Each bit has its own accumulator over the values with all other bits cleared: the greatest if one set bit is enough,
 * else the least. The sign bit counts negative, so for it the two change places.
 */
function bitByBit(keepsSet: boolean): Overload<Accumulate> {
  return {
    params: ['integer'],
    build([value], accumulate) {
      const { type } = value;
      const { min: signBit, max } = boundsOf(type);
      const ofBit = (bit: bigint): Expr =>
        accumulate(keepsSet === bit > 0n ? MAX : MIN, call(BIT_AND, type, value, exactLiteral(type, bit)))[0];
      let result = ofBit(signBit);
      for (let bit = 1n; bit < max; bit *= 2n) result = call(BIT_OR, type, result, ofBit(bit));
      return result;
    },
  };
}

export const BITS: readonly OverloadedEntry<Accumulate>[] = [
  {
    names: ['bit_and'],
    description: 'The bits that are set in all values.',
    example: ['bit_and(x + 8)', '8'],
    overloads: [bitByBit(false)],
  },
  {
    names: ['bit_or'],
    description: 'The bits that are set in any value.',
    example: ['bit_or(x)', '7'],
    overloads: [bitByBit(true)],
  },
];

import { call } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { ofHostMath } from '../operation.ts';
import { integerLiteral } from './constants.ts';
import { QUOTIENT } from './type-classes.ts';

const ONTO = { half: ofHostMath('onto_half', 'ontoHalf'), whole: ofHostMath('onto_whole', 'ontoWhole') };

/**
 * Prepares a value for a rounding whose outcome changes at each half or whole of the last place. A single quotient is
 * the nearest double to the true one. Going on from there adds noise: `263.10 / 100 * 15` is 39.465, but its double
 * is a little less, and would round to the wrong cent.
 */
export function withoutNoise(value: Expr, border: keyof typeof ONTO, places: Expr = integerLiteral(0)): Expr {
  const isFirstStep = value.kind === 'call' && value.args.every(({ type }) => type !== QUOTIENT);
  return value.type !== QUOTIENT || isFirstStep ? value : call(ONTO[border], QUOTIENT, value, places);
}

/** Undoes {@link withoutNoise}, for a reader that knows better. */
export const withNoise = (value: Expr): Expr =>
  value.kind === 'call' && Object.values(ONTO).includes(value.operation) ? value.args[0] : value;

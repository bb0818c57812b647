import { invalidArgument } from '../../errors.ts';
import { call, caseOf, compare, isNull, not, onlyIf, or } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { oncePerValue } from '../../prebuilt/prepared-text.ts';
import { unitNamed } from '../../types/time/units.ts';
import { VARCHAR } from '../../types.ts';
import { constantOf, nullOf, textLiteral } from '../typing/constants.ts';

/** Other spellings of the parts of a date that are not units. */
const PART_SPELLINGS = new Map(
  Object.entries({ dayofweek: 'dow', weekday: 'dow', dayofyear: 'doy', dayofmonth: 'day', weekofyear: 'week' }),
);

const fullName = (word: string): string =>
  unitNamed(word)?.name ?? PART_SPELLINGS.get(word.toLowerCase()) ?? word.toLowerCase();

/** `(word, names, refusal)`: the full name of a unit, which must be among some that spaces separate. */
const KNOWN_UNIT = oncePerValue('unit', (word: string, names: string, refusal: string) => {
  if (names.split(' ').includes(fullName(word))) return fullName(word);
  throw invalidArgument(`${refusal} "${fullName(word)}"`);
});

/**
 * The result for the unit or part that the first operand names. If that varies by row, there is a branch for each, and
 * a row in which another operand is NULL may name any.
 */
export function forUnit(
  [argument, ...others]: readonly Expr[],
  names: readonly string[],
  refusal: string,
  build: (name: string, isConstant: boolean) => Expr,
): Expr {
  const word = constantOf(argument)?.value;
  if (typeof word === 'string') {
    if (names.includes(fullName(word))) return build(fullName(word), true);
    throw invalidArgument(`${refusal} "${fullName(word)}"`);
  }
  const unit = call(KNOWN_UNIT, VARCHAR, argument, textLiteral(names.join(' ')), textLiteral(refusal));
  const branches = names.map((name) => [compare('=', unit, textLiteral(name)), build(name, false)] as const);
  return onlyIf(not(or(others.map(isNull))), caseOf(branches, nullOf(branches[0][1].type)));
}

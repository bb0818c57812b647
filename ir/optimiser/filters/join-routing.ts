import type { Expr } from '../../expressions/expression.ts';
import type { Join } from '../../plans/plan.ts';
import { outputSet } from '../../plans/traverse.ts';
import { factoredTerms, impliedDisjunctions } from './disjunctions.ts';
import { readsAny, splitMovable } from './predicates.ts';
import { impliedComparisons } from './transitivity.ts';
import { withWideKeys } from './wide-keys.ts';

/** Where predicates run: in an input of a join, in its condition, or on its result. */
interface Routes {
  readonly left: readonly Expr[];
  readonly right: readonly Expr[];
  readonly condition: readonly Expr[];
  readonly above: readonly Expr[];
}

/** Sends the terms of a join's condition, and the predicates on its result, as far down as the type of join allows. */
export function routeThroughJoin(join: Join, predicates: readonly Expr[]): Routes {
  const { type, mark } = join;
  const terms = withWideKeys(factoredTerms(join.condition));
  if (type === 'full') return { left: [], right: [], condition: terms, above: predicates };

  const fitsLeft = (term: Expr) => !readsAny(term, outputSet(join.right)) && !(mark && readsAny(term, new Set([mark])));
  const fitsRight = (term: Expr) => !readsAny(term, outputSet(join.left));
  // Only a join that drops unmatched left rows can leave that to a filter.
  const conditionFiltersLeft = type === 'inner' || type === 'semi';

  // First the predicates on the result. An inner join adds them to its condition; others can only pass them to the left.
  const { moved, kept: above } =
    type === 'inner'
      ? splitMovable(withWideKeys([...terms, ...predicates]), () => true)
      : splitMovable(predicates, fitsLeft, type === 'semi' || type === 'anti');
  const [own, passing] = type === 'inner' ? [moved, []] : [terms, moved];

  // Then the terms of the condition that read only one side.
  const toLeft = splitMovable(own, (term) => conditionFiltersLeft && fitsLeft(term));
  const toRight = splitMovable(toLeft.kept, fitsRight);

  // Last, what all of these imply about one side.
  const compared = impliedComparisons([...own, ...passing]);
  const implied = (fits: (term: Expr) => boolean) => [
    ...compared.filter(fits),
    ...impliedDisjunctions(toRight.kept, fits),
  ];
  return {
    left: [...toLeft.moved, ...passing, ...(conditionFiltersLeft ? implied(fitsLeft) : [])],
    right: [...toRight.moved, ...implied(fitsRight)],
    condition: toRight.kept,
    above,
  };
}

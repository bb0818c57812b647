import { and } from '../../../expressions/build.ts';
import type { Expr } from '../../../expressions/expression.ts';
import { withoutConversion } from '../../../expressions/simplify.ts';
import { profileOf } from '../../../optimiser/estimates/cardinality.ts';
import { isSorted, profileOfExpr } from '../../../optimiser/estimates/profile.ts';
import { conditionOf } from '../../../optimiser/joins/condition.ts';
import { withFewestKeys } from '../../../optimiser/joins/fewest-keys.ts';
import type { Join } from '../../../plans/plan.ts';

export interface BuildProbeKey {
  readonly build: Expr;
  readonly probe: Expr;
  readonly nullsMatch: boolean;
}

/** A join's keys by the roles of its two sides, and the rest of its condition. */
export function keysOf(join: Join): { keys: BuildProbeKey[]; residual: Expr } {
  const [stored, streamed] = join.build === 'left' ? (['left', 'right'] as const) : (['right', 'left'] as const);
  const { keys, residual } = withFewestKeys(
    conditionOf(join),
    stored,
    profileOf(join[stored]),
    profileOf(join[streamed]),
  );
  const withRoles = keys.map(({ left, right, operator }) => {
    const [build, probe] = stored === 'left' ? [left, right] : [right, left];
    return { build, probe, nullsMatch: operator === 'same' };
  });
  // A store knows the bounds of its first key. By those a scan skips most row groups of a column that is sorted.
  const rank = ({ probe }: BuildProbeKey) =>
    Number(isSorted(profileOfExpr(withoutConversion(probe), profileOf(join[streamed]))));
  return { keys: withRoles.sort((a, b) => rank(b) - rank(a)), residual: and(residual) };
}

import { and, compare, not, or, ref, TRUE } from '../../expressions/build.ts';
import type { Column, Expr } from '../../expressions/expression.ts';
import { conjuncts } from '../../expressions/traverse.ts';
import { compute, filter } from '../../plans/build.ts';
import type { Join, Plan, Relation } from '../../plans/plan.ts';
import { columnRenamer } from '../../plans/rename.ts';
import { keepsRight, outputColumns, outputSet } from '../../plans/traverse.ts';
import { BOOLEAN } from '../../types.ts';
import { isHarmless } from '../filters/predicates.ts';
import { asKey } from './condition.ts';
import { copier, padded } from './copies.ts';
import { withBuildSide } from './ordering/order.ts';

/** Each branch is a join, and tests all those before it. */
const MAX_BRANCHES = 8;

/** A join on `a.x = b.x OR a.y = b.y` becomes a hash join for each branch of the disjunction. */
export function joinedByBranches(join: Join): Plan | undefined {
  const terms = conjuncts(join.condition);
  const hasKey = (branch: Expr) =>
    conjuncts(branch).some((term) => asKey(term, (column) => outputSet(join.left).has(column)));
  const disjunction = terms.find(
    (term) => term.kind === 'or' && term.args.length <= MAX_BRANCHES && isHarmless(term) && term.args.every(hasKey),
  );
  if (!disjunction) return undefined;
  const others = terms.filter((term) => term !== disjunction);
  const branches = disjunction.args;
  const right = copier(join.right);
  const joinOn = (type: Join['type'], left: Relation, stored: Relation, own: readonly Expr[], mark?: Column): Plan => {
    const adapt = columnRenamer(
      [...outputColumns(join.left), ...outputColumns(join.right)],
      [...left.columns, ...stored.columns],
    );
    const condition = adapt(and([...own, ...others]));
    return withBuildSide({ kind: 'join', type, left: left.plan, right: stored.plan, condition, mark });
  };
  /** The left rows, and whether any branch finds a match. */
  const marked = ({ plan, columns }: Relation): [Plan, Expr] => {
    const marks = branches.map((): Column => ({ name: 'found', type: BOOLEAN }));
    const joined = branches.reduce(
      (rows, branch, at) => joinOn('mark', { plan: rows, columns }, right(), [branch], marks[at]),
      plan,
    );
    return [joined, or(marks.map(ref))];
  };

  if (!keepsRight(join)) {
    const [plan, found] = marked({ plan: join.left, columns: outputColumns(join.left) });
    return join.mark
      ? compute(plan, [{ column: join.mark, expr: found }])
      : filter(plan, [join.type === 'semi' ? found : not(found)]);
  }
  const left = copier(join.left);
  const inputs = branches.map((branch, at): Relation => {
    // A pair belongs to the first branch that it meets.
    const earlier = branches.slice(0, at).map((other) => not(compare('same', other, TRUE)));
    const sides = [left(), right()];
    return {
      plan: joinOn('inner', sides[0], sides[1], [branch, ...earlier]),
      columns: sides.flatMap(({ columns }) => columns),
    };
  });
  if (join.type === 'left') {
    const rows = left();
    const [plan, found] = marked(rows);
    const unmatched = padded(filter(plan, [not(found)]), outputColumns(join.right));
    inputs.push({ plan: unmatched.plan, columns: [...rows.columns, ...unmatched.columns] });
  }
  return { kind: 'union', inputs, columns: outputColumns(join) };
}

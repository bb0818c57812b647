import type { Expr } from '../../expressions/expression.ts';
import { conjuncts, memoised } from '../../expressions/traverse.ts';
import { filterNanos } from '../../formats/read-cost.ts';
import { filter } from '../../plans/build.ts';
import type { Plan } from '../../plans/plan.ts';
import { rewriteNodes } from '../../plans/rewrite.ts';
import { familyOf } from '../../types.ts';
import { estimateSelectivity, profileOf } from '../estimates/cardinality.ts';
import { readCostsOf } from '../estimates/profile.ts';
import { isHarmless } from './predicates.ts';

/** Work on text loops over bytes, so it counts as an order of magnitude more than an operation on numbers. */
const TEXT_CALL_COST = 10;
/** Costs count an expression's nodes, each of which takes about this long for a row. */
const NODE_NANOS = 0.25;

/**
 * Orders each filter's terms so that those which drop most rows for their cost run first. Terms that can fail go last,
 * as written, and so stay behind their guards.
 */
export function orderFilterTerms(root: Plan): Plan {
  return rewriteNodes(root, (node) => {
    if (node.kind !== 'filter') return node;
    const terms = conjuncts(node.condition);
    if (terms.length < 2) return node;
    const withDecoding = (term: Expr) =>
      readCostsOf(term, profileOf(node.input)).reduce(
        (sum, cost) => sum + filterNanos(cost) / NODE_NANOS,
        costOf(term),
      );
    const ranked = terms
      .filter(isHarmless)
      .map((term) => ({ term, gain: (1 - estimateSelectivity(term, node.input)) / withDecoding(term) }))
      .sort((a, b) => b.gain - a.gain);
    return filter(node.input, [...ranked.map(({ term }) => term), ...terms.filter((term) => !isHarmless(term))]);
  });
}

const costOf: (expr: Expr) => number = memoised(({ kind, args }) => {
  const worksOnText = kind === 'call' && args.some(({ type }) => familyOf(type) === 'text');
  return args.reduce((sum, arg) => sum + costOf(arg), worksOnText ? TEXT_CALL_COST : Number(kind !== 'literal'));
});

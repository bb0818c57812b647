import { and, or } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { simplify } from '../../expressions/simplify.ts';
import { conjuncts, treeSize } from '../../expressions/traverse.ts';
import type { Plan, Relation } from '../../plans/plan.ts';
import { dependenciesOf } from '../../plans/properties.ts';
import { columnRenamer } from '../../plans/rename.ts';
import { mapInputs, oncePerSource } from '../../plans/rewrite.ts';
import { inputsOf, nodesOf } from '../../plans/traverse.ts';
import { factoredTerms, impliedDisjunctions } from './disjunctions.ts';
import { columnsOf, isHarmless } from './predicates.ts';

/** The readers' filters add up at each level of sources within sources, so a disjunction of more nodes is given up. */
const MAX_NODES = 500;

/**
 * Has `push` move the filters down in the main tree, and then in each shared source. A source also gets the predicates
 * that follow from the filters of all its readers, so it stores no row that none of them wants.
 */
export function pushIntoSources(root: Plan, push: (tree: Plan, predicates: readonly Expr[]) => Plan): Plan {
  const main = push(root, []);
  const sources = new Set([...nodesOf(main)].flatMap((node) => (node.kind === 'shared' ? [node.source] : [])));
  if (sources.size === 0) return main;

  const wanted = new Map<Relation, Expr[]>();
  const noteReaders = (plan: Plan, terms: readonly Expr[] = []): void => {
    if (plan.kind === 'shared') {
      const own = terms.filter(
        (term) => isHarmless(term) && columnsOf(term).every((read) => plan.columns.includes(read)),
      );
      const condition = columnRenamer(plan.columns, plan.source.columns)(and(own));
      wanted.set(plan.source, [...(wanted.get(plan.source) ?? []), condition]);
    }
    for (const input of inputsOf(plan)) noteReaders(input, plan.kind === 'filter' ? conjuncts(plan.condition) : []);
  };
  noteReaders(main);
  const pushed = new Map<Relation, Plan>();
  // A source comes after those that it reads, so in reverse all of its readers have been seen.
  for (const source of [...sources].reverse()) {
    const isIndependent = dependenciesOf(source.plan).size === 0;
    const plan = push(source.plan, isIndependent ? impliedByAny(wanted.get(source) ?? []) : []);
    pushed.set(source, plan);
    noteReaders(plan);
  }

  const rebuilt = oncePerSource(
    (source): Relation => ({ plan: enter(pushed.get(source) ?? source.plan), columns: source.columns }),
  );
  const enter = (plan: Plan): Plan =>
    plan.kind === 'shared' ? { ...plan, source: rebuilt(plan.source) } : mapInputs(plan, enter);
  return enter(main);
}

/** Predicates that hold wherever one of the conditions does. Those on one column go furthest, so they are preferred. */
function impliedByAny(conditions: readonly Expr[]): readonly Expr[] {
  if (conditions.length === 0) return [];
  const any = simplify(or(conditions));
  if (treeSize(any) > MAX_NODES) return [];
  return factoredTerms(any).flatMap((term) => {
    const columns = term.kind === 'or' ? columnsOf(term) : [];
    const parts = columns.flatMap((column) =>
      impliedDisjunctions([term], (part) => columnsOf(part).every((read) => read === column)),
    );
    return parts.length > 0 ? parts : [term];
  });
}

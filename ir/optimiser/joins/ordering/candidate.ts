import { and, compare, ref } from '../../../expressions/build.ts';
import type { Column, Expr } from '../../../expressions/expression.ts';
import { conjuncts } from '../../../expressions/traverse.ts';
import { filter } from '../../../plans/build.ts';
import type { Join, Plan } from '../../../plans/plan.ts';
import { profileOf } from '../../estimates/cardinality.ts';
import { joinSize } from '../../estimates/join-size.ts';
import { conjunctionSelectivity } from '../../estimates/selectivity.ts';
import { columnsOf } from '../../filters/predicates.ts';
import { splitCondition } from '../condition.ts';
import { type CostedInput, cheaperBuild, leafCost } from '../cost.ts';
import { isSubset, type JoinGraph, type JoinLeaf, type LeafSet } from './graph.ts';

/** One way to join some of a graph's leaves, with every predicate among them applied. */
export interface Candidate extends CostedInput {
  readonly set: LeafSet;
  /** The leaves that share a predicate with these. */
  readonly neighbours: LeafSet;
  readonly plan: Plan;
  /** Present on a lone leaf that is still to be attached. */
  readonly attachment?: JoinLeaf['attachment'];
}

/** A candidate for each leaf. */
export function leafCandidates(graph: JoinGraph): Candidate[] {
  const edges = [
    ...graph.classes.map(({ owners }) => owners),
    ...graph.predicates.map(({ term }) => graph.ownersOf(columnsOf(term))),
    ...graph.leaves.map(({ set, attachment }) => set | (attachment?.requires ?? 0n)),
  ];
  return graph.leaves.map(({ set, plan: input, attachment }) => {
    const own = attachment ? [] : graph.predicates.filter(({ requires }) => requires === set).map(({ term }) => term);
    const merges = input.kind === 'filter' && own.length > 0;
    const plan = merges ? filter(input.input, [input.condition, ...own]) : filter(input, own);
    const neighbours = edges.reduce((all, edge) => (edge & set ? all | edge : all), 0n);
    return { set, neighbours, plan, attachment, profile: profileOf(plan), cost: leafCost(plan) };
  });
}

/** The best join of two candidates with no leaf in common, unless an attachment forbids it. */
export function combine(graph: JoinGraph, a: Candidate, b: Candidate): Candidate | undefined {
  const [left, right] = a.attachment ? [b, a] : [a, b];
  const { attachment } = right;
  if (left.attachment || (attachment && !isSubset(attachment.requires, left.set))) return undefined;

  const set = left.set | right.set;
  // A predicate runs in the first join that has all its leaves; with an attachment, in a filter after that join.
  const isApplied = (requires: LeafSet) =>
    isSubset(requires, left.set) || (!attachment && isSubset(requires, right.set));
  const due = graph.predicates
    .filter(({ requires }) => isSubset(requires, set) && !isApplied(requires))
    .map(({ term }) => term);
  const type = attachment?.join.type ?? 'inner';
  const terms = attachment ? conjuncts(attachment.join.condition) : [...equalities(graph, left, right), ...due];
  const after = attachment ? due : [];

  const condition = splitCondition(terms, (column) => (graph.ownerOf(column) & left.set) !== 0n);
  const size = joinSize(type, left.profile, right.profile, condition);
  const { build, cost } = cheaperBuild(type, [left, right], condition, size);
  const profile = { rows: Math.max(1, size.rows * conjunctionSelectivity(after, size)), column: size.column };

  // The inputs of an inner join can change places, so its build side is always the right one.
  const [first, second] = !attachment && build === 'left' ? [right, left] : [left, right];
  const join: Join = {
    kind: 'join',
    type,
    left: first.plan,
    right: second.plan,
    condition: and(terms),
    mark: attachment?.join.mark,
    build: attachment ? build : 'right',
  };
  return { set, neighbours: left.neighbours | right.neighbours, plan: filter(join, after), profile, cost };
}

/** One equality for each class that has columns on both sides. */
function equalities(graph: JoinGraph, left: Candidate, right: Candidate): Expr[] {
  return graph.classes
    .filter(({ owners }) => owners & right.set && owners & left.set)
    .map(({ columns }) => compare('=', ref(spokesman(graph, columns, left)), ref(spokesman(graph, columns, right))));
}

/** Of equal columns, that of the largest table: a filter on the join's keys saves most there. */
function spokesman(graph: JoinGraph, columns: readonly Column[], { set, profile }: Candidate): Column {
  const tableRows = (column: Column) => profile.column(column)?.origin?.table.rowCount ?? 0;
  return columns
    .filter((column) => graph.ownerOf(column) & set)
    .reduce((best, column) => (tableRows(column) > tableRows(best) ? column : best));
}

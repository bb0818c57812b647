import type { Column } from '../../../expressions/expression.ts';
import { totalOf } from '../cost.ts';
import { type Candidate, combine, leafCandidates } from './candidate.ts';
import type { JoinGraph, LeafSet } from './graph.ts';

/** The exact search takes up to 3^n steps: few for a chain, many where all tables share one key. */
const MOST_LEAVES_FOR_EXACT_SEARCH = 10;
/** Where the steps are many, the greedy search takes over, so that planning stays short beside the query. */
const MOST_STEPS = 1200;

/** Among more leaves than this, those that only add columns are left out of the exact search, and joined afterwards. */
const FEW_LEAVES = 8;

/** The cheapest way found to join all of a graph's leaves. */
export function bestJoinOrder(graph: JoinGraph): Candidate {
  const leaves = leafCandidates(graph);
  const last = leaves.length > FEW_LEAVES ? leaves.filter((leaf) => onlyAddsColumns(graph, leaf, leaves)) : [];
  const core = leaves.filter((leaf) => !last.includes(leaf));
  const components = core.length <= MOST_LEAVES_FOR_EXACT_SEARCH ? bestComponents(graph, core) : undefined;
  return greedily(graph, [...(components ?? core), ...last]);
}

/** Whether nothing else depends on a leaf, and it drops no row: a left join, or the lookup of a key in a whole table. */
function onlyAddsColumns(
  graph: JoinGraph,
  { set, plan, attachment, profile }: Candidate,
  leaves: readonly Candidate[],
): boolean {
  const isNeeded =
    graph.predicates.some(({ requires }) => requires & set) ||
    leaves.some((other) => (other.attachment?.requires ?? 0n) & set);
  if (isNeeded) return false;
  if (attachment) return attachment.join.type === 'left';
  const [own, another] = graph.classes.filter(({ owners }) => owners & set);
  const isKey = (column: Column) => profile.column(column)?.unique;
  return plan.kind === 'scan' && !another && own?.columns.length === 2 && own.columns.some(isKey);
}

const areNeighbours = (a: Candidate, b: Candidate): boolean => (a.neighbours & b.set) !== 0n;

/**
 * Dynamic programming over ever larger connected sets of leaves. Gives the best plan for each of the largest, unless
 * that takes too many steps.
 */
function bestComponents(graph: JoinGraph, leaves: readonly Candidate[]): Candidate[] | undefined {
  const bySize: (readonly Candidate[])[] = [[], leaves];
  let steps = 0;
  for (let size = 2; size <= leaves.length; size++) {
    const pairs = [...joinablePairs(bySize, size)];
    steps += pairs.length;
    if (steps > MOST_STEPS) return undefined;
    const best = new Map<LeafSet, Candidate>();
    for (const [a, b] of pairs) {
      const joined = combine(graph, a, b);
      const rival = joined && best.get(joined.set);
      if (joined && (!rival || totalOf(joined.cost) < totalOf(rival.cost))) best.set(joined.set, joined);
    }
    bySize.push([...best.values()]);
  }
  const largest: Candidate[] = [];
  for (const candidate of bySize.flat().reverse()) {
    if (largest.every(({ set }) => !(set & candidate.set))) largest.push(candidate);
  }
  return largest;
}

/** Each pair of neighbouring candidates that have `size` leaves between them, once. */
function* joinablePairs(bySize: readonly (readonly Candidate[])[], size: number): Iterable<[Candidate, Candidate]> {
  for (let smaller = 1; smaller <= size / 2; smaller++) {
    for (const a of bySize[size - smaller]) {
      for (const b of bySize[smaller]) {
        const isMirror = 2 * smaller === size && a.set > b.set;
        if (!(a.set & b.set) && areNeighbours(a, b) && !isMirror) yield [a, b];
      }
    }
  }
}

/** A join that could be made next. */
interface JoinStep {
  readonly joined: Candidate;
  /** What it adds in time, and in rows for later joins to handle. */
  readonly burden: number;
}

/** A guess at what the joins still to come spend on a row. Without it, a cheap join that multiplies rows would win. */
const LATER_COST_PER_ROW = 10;

/** Makes the lightest join again and again. A cross product is considered only when no predicate is left to use. */
function greedily(graph: JoinGraph, start: readonly Candidate[]): Candidate {
  let parts: readonly Candidate[] = [];
  let steps: JoinStep[] = [];
  const stepsBetween = (a: Candidate, others: readonly Candidate[]): JoinStep[] =>
    others.flatMap((b) => {
      const joined = combine(graph, b, a);
      if (!joined) return [];
      const added = totalOf(joined.cost) - totalOf(a.cost) - totalOf(b.cost);
      return [{ joined, burden: added + joined.profile.rows * LATER_COST_PER_ROW }];
    });
  const add = (part: Candidate): void => {
    parts = parts.filter(({ set }) => !(set & part.set));
    const neighbours = parts.filter((other) => areNeighbours(part, other));
    steps = [...steps.filter(({ joined }) => !(joined.set & part.set)), ...stepsBetween(part, neighbours)];
    parts = [...parts, part];
  };
  const crossProducts = (): JoinStep[] => {
    const [smallest, ...others] = parts
      .filter(({ attachment }) => !attachment)
      .sort((a, b) => a.profile.rows - b.profile.rows);
    return stepsBetween(smallest, others);
  };

  start.forEach(add);
  while (parts.length > 1) {
    const choices = steps.length > 0 ? steps : crossProducts();
    add(choices.reduce((lightest, step) => (step.burden < lightest.burden ? step : lightest)).joined);
  }
  return parts[0];
}

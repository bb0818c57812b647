import type { Column } from '../../expressions/expression.ts';
import { PlanMerger } from '../../plans/merge.ts';
import type { Plan, Relation, SharedScan } from '../../plans/plan.ts';
import { hasVolatile } from '../../plans/properties.ts';
import { copyRelation } from '../../plans/rename.ts';
import { mapInputs, oncePerSource } from '../../plans/rewrite.ts';
import { columnsWanted, type Occurrence, occurrencesByShape } from './occurrences.ts';
import { isSubstantial, type Reader, readersThatGain } from './sharing-cost.ts';

/** A subplan is compared with no more than this many others, so that a long union takes no quadratic time. */
const MOST_RIVALS = 16;
/** A part of a shared subplan may occur elsewhere too, which only the next round sees. */
const MAX_ROUNDS = 4;

interface Member extends Reader {
  /** The columns of the merged plan that stand for the wanted ones. */
  readonly merged: readonly Column[];
}

/** Subplans with the same rows, and one plan with the columns of all. */
interface Twins {
  plan: Plan;
  readonly members: Member[];
}

/**
 * Common subplan elimination: subplans that yield the same rows become readers of one source, where that pays. It works
 * on the finished plan. Each has its filters by then, so sharing loses none, and it is known which key sets it would get.
 */
export function shareIdenticalSubplans(root: Relation): Relation {
  let relation = root;
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const readers = chooseReaders(relation);
    if (readers.size === 0) break;
    const enterSource = oncePerSource(({ plan, columns }): Relation => ({ plan: enter(plan), columns }));
    const enter = (original: Plan): Plan => {
      const plan = readers.get(original) ?? original;
      return plan.kind === 'shared' ? { ...plan, source: enterSource(plan.source) } : mapInputs(plan, enter);
    };
    relation = { plan: enter(relation.plan), columns: relation.columns };
  }
  return relation;
}

function chooseReaders(root: Relation): Map<Plan, SharedScan> {
  const readers = new Map<Plan, SharedScan>();
  const isGone = (place: Occurrence | undefined): boolean =>
    !!place && (readers.has(place.plan) || isGone(place.parent));
  for (const alike of occurrencesByShape(root)) {
    for (const found of twinsAmong(alike.filter((occurrence) => !isGone(occurrence)))) {
      if (found.members.length < 2 || hasVolatile(found.plan) || !isSubstantial(found.plan)) continue;
      const gaining = readersThatGain(found.plan, found.members);
      // Those that stay apart must not add their columns.
      const chosen =
        gaining.length < found.members.length ? twinsAmong(gaining.map((each) => each.occurrence)) : [found];
      for (const twins of chosen) for (const [plan, reader] of readersOf(twins)) readers.set(plan, reader);
    }
  }
  return readers;
}

function twinsAmong(occurrences: readonly Occurrence[]): Twins[] {
  const found: Twins[] = [];
  for (const occurrence of occurrences) {
    if (!found.slice(-MOST_RIVALS).some((twins) => joins(occurrence, twins)))
      found.push({ plan: occurrence.plan, members: [memberOf(occurrence, (column) => column)] });
  }
  return found;
}

/** Adds a subplan to some twins, if it is one of them. */
function joins(occurrence: Occurrence, twins: Twins): boolean {
  const merger = new PlanMerger();
  const plan = merger.merge(twins.plan, occurrence.plan);
  if (!plan) return false;
  twins.plan = plan;
  twins.members.push(memberOf(occurrence, merger.columnFor));
  return true;
}

/** Most subplans have no twin, so their columns are found only on demand. */
function memberOf(occurrence: Occurrence, columnFor: (column: Column) => Column): Member {
  let wanted: Column[] | undefined;
  return {
    occurrence,
    get wanted() {
      wanted ??= columnsWanted(occurrence);
      return wanted;
    },
    get merged() {
      return this.wanted.map(columnFor);
    },
  };
}

function readersOf({ plan, members }: Twins): [Plan, SharedScan][] {
  const stored: Column[] = [];
  const seats = members.map(({ wanted, merged }) => {
    const own = new Map<number, Column>();
    for (const [at, column] of merged.entries()) {
      const seat = stored.findIndex((other, place) => other === column && !own.has(place));
      own.set(seat < 0 ? stored.push(column) - 1 : seat, wanted[at]);
    }
    return own;
  });
  const source = copyRelation({ plan, columns: stored });
  return members.map(({ occurrence }, member) => {
    const columns = stored.map((column, seat) => seats[member].get(seat) ?? { ...column });
    return [occurrence.plan, { kind: 'shared', name: 'common', source, columns }];
  });
}

import { canFail } from '../expressions/domain.ts';
import type { Expr } from '../expressions/expression.ts';
import { type JoinEquality, routingKeys } from '../optimiser/joins/condition.ts';
import type { AsofJoin, Join } from '../plans/plan.ts';
import { dropsUnmatchedProbes, nodesOf } from '../plans/traverse.ts';
import { type Exchanges, type Fragment, isAmong, isHashedBy, type Partitioning, type RowFilter } from './fragment.ts';
import { KeyFilter } from './key-filter.ts';
import { type StageSizes, trivialBytes } from './sizes.ts';

type Side = 'left' | 'right';
type Sides = Readonly<Record<Side, Fragment>>;

/** A side is sent to every task only if the other is this many times larger. */
const BROADCAST_RATIO = 4;

const OTHER = { left: 'right', right: 'left' } as const;

function equalitiesOf(node: Join | AsofJoin): readonly JoinEquality[] {
  if (node.kind === 'join') return routingKeys(node);
  return node.leftKeys.slice(0, -1).map((left, at) => ({ left, right: node.rightKeys[at], operator: 'same' }));
}

/** The equalities by which a side is hashed already, if there are such. */
function equalitiesInPlace({ partitioning }: Fragment, side: Side, all: readonly JoinEquality[]) {
  const found = partitioning.flatMap((equal) => all.find((key) => isAmong(key[side], equal)) ?? []);
  return found.length > 0 && found.length === partitioning.length ? found : undefined;
}

/** The two inputs of a join, which have yet to be placed. */
export interface JoinInputs {
  bytesOf(side: Side): number;
  place(side: Side, filters: readonly RowFilter[]): Fragment;
}

/**
 * Brings the inputs of a join to where each row meets all its matches. In order of preference: they are there already,
 * the smaller is broadcast, both are hashed by the keys, or both go to the driver.
 */
export function placeJoin(
  node: Join | AsofJoin,
  inputs: JoinInputs,
  exchanges: Exchanges,
  sizes: StageSizes,
): Sides & { readonly partitioning: Partitioning } {
  const type = node.kind === 'join' ? node.type : 'left';
  const all = equalitiesOf(node);
  const smaller = inputs.bytesOf('left') < inputs.bytesOf('right') ? 'left' : 'right';
  const larger = OTHER[smaller];
  const keysOf = (side: Side, equalities: readonly JoinEquality[]): Expr[] => equalities.map((key) => key[side]);

  const ahead = new KeyFilter(
    inputs.place(smaller, []),
    keysOf(smaller, all),
    all.map(({ operator }) => operator),
    exchanges,
    sizes,
  );
  const dropsUnmatched = dropsUnmatchedProbes(type, smaller);
  const isSelective = [...nodesOf(node[smaller])].some(({ kind }) => kind === 'filter');
  const isSafe = all.length > 0 && all.every(({ left, right }) => !canFail(left) && !canFail(right));
  const other = inputs.place(larger, dropsUnmatched && isSelective && isSafe ? [ahead.on(keysOf(larger, all))] : []);
  // The smaller side changes when its keys are sent ahead.
  const at = (side: Side): Fragment => (side === smaller ? ahead.source : other);
  const both = (move: (side: Side) => Fragment): Sides => {
    const [first, second] = [move(larger), move(smaller)];
    return smaller === 'left' ? { left: second, right: first } : { left: first, right: second };
  };

  const chosen = equalitiesInPlace(other, larger, all) ?? equalitiesInPlace(at(smaller), smaller, all) ?? all;
  const isInPlace = (side: Side) => isHashedBy(at(side), keysOf(side, chosen));
  const isSmall = (side: Side): boolean =>
    inputs.bytesOf(side) <=
    Math.min(sizes.broadcastBytes, Math.max(inputs.bytesOf(OTHER[side]) / BROADCAST_RATIO, trivialBytes(sizes)));
  // Each task would give the rows that have no match in its own share, so a side that keeps those is never broadcast.
  const candidates: Side[] = type === 'inner' ? [smaller, larger] : type === 'full' ? [] : ['right'];
  const sent = candidates.find((side) => at(OTHER[side]).site === 'executors' && (all.length === 0 || isSmall(side)));
  if (sent && !(isInPlace('left') && isInPlace('right'))) {
    const sides = both((side) =>
      side === sent ? { ...exchanges.broadcast(at(side)), site: 'executors', reasons: [] } : at(side),
    );
    return { ...sides, partitioning: sides[OTHER[sent]].partitioning };
  }

  const isTrivial = (side: Side) => at(side).site === 'driver' || inputs.bytesOf(side) <= trivialBytes(sizes);
  if (all.length === 0 || (isTrivial('left') && isTrivial('right'))) {
    const reason = all.length === 0 ? `a ${type} join has no equality` : 'the rows are few';
    return { ...both((side) => exchanges.gather(at(side), reason)), partitioning: [] };
  }

  const { left, right } = both((side) => (isInPlace(side) ? at(side) : exchanges.hash(at(side), keysOf(side, chosen))));
  const paired = left.partitioning.map((equal, key) =>
    type === 'inner' ? [...equal, ...right.partitioning[key]] : equal,
  );
  return { left, right, partitioning: type === 'full' ? [] : paired };
}

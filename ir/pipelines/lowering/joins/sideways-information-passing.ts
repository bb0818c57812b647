import type { Expr } from '../../../expressions/expression.ts';
import { familyOf } from '../../../types.ts';
import type { RuntimeFilter, Stream } from '../stream.ts';
import type { JoinBuildSide } from './build.ts';
import type { BuildProbeKey } from './keys.ts';

/**
 * Sideways information passing: a filter on the keys of a build side, which a scan of the probe side may apply.
 * `onAccept` learns whether it lets only those keys through.
 */
export function runtimeFilterOf(
  build: JoinBuildSide,
  keys: readonly Expr[],
  onAccept?: (isExact: boolean) => void,
): RuntimeFilter {
  const { store, estimatedRows: rows, candidates, align } = build;
  const accept = () => onAccept?.(store.keySet !== 'bloom');
  return { keys, store, rows, candidates, align, accept };
}

/** Notes that the rows which leave a join have keys from its build side's key set, if that is a dense one, and from those that the build side met. */
export function joinedTo(stream: Stream, build: JoinBuildSide, [key]: readonly BuildProbeKey[]): Stream {
  const { keySet = 'bloom' } = build.store;
  const joined = new Map([...(build.joined ?? []), ...(stream.joined ?? [])]);
  if (keySet === 'bloom' || build.isCoded || familyOf(key.build.type) !== 'exact') return { ...stream, joined };
  for (const side of [key.build, key.probe]) {
    if (side.kind !== 'column' || (joined.get(side.column)?.rows ?? Infinity) <= build.estimatedRows) continue;
    joined.set(side.column, runtimeFilterOf(build, [side]));
  }
  return { ...stream, joined };
}

/**
 * A join on several keys has only a Bloom filter of its own, which is slower than a bitmap and needs all the keys in
 * one scan. So it also passes on the key sets that single keys went through on their way into the build side.
 */
export function inheritedFilters({ joined }: JoinBuildSide, keys: readonly BuildProbeKey[]): RuntimeFilter[] {
  if (keys.length < 2) return [];
  return keys.flatMap(({ build, probe, nullsMatch }) => {
    const offer = build.kind === 'column' && !nullsMatch && joined?.get(build.column);
    return offer ? [{ ...offer, keys: [probe] }] : [];
  });
}

import { expected } from '../../../errors.ts';
import { literal, not, ref } from '../../../expressions/build.ts';
import { columnsIn, conjuncts } from '../../../expressions/traverse.ts';
import type { Join, Plan } from '../../../plans/plan.ts';
import { dropsUnmatchedProbes } from '../../../plans/traverse.ts';
import type { Probe } from '../../program.ts';
import { standsFor } from '../projection.ts';
import {
  alsoReading,
  type Demand,
  demanded,
  drain,
  extend,
  type Lowering,
  looping,
  readStore,
  type Stream,
  streamOf,
  UNBOUNDED_ROWS,
} from '../stream.ts';
import { filtered } from '../streaming.ts';
import { unite } from '../union.ts';
import { type BuildRequest, type JoinBuildSide, lowerBuild } from './build.ts';
import { keysOf } from './keys.ts';
import { flag, padding } from './padding.ts';
import { inheritedFilters, joinedTo, runtimeFilterOf } from './sideways-information-passing.ts';

/** A join whose build side is stored, and whose probe side is ready to probe it. */
interface Sides {
  readonly build: JoinBuildSide;
  readonly stream: Stream;
  readonly probe: Omit<Probe, 'mode'>;
}

/** Every join is a hash join: the build side fills a store, and the probe side streams past it. */
export function lowerJoin(lowering: Lowering, join: Join, demand: Demand): Stream {
  const sides = lowerSides(lowering, join, demand);
  const { build, stream, probe } = sides;
  const { matched } = build.store;
  if (join.type === 'semi' || join.type === 'anti' || join.type === 'mark') {
    if (join.type === 'semi' && isSettled(probe)) return stream;
    const mark = matched ?? flag('mark');
    if (matched) drain(lowering, inner(sides), { kind: 'discard' });
    const tried = probe.residual ? build.matches : 1;
    const marked = matched ? rowsOf(build) : looping(extend(stream, { ...probe, mode: 'mark', mark }), tried);
    if (join.type !== 'mark') return filtered(marked, join.type === 'semi' ? ref(mark) : not(ref(mark)));
    return { ...marked, bindings: new Map([...marked.bindings, [expected(join.mark, 'mark'), ref(mark)]]) };
  }
  const joined = join.type === 'inner' || (join.type === 'left' && matched) ? inner(sides) : outer(sides);
  return matched ? withUnmatched(lowering, joined, filtered(rowsOf(build), not(ref(matched))), demand) : joined;
}

function lowerSides(lowering: Lowering, join: Join, demand: Demand): Sides {
  const { type } = join;
  const buildsLeft = join.build === 'left';
  const [buildPlan, probePlan] = buildsLeft ? [join.left, join.right] : [join.right, join.left];
  const { keys, residual } = keysOf(join);
  const hasResidual = conjuncts(residual).length > 0;
  // Rows may be dropped early only from an input that is never padded with NULLs.
  const filtersFor = (input: Plan) =>
    type === 'inner' || (type !== 'full' && input === join.left) ? demand.filters : [];
  const request: BuildRequest = {
    plan: buildPlan,
    probePlan,
    keys,
    demand: { columns: new Set([...demand.columns, ...columnsIn([residual])]), filters: filtersFor(buildPlan) },
    matched: type === 'full' || (buildsLeft && type !== 'inner') ? flag('matched') : undefined,
    countsMatches: type === 'inner' || type === 'left',
    hasResidual,
  };
  const build = lowering.builds.find(request) ?? lowerBuild(lowering, request);

  const probeKeys = keys.map((key) => key.probe);
  const dropsUnmatched = dropsUnmatchedProbes(type, buildsLeft ? 'left' : 'right');
  let keysPresent = false;
  const offer = runtimeFilterOf(build, probeKeys, (isExact) => {
    keysPresent = isExact;
  });
  const own = build.store.keySet !== 'bloom' || lowering.techniques.bloomFilters ? [offer] : [];
  const offers = dropsUnmatched && keys.length > 0 ? [...inheritedFilters(build, keys), ...own] : [];
  const filters = [...filtersFor(probePlan), ...offers];
  const stream = lowering.lower(probePlan, { ...alsoReading(demand, [...probeKeys, residual]), filters });
  lowering.builds.add(request, build);

  const { specialiser } = lowering;
  const both = { bindings: new Map([...stream.bindings, ...build.bindings]), maxRows: stream.maxRows };
  const lowered = probeKeys.map((key) => specialiser.specialise(key, stream));
  const aligned = lowered.map((key, position) => build.align(key, position));
  const probe = {
    kind: 'probe' as const,
    store: build.store,
    keys: aligned,
    residual: hasResidual ? specialiser.specialise(residual, both) : undefined,
    findsOne: build.unique,
    keysPresent,
    keysSorted: aligned.every((key) => standsFor(key, stream.clustered)),
  };
  if (type !== 'inner' && type !== 'semi') return { build, stream, probe };
  const conditions = [
    ...(stream.conditions ?? []),
    ...lowered.flatMap((key, at) => conjuncts(build.conditionOn(key, at))),
  ];
  return { build, stream: { ...joinedTo(stream, build, keys), conditions }, probe };
}

/** The scan's filter has already done all that this probe would. */
const isSettled = (probe: Sides['probe']): boolean => probe.keysPresent && probe.store.layout === 'set';

function inner({ build, stream, probe }: Sides): Stream {
  return isSettled(probe) ? stream : multiplied(extend(stream, { ...probe, mode: 'inner' }, build.bindings), build);
}

function outer({ build, stream, probe }: Sides): Stream {
  const { padded, bindings } = padding(build.store.payload, build.bindings);
  return multiplied(extend(stream, { ...probe, mode: 'outer', padded }, bindings), build);
}

/** Unless the build keys are unique, a probing row may come out many times. */
function multiplied(stream: Stream, build: JoinBuildSide): Stream {
  if (build.unique) return stream;
  const maxRows = Math.min(stream.maxRows * build.maxRows, UNBOUNDED_ROWS);
  return { ...looping(stream, build.matches), maxRows, unique: new Set() };
}

function rowsOf(build: JoinBuildSide): Stream {
  return { ...streamOf(readStore(build.store), build.bindings, build.maxRows), unique: build.uniquePayload };
}

/** After the probe, the build rows that found no partner follow, with NULLs for the other side. */
function withUnmatched(lowering: Lowering, joined: Stream, unmatched: Stream, demand: Demand): Stream {
  const wanted = demanded(joined, demand.columns);
  const columns = wanted.map(([column]) => column);
  return unite(lowering, columns, [
    { stream: joined, values: wanted.map(([, value]) => value) },
    {
      stream: unmatched,
      values: columns.map((column) => unmatched.bindings.get(column) ?? literal(column.type, null)),
    },
  ]);
}

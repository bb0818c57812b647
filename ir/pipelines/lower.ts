import { expected } from '../errors.ts';
import { TRUE } from '../expressions/build.ts';
import type { Plan, Query } from '../plans/plan.ts';
import { lowerAggregate } from './lowering/aggregate.ts';
import { asCoded, codeOrValue } from './lowering/codes/dictionaries.ts';
import { lowerEncoding } from './lowering/encoding.ts';
import { lowerAsofJoin } from './lowering/joins/asof-join.ts';
import { lowerJoin } from './lowering/joins/hash-join.ts';
import { SharedBuilds } from './lowering/joins/shared-builds.ts';
import { lowerRecent, lowerRecursion, lowerShared } from './lowering/named-relations.ts';
import { collect, lowerLimit, lowerSort } from './lowering/ordering.ts';
import { lowerScan } from './lowering/scans/scan.ts';
import { lowerSeries } from './lowering/series.ts';
import { Specialiser } from './lowering/specialise.ts';
import { bindingOf, type Demand, demanding, type Lowering, type Stream } from './lowering/stream.ts';
import { lowerCompute, lowerFilter, lowerValues } from './lowering/streaming.ts';
import { lowerUnion } from './lowering/union.ts';
import { lowerWindow } from './lowering/window.ts';
import type { OutputColumn, Program } from './program.ts';
import { ALL_TECHNIQUES, type Techniques } from './techniques.ts';
import { trimStores } from './trim-stores.ts';

/** Cuts an optimised plan into pipelines, and fits them to the tables' statistics and dictionaries. */
export function lowerQuery(query: Query, techniques = ALL_TECHNIQUES): Program {
  const lowering = startLowering(techniques);
  const partition = query.encoding?.partitioning?.column;
  const demand = demanding(partition ? [...query.columns, partition] : query.columns);
  const stream = lowering.lower(query.plan, demand);
  const result = query.encoding
    ? lowerEncoding(lowering, query, stream)
    : (asResult(query, stream) ?? asResult(query, collect(lowering, query.plan, stream, demand, [], 'result')));
  const { steps, specialiser } = lowering;
  const { result: source, outputs } = expected(result, 'result store');
  return trimStores({ steps, result: source, outputs, hasTabulated: specialiser.hasTabulated });
}

/** The stream as a result, if it reads a store that already holds every column of the query. */
function asResult(query: Query, stream: Stream): Pick<Program, 'result' | 'outputs'> | undefined {
  const [{ source, operators }, ...others] = stream.pipelines;
  if (source.kind !== 'store' || operators.length > 0 || others.length > 0) return undefined;
  const outputs = query.columns.flatMap((column, at): OutputColumn[] => {
    const value = bindingOf(stream, column);
    const stored = codeOrValue(value);
    if (stored.kind !== 'column') return [];
    return [
      { name: query.names[at], type: column.type, column: stored.column, dictionary: asCoded(value)?.dictionary },
    ];
  });
  return outputs.length === query.columns.length ? { result: source, outputs } : undefined;
}

function startLowering(techniques: Techniques): Lowering {
  const specialiser = new Specialiser(techniques.codes);
  const uses = new Map<string, number>();
  const name = (hint: string): string => {
    const use = (uses.get(hint) ?? 0) + 1;
    uses.set(hint, use);
    return use > 1 ? `${hint}_${use}` : hint;
  };
  const within = (known: Lowering['known'], lasting?: Lowering['lasting']): Lowering => {
    const lowering: Lowering = {
      specialiser,
      techniques,
      name,
      known,
      lasting,
      builds: new SharedBuilds(),
      steps: [],
      lower: (plan, demand) => lowerPlan(lowering, plan, demand),
      nested: (label, recent) => within(new Map([...known, [label, recent]])),
    };
    return lowering;
  };
  return within(new Map(), techniques.intermediates === 'plain' ? undefined : new Set());
}

function lowerPlan(lowering: Lowering, plan: Plan, demand: Demand): Stream {
  switch (plan.kind) {
    case 'scan':
      return lowerScan(lowering, plan, TRUE, demand);
    case 'values':
      return lowerValues(plan);
    case 'series':
      return lowerSeries(lowering, plan, demand);
    case 'filter':
      return lowerFilter(lowering, plan, demand);
    case 'compute':
      return lowerCompute(lowering, plan, demand);
    case 'join':
      return lowerJoin(lowering, plan, demand);
    case 'asof':
      return lowerAsofJoin(lowering, plan, demand);
    case 'aggregate':
      return lowerAggregate(lowering, plan, demand);
    case 'window':
      return lowerWindow(lowering, plan, demand);
    case 'sort':
      return lowerSort(lowering, plan, demand);
    case 'limit':
      return lowerLimit(lowering, plan, demand);
    case 'union':
      return lowerUnion(lowering, plan, demand);
    case 'shared':
      return lowerShared(lowering, plan);
    case 'recursion':
      return lowerRecursion(lowering, plan, demand);
    case 'recent':
      return lowerRecent(lowering, plan);
  }
}

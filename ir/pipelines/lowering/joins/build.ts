import { TRUE } from '../../../expressions/build.ts';
import { domainOf } from '../../../expressions/domain.ts';
import type { Column, Expr } from '../../../expressions/expression.ts';
import { withoutConversion } from '../../../expressions/simplify.ts';
import { estimateRows, profileOf, rowsPerKey } from '../../../optimiser/estimates/cardinality.ts';
import { profileOfExpr } from '../../../optimiser/estimates/profile.ts';
import type { Plan } from '../../../plans/plan.ts';
import { BOOLEAN, familyOf } from '../../../types.ts';
import { recordBytes } from '../../store-format.ts';
import type { JoinStore } from '../../stores.ts';
import { keptEntries } from '../codes/renumber.ts';
import { Projection, standsFor } from '../projection.ts';
import {
  alsoReading,
  type Demand,
  demanded,
  fill,
  type Lowering,
  nameOf,
  type Stream,
  storeFormatFor,
} from '../stream.ts';
import { codedKey } from './coded-keys.ts';
import type { BuildProbeKey } from './keys.ts';
import { chooseLayout } from './layout.ts';

export interface BuildRequest {
  readonly plan: Plan;
  readonly probePlan: Plan;
  readonly keys: readonly BuildProbeKey[];
  /** Its columns become the payload. */
  readonly demand: Demand;
  readonly matched: Column | undefined;
  /** The join yields a row for each match, so duplicates matter. */
  readonly countsMatches: boolean;
  readonly hasResidual: boolean;
}

/** A filled join store. */
export interface JoinBuildSide {
  readonly store: JoinStore;
  /** What stands for the build side's columns after a probe. */
  readonly bindings: ReadonlyMap<Column, Expr>;
  /** A probe finds at most one row. */
  readonly unique: boolean;
  /** About how many it finds, if any. */
  readonly matches: number;
  readonly uniquePayload: ReadonlySet<Column>;
  readonly maxRows: number;
  readonly estimatedRows: number;
  readonly joined: Stream['joined'];
  /** How many keys its rows draw from, if that is known. */
  readonly candidates: number;
  /** The store holds a code in place of some key. */
  readonly isCoded: boolean;
  /** What is known, before the query runs, of a probe's key that finds a match. */
  conditionOn(key: Expr, position: number): Expr;
  /** Turns a probe's key into what the store holds. */
  align(key: Expr, position: number): Expr;
}

export function lowerBuild(lowering: Lowering, request: BuildRequest): JoinBuildSide {
  const { plan, keys, demand, matched } = request;
  const buildKeys = keys.map((key) => key.build);
  const stream = lowering.lower(plan, alsoReading(demand, buildKeys));
  const lowered = buildKeys.map((key) => withoutConversion(lowering.specialiser.specialise(key, stream)));
  const codes = lowered.map((key, at) => codedKey(lowering, request, at, key));
  const values = lowered.map((key, at) => codes[at]?.code ?? key);
  const columns = values.map((value, at) => ({
    name: nameOf(buildKeys[at]),
    type: value.type,
    domain: domainOf(value),
  }));
  const nullsMatch = keys.map((key, at) => key.nullsMatch && columns[at].domain.nullable);

  const projection = new Projection(lowering, stream);
  const bindings = projection.projectAll(demanded(stream, demand.columns));
  const payload = projection.columns;
  const { maxRows } = stream;
  const unique = maxRows === 1 || lowered.some((key, at) => !nullsMatch[at] && standsFor(key, stream.unique));
  const keepsAll = matched !== undefined;
  const presenceOnly = payload.length === 0 && !keepsAll && !request.hasResidual && (unique || !request.countsMatches);
  const estimatedRows = estimateRows(plan);
  const layout = chooseLayout({
    keys: columns,
    payloadBytes: recordBytes(payload),
    nullsMatch,
    unique,
    presenceOnly,
    keepsAll,
    estimatedRows,
    maxRows,
    mustHash: !lowering.techniques.invisibleJoin,
  });
  const { source } = stream.pipelines[0];
  const name = lowering.name(source.kind === 'scan' ? source.table.name : 'join');
  const format = storeFormatFor(
    lowering,
    layout.layout === 'array' ? payload : [...columns, ...payload],
    estimatedRows,
  );
  const borrowed = projection.borrowed();
  for (const column of payload) if (familyOf(column.type) === 'text') lowering.lasting?.add(column);
  const store: JoinStore = {
    kind: 'join',
    name,
    ...format,
    keys: columns,
    nullsMatch,
    payload,
    borrowed,
    matched,
    ...layout,
  };
  fill(lowering, stream, { kind: 'build', store, keys: values, payload: projection.values });

  return {
    store,
    bindings,
    unique,
    matches: unique || presenceOnly ? 1 : rowsPerKey(buildKeys, plan),
    uniquePayload: projection.inheriting(stream.unique),
    maxRows,
    estimatedRows,
    joined: stream.joined,
    candidates: keys.length === 1 ? possibleKeys(buildKeys[0], plan) : 0,
    isCoded: codes.some((code) => code !== undefined),
    align: (key, position) => codes[position]?.align(key) ?? withoutConversion(key),
    conditionOn(key, position) {
      const entries = codes[position] && !keys[position].nullsMatch && keptEntries(lowering, stream, lowered[position]);
      return entries ? { kind: 'in', type: BOOLEAN, args: [key], values: entries } : TRUE;
    },
  };
}

function possibleKeys(key: Expr, plan: Plan): number {
  const { origin, variety } = profileOfExpr(key, profileOf(plan));
  return origin ? variety() : 0;
}

import { call, caseOf, compare, exactLiteral, ref } from '../../expressions/build.ts';
import { domainOf } from '../../expressions/domain.ts';
import type { Column, Expr } from '../../expressions/expression.ts';
import { ADD, MULTIPLY } from '../../expressions/primitives/exact.ts';
import { MAX_TEXT_LENGTH } from '../../long-text.ts';
import type { Definition, Series } from '../../plans/plan.ts';
import { expressionsOf } from '../../plans/traverse.ts';
import { spanning } from '../../range.ts';
import { BIGINT } from '../../types.ts';
import {
  alsoReading,
  type Demand,
  extend,
  type Lowering,
  looping,
  type OpenPipeline,
  type Stream,
  UNBOUNDED_ROWS,
} from './stream.ts';

export function lowerSeries(lowering: Lowering, plan: Series, demand: Demand): Stream {
  if (plan.lists) return lowerUnnest(lowering, plan, plan.lists, demand);
  const stream = lowering.lower(plan.input, alsoReading(demand, [plan.count]));
  const count = lowering.specialiser.specialise(plan.count, stream);
  const most = Math.min(Math.max(Number(domainOf(count).range.max), 1), UNBOUNDED_ROWS);
  const column = { ...plan.column, domain: { nullable: false, range: spanning(0n, BigInt(most - 1)) } };
  const bindings = new Map([[plan.column, ref(column)]]);
  const standsAlone = plan.input.kind === 'values' && plan.input.rows.length === 1 && plan.input.columns.length === 0;
  return {
    ...(standsAlone && count.kind === 'literal'
      ? { ...stream, pipelines: [counting(BigInt(count.value ?? 0), column)], bindings }
      : looping(extend(stream, { kind: 'series', count, column }, bindings), most)),
    maxRows: Math.min(stream.maxRows * most, UNBOUNDED_ROWS),
    unique: new Set(stream.maxRows === 1 ? [column] : []),
  };
}

/** What a list is taken to hold where rows are cut into morsels. */
const USUAL_ELEMENTS = 16;

function lowerUnnest(lowering: Lowering, plan: Series, written: readonly Definition[], demand: Demand): Stream {
  const stream = lowering.lower(plan.input, alsoReading(demand, expressionsOf(plan)));
  const specialised = (expr: Expr) => lowering.specialiser.specialise(expr, stream);
  const lists = written.map(({ column, expr }) => ({ column: { ...column }, expr: specialised(expr) }));
  const column = { ...plan.column, domain: { nullable: false, range: spanning(0n, MAX_NUMBERS) } };
  const bindings = written.map((list, at): [Column, Expr] => [list.column, ref(lists[at].column)]);
  const operator = { kind: 'series', count: specialised(plan.count), column, lists } as const;
  return {
    ...looping(extend(stream, operator, [[plan.column, ref(column)], ...bindings]), USUAL_ELEMENTS),
    maxRows: Math.min(stream.maxRows * MAX_TEXT_LENGTH, UNBOUNDED_ROWS),
    unique: new Set(),
  };
}

const MAX_NUMBERS = 2n ** 31n - 1n;
const MIN_BLOCK = 4096n;

/** A series that stands alone is a source, so that it is cut into morsels. One too long for that is counted in blocks. */
function counting(count: bigint, column: Column): OpenPipeline {
  if (count <= MAX_NUMBERS)
    return { source: { kind: 'numbers', count: Math.max(Number(count), 0), column }, operators: [] };
  const size = count / MAX_NUMBERS + MIN_BLOCK;
  const blocks = (count + size - 1n) / size;
  const below = (name: string, end: bigint): Column => ({
    name,
    type: BIGINT,
    domain: { nullable: false, range: spanning(0n, end - 1n) },
  });
  const [block, offset] = [below('block', blocks), below('offset', size)];
  const whole = (value: bigint) => exactLiteral(BIGINT, value);
  const isLast = compare('=', ref(block), whole(blocks - 1n));
  const index = call(ADD, BIGINT, call(MULTIPLY, BIGINT, ref(block), whole(size)), ref(offset));
  return {
    source: { kind: 'numbers', count: Number(blocks), column: block },
    operators: [
      { kind: 'series', count: caseOf([[isLast, whole(count - (blocks - 1n) * size)]], whole(size)), column: offset },
      { kind: 'compute', definitions: [{ column, expr: index }] },
    ],
  };
}

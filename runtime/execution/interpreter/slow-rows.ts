import type { Pipeline } from '../../../ir/pipelines/program.ts';
import { expressionsRead } from '../../../ir/pipelines/reads.ts';
import { callsByRow } from './expressions/calls.ts';

/** A recursion asks in every round. */
const known = new WeakMap<Pipeline, boolean>();

/** Whether a pipeline calls a function that has no kernel, and so may take any time for a row. */
export function hasSlowRows(pipeline: Pipeline): boolean {
  const answer = known.get(pipeline) ?? callsAny(pipeline);
  known.set(pipeline, answer);
  return answer;
}

function callsAny({ source, operators, sink }: Pipeline): boolean {
  const filters = source.kind === 'scan' ? source.filters : [];
  const conditions = filters.flatMap((each) => (each.kind === 'condition' ? [each.condition] : []));
  return [...conditions, ...[...operators, sink].flatMap(expressionsRead)].some(callsByRow);
}

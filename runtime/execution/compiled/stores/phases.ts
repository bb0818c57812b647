import type { Memory } from '../../../../storage/memory/memory.ts';
import type { BulkOperation } from '../../threads/bulk-memory.ts';
import { bulkOperationsOn } from '../linking/library.ts';
import type { CompiledFunction } from '../linking/modules.ts';
import type { StoreState } from './state.ts';

/**
 * A step in the upkeep of a store: calls of one function, each of a few milliseconds at most. Whatever takes time in
 * proportion to a store's size is cut up like this, so that threads can share it and the query can stop in between.
 */
export interface Phase {
  readonly entry: CompiledFunction;
  /** The arguments of each call. */
  readonly calls: readonly (readonly number[])[];
  /** One thread makes the calls, in order. Otherwise they may run in any order, on any threads. */
  readonly inOrder?: boolean;
  /** If the calls may keep text, a share of the store for each thread to keep it in. */
  readonly shares?: readonly StoreState[];
}

/** Bytes to copy. */
export type Move = [from: number, to: number, bytes: number];

/** One call takes on this many bytes, in about a millisecond. Fewer are not worth calling in a worker. */
const CALL_BYTES = 2 ** 22;

/** An operation on fewer bytes takes less time than setting up a job, so it is done at once. */
const BRIEF_BYTES = 2 ** 20;

/** Cuts some bytes into ranges, as their starts and ends. */
export const rangesOf = (bytes: number, each: number): [number, number][] =>
  Array.from({ length: Math.ceil(bytes / each) }, (_, at) => [at * each, Math.min((at + 1) * each, bytes)]);

const slices = (bytes: number) => rangesOf(bytes, CALL_BYTES).map(([start, end]) => [start, end - start]);

function bulkPhase(name: BulkOperation, calls: number[][], inOrder: boolean): Phase[] {
  const entry = { name, inputs: [], threadInputs: [], hasSlowRows: false, needsOrder: false };
  return [{ entry, calls, inOrder }];
}

export function copying(memory: Memory, moves: readonly Move[]): Phase[] {
  const total = moves.reduce((sum, [, , bytes]) => sum + bytes, 0);
  if (total < BRIEF_BYTES) {
    for (const move of moves) bulkOperationsOn(memory).copy(...move);
    return [];
  }
  const calls = moves.flatMap(([from, to, all]) => slices(all).map(([at, bytes]) => [from + at, to + at, bytes]));
  return bulkPhase('copy', calls, total < CALL_BYTES);
}

export function zeroing(memory: Memory, address: number, total: number): Phase[] {
  if (total < BRIEF_BYTES) {
    bulkOperationsOn(memory).zero(address, total);
    return [];
  }
  const calls = slices(total).map(([at, bytes]) => [address + at, bytes]);
  return bulkPhase('zero', calls, false);
}

export function rehashing(memory: Memory, [from, to, total]: Move, shift: number): Phase[] {
  if (total < BRIEF_BYTES) {
    bulkOperationsOn(memory).rehash(from, total, to, shift);
    return [];
  }
  const calls = slices(total).map(([at, bytes]) => [from + at, bytes, to, shift]);
  return bulkPhase('rehash', calls, true);
}

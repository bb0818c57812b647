import { call, coalesce, exactLiteral } from '../../../ir/expressions/build.ts';
import type { Expr } from '../../../ir/expressions/expression.ts';
import { ADD, MODULO } from '../../../ir/expressions/primitives/exact.ts';
import { hashOf } from '../../../ir/expressions/primitives/hash.ts';
import { BIGINT, INTEGER } from '../../../ir/types.ts';
import { mix } from '../../../storage/hash.ts';
import type { Table } from '../../../storage/internal/table.ts';
import type { Partitioning } from './piece.ts';

/**
 * Sends rows with equal keys to the same partition. Each `level` of division has hash functions of its own. The keys are
 * hashed apart, so that one with a dictionary is hashed once for each entry.
 */
export function byHash(keys: readonly Expr[], parts: number, level: number): Partitioning {
  const zero = exactLiteral(INTEGER, 0);
  const hashes = keys.map((key, at) => coalesce([hashOf(key, mix(level, at)), zero]));
  const sum = hashes.reduce((total, hash) => call(ADD, BIGINT, total, hash), zero);
  return { parts, partition: call(MODULO, INTEGER, sum, exactLiteral(INTEGER, parts)) };
}

/** Whether a partition took all the rows, as it does when they have one key. Partitioning it again would not help. */
export const tookAll = (part: Table, parts: readonly Table[]): boolean =>
  parts.every((other) => other === part || other.rowCount === 0);

import type { Expr } from '../../../ir/expressions/expression.ts';
import { hashOfKeys } from '../../../ir/expressions/primitives/hash.ts';
import type { Table } from '../../../storage/internal/table.ts';
import type { Partitioning } from './piece.ts';

/** Sends rows with equal keys to the same partition. Each `level` of division has hash functions of its own. */
export const byHash = (keys: readonly Expr[], parts: number, level: number): Partitioning => ({
  parts,
  partition: hashOfKeys(keys, parts, level),
});

/** Whether a partition took all the rows, as it does when they have one key. Partitioning it again would not help. */
export const tookAll = (part: Table, parts: readonly Table[]): boolean =>
  parts.every((other) => other === part || other.rowCount === 0);

import { takeRows } from '../../../storage/vectors/gather.ts';
import { type Rows, slice } from '../../../storage/vectors/vector.ts';

/** Deals decoded rows out to partitions, whose numbers are in their last column. */
export function deal({ count, vectors }: Rows, parts: number): Rows[] {
  const [kept, { values }] = [vectors.slice(0, -1), vectors[vectors.length - 1]];
  const picks = Array.from({ length: parts }, (): number[] => []);
  for (let row = 0; row < count; row++) picks[Number(values[row])].push(row);
  return picks.map((rows) => ({ count: rows.length, vectors: kept.map((vector) => takeRows(vector, rows)) }));
}

export const cutDecoded = ({ vectors }: Rows, start: number, end: number): Rows => ({
  count: end - start,
  vectors: vectors.map((vector) => slice(vector, start, end)),
});

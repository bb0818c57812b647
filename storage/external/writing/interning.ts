import type { Workbench } from '../../kernels/writing.ts';
import type { StagedColumn, Values } from './staging.ts';

/** Distinct values, and the address of a position among them for each row that is not NULL. */
export interface Interned {
  readonly entries: Values;
  readonly codes: number;
}

/**
 * Finds the distinct ones among a column's words or spans, unless they are more than `most`. Where the column has codes
 * already, only its entries are hashed.
 */
export function intern(
  bench: Workbench,
  { values, codes, present }: StagedColumn,
  kind: 'words' | 'spans',
  most = values.count,
): Interned | undefined {
  const { kernels } = bench;
  const [ids, address] = [bench.take(4 * values.count), bench.take(8 * most)];
  const bits = Math.ceil(Math.log2(1.5 * Math.min(most, values.count) + 2));
  const count = bench.briefly(() =>
    kernels[`intern_${kind}`](values.address, values.count, bench.zeroed(8 << bits), bits, most, ids, address),
  );
  if (count < 0) return undefined;
  if (codes) kernels.gather_4(ids, codes, present, codes);
  return { entries: { address, count, width: 8 }, codes: codes ?? ids };
}

/** The values of the rows that are not NULL, one for each. */
export function spelledOut(bench: Workbench, { values, codes, present }: StagedColumn): Values {
  if (!codes) return values;
  const address = bench.take(8 * present);
  return { address, count: bench.kernels.gather_8(values.address, codes, present, address), width: 8 };
}

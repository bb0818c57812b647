import type { Encoded } from './encoded.ts';
import { CLASS_STRIDE_ROWS } from './frequency-classes.ts';
import { ENTRY_NANOS } from './penalties.ts';
import { STRIDE_ROWS } from './pieces.ts';
import { schemeOf } from './schemes.ts';

/** What it costs to read a format, in ns beyond the cost of bit-packing. It follows from the format's description. */
export interface ReadCost {
  /** For each value that is read. */
  readonly valueNanos: number;
  /** For each row of a stride in which any value is read, since a format with strides cannot reach one row alone. */
  readonly strideNanos: number;
  readonly strideRows: number;
  /** The filters that decode no row: comparisons, which move to the codes, or all that read no other column. */
  readonly inPlace: 'none' | 'comparisons' | 'all';
  /** How a row's value is come by: as one load, once for a long run, or by decoding. */
  readonly access: 'array' | 'runs' | 'decoding';
}

/** The cost of a plain array, and of a format that is not yet known. */
export const ARRAY_COST: ReadCost = {
  valueNanos: 0,
  strideNanos: 0,
  strideRows: 1,
  inPlace: 'comparisons',
  access: 'array',
};

/** The rows of a word of bitmaps. A list of exceptions is walked to each row that is read, and counts likewise. */
const WORD_ROWS = 64;

/** The cost of a segment that has so many rows and bytes. */
export function readCostOf(encoded: Encoded, rows: number, bytes: number): ReadCost {
  const scheme = schemeOf(encoded.kind);
  const codes = 'codes' in encoded && encoded.codes ? readCostOf(encoded.codes, rows, bytes) : undefined;
  const inner = codes ?? ARRAY_COST;
  const byValue = (nanos: number): ReadCost => ({ ...inner, valueNanos: inner.valueNanos + nanos, access: 'decoding' });
  const byStride = (strideRows: number, nanos: number, cost = byValue(0)): ReadCost => ({
    ...cost,
    strideNanos: cost.strideNanos + nanos,
    strideRows: Math.max(cost.strideRows, strideRows),
    inPlace: 'none',
  });
  const own = scheme.scanNanos;
  const listNanos = 'ends' in encoded && 'runs' in encoded ? (ENTRY_NANOS * (encoded.runs ?? 0)) / rows : 0;
  const mapping = (): ReadCost => ({
    ...byValue(own),
    access: !codes || codes.access === 'runs' ? 'runs' : 'decoding',
  });
  switch (scheme.arrangement) {
    case 'array':
      return ARRAY_COST;
    case 'dictionary':
      return mapping();
    case 'mapped':
      return scheme.split ? byStride(WORD_ROWS, listNanos + own) : mapping();
    case 'framed':
      if (scheme.parameters !== 'previous') return byStride(1, own);
      // Equal steps, as in a serial key, are multiplied and not summed.
      return 'codes' in encoded && encoded.codes?.kind === 'constant'
        ? byValue(0)
        : byStride(scheme.tokenizer.values, own);
    case 'runs':
      return { ...byValue(own + listNanos), inPlace: 'all', access: scheme.combiner === 'list' ? 'runs' : 'decoding' };
    case 'suppressed':
      return byStride(STRIDE_ROWS, own);
    case 'partitioned':
      // A range is tested on the codes of each class, but merging the outcomes takes about as long as decoding.
      return byStride(CLASS_STRIDE_ROWS, own);
    case 'bitmaps':
      return { ...byStride(WORD_ROWS, own), inPlace: 'all' };
    case 'packed':
    case 'nested':
      return byValue(own);
    case 'symbols':
      return byValue((own * bytes) / ('ratio' in encoded ? encoded.ratio : 1) / rows);
  }
}

/** The time, for each row of a column, that it takes to read a fraction of them, evenly spread. */
export function readNanos({ valueNanos, strideNanos, strideRows }: ReadCost, fraction = 1): number {
  return valueNanos * fraction + strideNanos * (1 - (1 - fraction) ** strideRows);
}

/** The time for each row of a filter that reads them all. */
export const filterNanos = (cost: ReadCost): number => (cost.inPlace === 'none' ? readNanos(cost) : 0);

import type { Column, Slot } from '../../expressions/expression.ts';
import type { NumberSource, Pipeline, ScanFilter, ScanSource, StoreSource } from '../program.ts';
import type { Store } from '../stores.ts';

/**
 * What the compiler sees of a pipeline. Whatever may differ between two runs of the same code has been lifted out
 * into a numbered slot: parameters, the bounds of range filters, dictionaries and tables of results, constant rows,
 * and the stores. So an emitter cannot compile a value in by mistake, and pipelines with equal templates share their
 * code, in whatever query they stand.
 */
export interface PipelineTemplate extends Template, Pick<Pipeline, 'operators' | 'sink' | 'hasLongRows'> {
  readonly source: SourceTemplate;
}

export interface Template {
  /**
   * The store in each slot of that kind, for its layout. The one that the code fills or maintains is the first, so
   * that a pipeline's arguments also serve the functions of its sink's store.
   */
  readonly stores: readonly Store[];
}

export type SourceTemplate =
  | ScanTemplate
  | Pick<StoreSource, 'kind' | 'store'>
  | Pick<NumberSource, 'kind' | 'column'>
  | { readonly kind: 'values'; readonly columns: readonly Column[]; readonly rows: Slot<'rows'> };

export interface ScanTemplate extends Omit<ScanSource, 'table' | 'filters'> {
  readonly rowCount: Slot<'count'>;
  readonly filters: readonly FilterTemplate[];
}

export type FilterTemplate =
  | Exclude<ScanFilter, { kind: 'range' }>
  | { readonly kind: 'range'; readonly column: Column; readonly bounds: Slot<'range'> };

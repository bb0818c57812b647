import type { ResultColumn, Value } from '../../runtime/index.ts';

/** Rows to print. The values are those of a query that ran with `exact: true`, so none has been rounded. */
export interface Grid {
  readonly columns: readonly ResultColumn[];
  readonly rows: readonly (readonly Value[])[];
}

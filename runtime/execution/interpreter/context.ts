import type { Stores } from './stores/stores.ts';

/** What the parts of a running pipeline share. */
export interface PipelineContext {
  readonly stores: Stores;
  /** Asked before each batch is made. False once the sink wants no more rows. */
  proceed(): boolean;
}

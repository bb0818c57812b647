import type { EntryPoint } from './abi/run.ts';
import type { Kernel } from './kernel.ts';
import type { I32 } from './wasm/int.ts';

/**
 * A loop over a morsel that does not depend on the query, such as a range test on one format. It is a function of its
 * own, which all queries call. So it is generated once, and a new query finds it already optimised by the host.
 *
 * It reads frames as a pipeline's function does, and its caller makes room for those in its own. It calls no host.
 */
export interface Stage {
  /** Stages with equal keys have the same code, but for names. */
  readonly key: string;
  readonly name: string;
  readonly parameters: readonly string[];
  emit(kernel: Kernel, args: I32[]): I32;
}

/** What a caller must know of a stage's function. */
export type StageEntry = Pick<EntryPoint, 'name' | 'inputs' | 'threadInputs'>;

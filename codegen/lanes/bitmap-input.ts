import type { RunTimeValue } from '../abi/run.ts';
import type { Kernel } from '../kernel.ts';
import type { I32 } from '../wasm/int.ts';
import { select } from '../wasm/value.ts';
import { ALL_ROWS } from './mask-routines.ts';

/** The address of a bitmap. Where a row group has none, one of all ones stands in, so that it needs no variant. */
export function bitmapInput(kernel: Kernel, name: string, read: RunTimeValue<number | undefined>): I32 {
  const own = kernel.input(`${name}.own`, (run) => read(run) ?? 0);
  return kernel.invariant(name, select(own, own, kernel.bytes('allRows', ALL_ROWS)));
}

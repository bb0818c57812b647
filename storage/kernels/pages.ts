import { PAGES_KERNELS } from './binaries/pages.ts';

/** They take addresses and counts. `codegen/kernels/pages` tells what each does. */
export type PageKernels = Readonly<Record<string, (...args: number[]) => number>>;

const instances = new WeakMap<WebAssembly.Memory, PageKernels>();

/** The kernels that read Parquet's encodings, in a database's memory. Only the first call makes them. */
export function pageKernelsIn(
  memory: WebAssembly.Memory,
  make = () => PAGES_KERNELS.instantiate<PageKernels>(memory),
): PageKernels {
  const kernels = instances.get(memory) ?? make();
  instances.set(memory, kernels);
  return kernels;
}

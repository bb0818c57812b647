import type { HostFunction, Run } from '../../../../codegen/abi/run.ts';
import { checkAccesses } from '../../../../codegen/checked-build.ts';
import { kernelsBinary } from '../../../../codegen/kernels/binary.ts';
import { PAGE_SET } from '../../../../codegen/kernels/pages/set.ts';
import { type PageKernels, pageKernelsIn } from '../../../../storage/kernels/pages.ts';
import type { Memory } from '../../../../storage/memory/memory.ts';

/** Has this thread read pages through kernels that check each load and store, as the checked build's queries do. */
export function checkPageKernels({ wasm: memory, shared }: Memory): void {
  pageKernelsIn(memory, () => {
    const host = new Map<string, HostFunction>();
    const binary = kernelsBinary(PAGE_SET, shared, (module) => checkAccesses(module, host));
    const imports = [...host].map(([name, stray]) => [name, (site: number) => stray({} as Run, site)]);
    const instance = new WebAssembly.Instance(new WebAssembly.Module(binary), {
      env: { memory },
      host: Object.fromEntries(imports),
    });
    return instance.exports as PageKernels;
  });
}

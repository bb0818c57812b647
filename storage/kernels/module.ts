import { compileForMemory } from '../../ir/prebuilt/compile.ts';

/** A set of kernels that was emitted ahead of time. Each thread compiles it when it first needs it. */
export class KernelModule {
  /** By whether the memory is shared. */
  private readonly compiled = new Map<boolean, WebAssembly.Module>();

  constructor(private readonly base64: string) {}

  /** The kernels, working in a memory of either kind. */
  instantiate<Kernels>(memory: WebAssembly.Memory): Kernels {
    const isShared = !(memory.buffer instanceof ArrayBuffer);
    const module = this.compiled.get(isShared) ?? compileForMemory(atob(this.base64), isShared);
    this.compiled.set(isShared, module);
    return new WebAssembly.Instance(module, { env: { memory } }).exports as Kernels;
  }
}

/** In a binary, the limits of the imported memory follow this. Their first byte has a bit for a shared memory. */
const MEMORY_IMPORT = '\x03env\x06memory\x02';
const SHARED_BIT = 2;

/** A set of kernels that was emitted ahead of time. Each thread compiles it when it first needs it. */
export class KernelModule {
  /** By whether the memory is shared. */
  private readonly compiled = new Map<boolean, WebAssembly.Module>();

  constructor(private readonly base64: string) {}

  /** The kernels, working in a memory of either kind. */
  instantiate<Kernels>(memory: WebAssembly.Memory): Kernels {
    const isShared = !(memory.buffer instanceof ArrayBuffer);
    const module = this.compiled.get(isShared) ?? this.compile(isShared);
    this.compiled.set(isShared, module);
    return new WebAssembly.Instance(module, { env: { memory } }).exports as Kernels;
  }

  private compile(isShared: boolean): WebAssembly.Module {
    const text = atob(this.base64);
    const binary = new Uint8Array(text.length);
    for (let at = 0; at < text.length; at++) binary[at] = text.charCodeAt(at);
    if (isShared) binary[text.indexOf(MEMORY_IMPORT) + MEMORY_IMPORT.length] |= SHARED_BIT;
    return new WebAssembly.Module(binary);
  }
}

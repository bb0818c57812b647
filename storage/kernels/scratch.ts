import { PAGE_BYTES } from '../memory/memory.ts';
import type { KernelModule } from './module.ts';

/** Kernels read and write whole vectors, so this much lies beyond all that was asked for. */
const OVERRUN_BYTES = 64;

/** A scratch memory larger than this is given up as soon as a smaller one will do. */
const MAX_KEPT_BYTES = 64 * 2 ** 20;

/** An instance of the kernels, and views of its memory. */
export interface KernelInstance<Kernels> {
  readonly kernels: Kernels;
  readonly memory: WebAssembly.Memory;
  readonly bytes: Uint8Array;
  readonly words: Int32Array;
  readonly doubles: Float64Array;
}

/**
 * The memory in which some of the kernels of `codegen/kernels` work. It is no part of a database's, so they run on any
 * thread and whatever state a database is in. Their callers copy the data in and out, and may rely on what they have
 * left there only until they next wait, or reserve again.
 */
export class KernelMemory<Kernels> {
  private bench: KernelInstance<Kernels> | undefined;

  constructor(private readonly module: KernelModule) {}

  /** A memory is replaced rather than grown, because one detached buffer slows down all typed arrays in V8. */
  reserve(size: number): KernelInstance<Kernels> {
    const [needed, held] = [size + OVERRUN_BYTES, this.bench?.bytes.length ?? 0];
    if (this.bench && needed <= held && held <= Math.max(MAX_KEPT_BYTES, 4 * needed)) return this.bench;
    const pages = Math.ceil((1.5 * needed) / PAGE_BYTES);
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    const { buffer } = memory;
    this.bench = {
      kernels: this.module.instantiate(memory),
      memory,
      bytes: new Uint8Array(buffer),
      words: new Int32Array(buffer),
      doubles: new Float64Array(buffer),
    };
    return this.bench;
  }
}

/** The addresses of regions of these sizes that lie one after another. */
export function layoutOf<Sizes extends Record<string, number>>(sizes: Sizes): Sizes {
  const before = (nth: number) => Object.values(sizes).reduce((sum, size, i) => sum + (i < nth ? size : 0), 0);
  return Object.fromEntries(Object.keys(sizes).map((name, nth) => [name, before(nth)])) as Sizes;
}

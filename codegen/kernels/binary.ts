import { ModuleBuilder, type WasmRoutine } from '../wasm/module.ts';

/** The module of a set of kernels. It is emitted ahead of time, so reading and writing data need no Binaryen. */
export function kernelsBinary(
  kernels: readonly WasmRoutine[],
  sharedMemory = false,
  instrument?: (builder: ModuleBuilder) => void,
): Uint8Array<ArrayBuffer> {
  const builder = new ModuleBuilder(sharedMemory, false);
  try {
    instrument?.(builder);
    for (const kernel of kernels) builder.export(builder.nameOf(kernel));
    return builder.binary();
  } finally {
    builder.dispose();
  }
}

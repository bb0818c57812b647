import { spreadRuns } from './decoders/modules/run-bitmap.ts';
import { unpackWideBlock } from './decoders/unpack-any.ts';
import { listFewRows, listRows } from './lanes/list-routines.ts';
import { clearBits, copyBits, countBits, keepBits } from './lanes/mask-routines.ts';
import { sweepLines } from './lanes/sweep.ts';
import { copy, rehash, unite, zero } from './stores/bulk-routines.ts';
import { ModuleBuilder, type WasmRoutine } from './wasm/module.ts';

/**
 * The routines that nearly every scan calls. Queries import them from one module, so they are generated once, and a
 * new query finds them already optimised by V8. A call into another module is dearer, so none is called for each row.
 */
export const LIBRARY: ReadonlySet<WasmRoutine> = new Set([
  clearBits,
  copyBits,
  countBits,
  keepBits,
  listRows,
  listFewRows,
  spreadRuns,
  sweepLines,
  unpackWideBlock,
]);

/** The module that exports them, and the routines that the runtime calls itself. */
export function libraryBinary(sharedMemory: boolean): Uint8Array<ArrayBuffer> {
  const builder = new ModuleBuilder(sharedMemory, false);
  try {
    for (const routine of [...LIBRARY, copy, zero, unite, rehash]) builder.export(builder.nameOf(routine));
    return builder.binary();
  } finally {
    builder.dispose();
  }
}

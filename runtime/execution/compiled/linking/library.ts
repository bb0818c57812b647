import { libraryBinary } from '../../../../codegen/library.ts';
import type { Memory } from '../../../../storage/memory/memory.ts';
import type { BulkOperations } from '../../threads/bulk-memory.ts';

/** The routines that a database's modules import. */
export interface Library {
  readonly wasm: WebAssembly.Module;
  readonly exports: WebAssembly.Exports;
}

/** By whether the memory is shared. All databases use the same code. */
const compiled = new Map<boolean, WebAssembly.Module>();
const instances = new WeakMap<Memory, Library>();

export function libraryFor(memory: Memory): Library {
  const known = instances.get(memory);
  if (known) return known;
  const wasm = compiled.get(memory.shared) ?? new WebAssembly.Module(libraryBinary(memory.shared));
  const library = { wasm, exports: new WebAssembly.Instance(wasm, { env: { memory: memory.wasm } }).exports };
  compiled.set(memory.shared, wasm);
  instances.set(memory, library);
  return library;
}

export const bulkOperationsOn = (memory: Memory) => libraryFor(memory).exports as WebAssembly.Exports & BulkOperations;

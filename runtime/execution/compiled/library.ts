import { libraryBinary } from '../../../codegen/library.ts';
import type { Memory } from '../../../storage/memory/memory.ts';

/** The routines that a database's modules import. */
export interface Library {
  readonly wasm: WebAssembly.Module;
  readonly exports: WebAssembly.Exports;
}

/** By whether the memory is shared. All databases use the same code. */
const compiled = new Map<boolean, WebAssembly.Module>();

export function libraryFor({ shared, wasm: memory }: Memory): Library {
  const wasm = compiled.get(shared) ?? new WebAssembly.Module(libraryBinary(shared));
  compiled.set(shared, wasm);
  return { wasm, exports: new WebAssembly.Instance(wasm, { env: { memory } }).exports };
}

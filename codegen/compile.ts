import type { EntryPoint, HostFunction } from './abi/run.ts';
import { checkAccesses } from './checked-build.ts';
import { Kernel, type ModuleContext } from './kernel.ts';
import { LIBRARY } from './library.ts';
import type { CompilationUnit } from './units.ts';
import { ModuleBuilder } from './wasm/module.ts';

export interface CompileOptions {
  readonly sharedMemory: boolean;
  /** Count the rows that leave each operator. */
  readonly profile: boolean;
  /** Assert that each load and store is in bounds. The memory must be a `CheckedMemory`. */
  readonly checked?: boolean;
  /** Keep the names of functions and locals. */
  readonly named: boolean;
}

/** What the runtime must know to call a module. */
export interface Linkage {
  readonly entries: ReadonlyMap<CompilationUnit, EntryPoint>;
  /** The imports by name. */
  readonly host: ReadonlyMap<string, HostFunction>;
}

/** Generates one module for some units, and lends it to `use`. */
export function compileUnits<T>(
  units: readonly CompilationUnit[],
  { sharedMemory, profile, checked, named }: CompileOptions,
  use: (module: ModuleBuilder, linkage: Linkage) => T,
): T {
  const module = new ModuleBuilder(sharedMemory, named, checked ? undefined : LIBRARY);
  try {
    const context: ModuleContext = { module, host: new Map(), profile };
    if (checked) checkAccesses(module, context.host);
    const entries = new Map(units.map((unit) => [unit, Kernel.define(context, unit)]));
    return use(module, { entries, host: context.host });
  } finally {
    module.dispose();
  }
}

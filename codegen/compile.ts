import type { EntryPoint, HostFunction } from './abi/run.ts';
import { checkAccesses } from './checked-build.ts';
import { Kernel, type ModuleContext } from './kernel.ts';
import { LIBRARY } from './library.ts';
import type { Stage, StageEntry } from './stage.ts';
import type { StageImport } from './stage-builder.ts';
import type { CompilationUnit } from './units.ts';
import { i32 } from './wasm/int.ts';
import { ModuleBuilder } from './wasm/module.ts';

export interface CompileOptions {
  readonly sharedMemory: boolean;
  /** Count the rows that leave each operator. */
  readonly profile: boolean;
  /** Assert that each load and store is in bounds. The memory must be a `CheckedMemory`. */
  readonly checked?: boolean;
  /** Keep the names of functions and locals. */
  readonly named: boolean;
  /** Finds a stage in another module. Without this, the module has its stages in itself. */
  readonly importOf?: (stage: Stage) => StageImport;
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
  { sharedMemory, profile, checked, named, importOf }: CompileOptions,
  use: (module: ModuleBuilder, linkage: Linkage) => T,
): T {
  const module = new ModuleBuilder(sharedMemory, named, checked ? undefined : LIBRARY);
  try {
    const context: ModuleContext = { module, host: new Map(), profile, entryOf };
    const stages = new Map<string, StageEntry>();
    function entryOf(stage: Stage): StageEntry {
      // A reader wants each under the name of its own column.
      const key = named ? `${stage.key} ${stage.name}` : stage.key;
      const entry =
        stages.get(key) ?? (importOf ? imported(module, stage, importOf(stage)) : Kernel.defineStage(context, stage));
      stages.set(key, entry);
      return entry;
    }
    if (checked) checkAccesses(module, context.host);
    const entries = new Map(units.map((unit) => [unit, Kernel.define(context, unit)]));
    return use(module, { entries, host: context.host });
  } finally {
    module.dispose();
  }
}

function imported(module: ModuleBuilder, { parameters }: Stage, { from, entry }: StageImport): StageEntry {
  const words = ['morsel', 'thread', ...parameters].map(() => i32(0));
  return { ...entry, name: module.importTyped(from, entry.name, words, i32(0)) };
}

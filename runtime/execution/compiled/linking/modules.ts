import type { EntryPoint, HostFunction, Run } from '../../../../codegen/abi/run.ts';
import { HOST_MATH } from '../../../../ir/expressions/primitives/host-math.ts';
import { identityOf } from '../../../../ir/fingerprint.ts';
import { environmentIn } from '../../../../ir/prebuilt/environment.ts';
import { type ImportedSets, setsImportedBy, withSets } from '../../../../ir/prebuilt/modules.ts';
import type { Memory } from '../../../../storage/memory/memory.ts';
import { pageReadingIn } from '../../threads/page-reading.ts';
import type { Library } from './library.ts';
import type { StageModule } from './stage-cache.ts';
import { Suspension } from './suspension.ts';

/** A function that is ready to call. One with no module is a bulk operation on the memory. */
export interface CompiledFunction extends EntryPoint {
  readonly module?: CompiledModule;
}

/** The functions that were compiled together. Each goes on to serve whichever queries need it. */
export class CompiledModule {
  readonly wasm: WebAssembly.Module;
  readonly host: ReadonlyMap<string, HostFunction>;
  readonly sets: ImportedSets;
  /** Tells modules apart on other threads. */
  readonly id: number = identityOf(this);
  private readonly exports: WebAssembly.Exports;
  private readonly suspension: Suspension | undefined;
  private caller: Run | undefined;

  constructor(
    memory: Memory,
    library: Library,
    readonly stages: readonly StageModule[],
    bytes: Uint8Array<ArrayBuffer>,
    host: CompiledModule['host'],
  ) {
    this.host = host;
    const imports = [...host].map(([name, call]) => [
      name,
      (argument: number) => this.caller && call(this.caller, argument),
    ]);
    this.wasm = new WebAssembly.Module(bytes);
    this.sets = setsImportedBy(this.wasm, memory.shared);
    const linked = {
      env: {
        ...environmentIn(memory.wasm),
        read_pages: pageReadingIn(memory.wasm),
        suspend: () => this.caller && this.suspension?.suspend(this.caller),
      },
      host: Object.fromEntries(imports),
      math: HOST_MATH,
      library: library.exports,
      ...Object.fromEntries(stages.map(({ name, exports }) => [name, exports])),
    };
    const { exports } = new WebAssembly.Instance(this.wasm, withSets(linked, this.sets));
    this.exports = exports;
    this.suspension = 'asyncify_get_state' in exports ? new Suspension(memory, exports, bytes.length) : undefined;
  }

  /** Calls an exported function, whose calls to the host go to `run`. If it is suspended, returns the rest of it. */
  call(run: Run, name: string, frame: number, thread: number, args: readonly number[]): Iterable<0> | undefined {
    const outer = this.caller;
    this.caller = run;
    try {
      (this.exports[name] as (...args: number[]) => void)(frame, thread, ...args);
    } finally {
      this.caller = outer;
    }
    if (!this.suspension?.hasLeft()) return undefined;
    return this.suspension.resuming(run, () => this.call(run, name, frame, thread, args) !== undefined);
  }
}

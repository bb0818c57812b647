import type { Run } from '../../codegen/abi/run.ts';
import { type Signature, signatureOf } from '../../codegen/abi/signature.ts';
import { compileProgram, type Linkage } from '../../codegen/compile.ts';
import { variantsOf } from '../../codegen/scan/variant.ts';
import { SinterError } from '../../ir/errors.ts';
import { type Program, pipelinesOf } from '../../ir/pipelines/program.ts';
import type { Memory } from '../../storage/memory.ts';

let moduleCount = 0;

/** A program's code, ready to call. It serves every program with the same signature. */
export class CompiledModule {
  readonly linkage: Linkage;
  /** The parts of the program that it was compiled from. */
  readonly parts: Signature['parts'];
  readonly wasm: WebAssembly.Module;
  /** Tells modules apart on other threads. */
  readonly id = moduleCount++;
  private readonly exports: WebAssembly.Exports;
  private caller: Run | undefined;

  constructor(memory: Memory, bytes: Uint8Array<ArrayBuffer>, linkage: Linkage, parts: Signature['parts']) {
    this.linkage = linkage;
    this.parts = parts;
    const imports = [...linkage.host].map(([name, host]) => [
      name,
      (argument: number) => this.caller && host(this.caller, argument),
    ]);
    this.wasm = toModule(bytes);
    this.exports = new WebAssembly.Instance(this.wasm, {
      env: { memory: memory.wasm },
      host: Object.fromEntries(imports),
    }).exports;
  }

  /** Calls an exported function, whose calls to the host go to `run`. */
  call(run: Run, name: string, args: readonly number[]): void {
    const outer = this.caller;
    this.caller = run;
    try {
      (this.exports[name] as (...args: number[]) => void)(...args);
    } finally {
      this.caller = outer;
    }
  }
}

function toModule(bytes: Uint8Array<ArrayBuffer>): WebAssembly.Module {
  try {
    return new WebAssembly.Module(bytes);
  } catch (cause) {
    if (!(cause instanceof Error) || !/too large|exceeds|maximum|limit/i.test(cause.message)) throw cause;
    throw new SinterError('LIMIT_EXCEEDED', `the query is too large to compile: ${cause.message}`, { cause });
  }
}

const MAX_MODULES = 128;

/** The length of a key tells roughly what its module, and the program that it keeps alive, take. */
const MAX_KEY_LENGTHS = 2 ** 23;

/** The modules that were used most recently. */
export class ModuleCache {
  private readonly memory: Memory;
  private readonly modules = new Map<string, CompiledModule>();
  private keyLengths = 0;

  constructor(memory: Memory) {
    this.memory = memory;
  }

  /** The module for a program, and the program's parts in the order of the module's. */
  get(program: Program, profile: boolean, parallel: boolean): { module: CompiledModule; parts: Signature['parts'] } {
    const { key: shape, parts } = signatureOf(program);
    const variants = pipelinesOf(program.steps).map(({ source }) =>
      source.kind === 'scan'
        ? variantsOf(source)
            .distinct.map(({ key }) => `[${key}]`)
            .sort()
            .join()
        : '',
    );
    const key = [profile, parallel, shape, ...variants].join('\n');
    const module =
      this.modules.get(key) ??
      compileProgram(
        program,
        { sharedMemory: this.memory.shared, profile, parallel, named: false },
        (builder, linkage) => new CompiledModule(this.memory, builder.binary(), linkage, parts),
      );
    this.remove(key);
    this.modules.set(key, module);
    this.keyLengths += key.length;
    for (const oldest of this.modules.keys()) {
      if (this.modules.size <= MAX_MODULES && this.keyLengths <= MAX_KEY_LENGTHS) break;
      this.remove(oldest);
    }
    return { module, parts };
  }

  private remove(key: string): void {
    if (this.modules.delete(key)) this.keyLengths -= key.length;
  }
}

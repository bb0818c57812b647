import type { Run } from '../../codegen/abi/run.ts';
import { signatureOf } from '../../codegen/abi/signature.ts';
import { type CompileOptions, compileProgram, type Linkage } from '../../codegen/compile.ts';
import { variantsOf } from '../../codegen/scan/variant.ts';
import { SinterError } from '../../ir/errors.ts';
import { HOST_MATH } from '../../ir/expressions/primitives/host-math.ts';
import { hashOfText, identityOf } from '../../ir/fingerprint.ts';
import { type Pipeline, type Program, pipelinesOf } from '../../ir/pipelines/program.ts';
import type { Memory } from '../../storage/memory.ts';
import { RecentlyUsed } from '../recently-used.ts';
import { withChores } from '../threads/chores.ts';
import { type Library, libraryFor } from './library.ts';
import { Suspension } from './suspension.ts';

/** A program's code, ready to call. It serves every program with the same signature. */
export class CompiledModule {
  readonly linkage: Linkage;
  /** The parts of the program that it was compiled from. */
  readonly parts: readonly object[];
  readonly wasm: WebAssembly.Module;
  readonly library: Library;
  /** Tells modules apart on other threads. */
  readonly id: number = identityOf(this);
  private readonly exports: WebAssembly.Exports;
  private readonly suspension: Suspension | undefined;
  private caller: Run | undefined;

  constructor(
    memory: Memory,
    library: Library,
    bytes: Uint8Array<ArrayBuffer>,
    linkage: Linkage,
    parts: readonly object[],
  ) {
    this.library = library;
    this.linkage = linkage;
    this.parts = parts;
    const imports = [...linkage.host].map(([name, host]) => [
      name,
      (argument: number) => this.caller && host(this.caller, argument),
    ]);
    this.wasm = new WebAssembly.Module(bytes);
    const { exports } = new WebAssembly.Instance(this.wasm, {
      env: { memory: memory.wasm, suspend: () => this.caller && this.suspension?.suspend(this.caller) },
      host: Object.fromEntries(imports),
      math: HOST_MATH,
      library: library.exports,
    });
    this.exports = withChores(memory.wasm, exports);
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

/** Hosts tell of their limits on a module, and on the stack, only through the wording of their messages. */
const TOO_LARGE = /too (large|big|many)|exceeds|maximum|limit|too much recursion|out of memory/i;

function withinHostLimits<T>(compile: () => T): T {
  try {
    return compile();
  } catch (cause) {
    if (cause instanceof SinterError || !(cause instanceof Error) || !TOO_LARGE.test(cause.message)) throw cause;
    const message = `the query is too large to compile (${cause.message}); run it in auto or interpreted mode`;
    throw new SinterError('LIMIT_EXCEEDED', message, { cause });
  }
}

/** The module for a program, and the program's parts in the order of the module's. */
export interface ProgramModule {
  readonly module: CompiledModule;
  readonly parts: readonly object[];
}

type Wishes = Required<Pick<CompileOptions, 'profile' | 'parallel' | 'pours'>>;

const keys = new WeakMap<Program, string[]>();

/** A key is long, and a program that runs again finds its module sooner by the very same string. */
function keyOf(program: Program, { profile, parallel, pours }: Wishes): string {
  const known = keys.get(program) ?? [];
  keys.set(program, known);
  const way = 4 * Number(pours) + 2 * Number(profile) + Number(parallel);
  known[way] ??= [way, signatureOf(program).key, ...pipelinesOf(program.steps).map(variantKeys)].join('\n');
  return known[way];
}

function variantKeys({ source }: Pipeline): string {
  const variants = source.kind === 'scan' ? variantsOf(source).distinct : [];
  return variants
    .map(({ key }) => `[${key}]`)
    .sort()
    .join();
}

const digestOf = (key: string): string => `${key.length}:${hashOfText(key)}`;

/** The modules that were used most recently. */
export class ModuleCache {
  private readonly memory: Memory;
  private readonly library: Library;
  private readonly modules = new RecentlyUsed<CompiledModule>(128, 2 ** 23);
  /** What was too large. Such keys are long, so only hashes are kept: at worst, a clash leaves a query interpreted. */
  private readonly refusedKeys = new RecentlyUsed<true>(1024);
  private readonly refused = new WeakSet<Program>();

  constructor(memory: Memory) {
    this.memory = memory;
    this.library = libraryFor(memory);
  }

  get(program: Program, wishes: Wishes): ProgramModule {
    return withinHostLimits(() => this.findOrCompile(program, wishes));
  }

  /** The same, but nothing for a program that is too large, which is tried only once. */
  tryGet(program: Program, wishes: Wishes): ProgramModule | undefined {
    if (this.refused.has(program)) return undefined;
    let key: string | undefined;
    try {
      key = withinHostLimits(() => keyOf(program, wishes));
      if (this.modules.get(key) || !this.refusedKeys.get(digestOf(key))) return this.get(program, wishes);
    } catch (error) {
      if (!(error instanceof SinterError) || error.code !== 'LIMIT_EXCEEDED') throw error;
      if (key) this.refusedKeys.set(digestOf(key), true);
    }
    this.refused.add(program);
    return undefined;
  }

  private findOrCompile(program: Program, wishes: Wishes): ProgramModule {
    const key = keyOf(program, wishes);
    const { parts } = signatureOf(program);
    const module =
      this.modules.get(key) ??
      compileProgram(
        program,
        { ...wishes, sharedMemory: this.memory.shared, checked: this.memory.isChecked, named: false },
        (builder, linkage) => new CompiledModule(this.memory, this.library, builder.binary(), linkage, parts),
      );
    return { module: this.modules.set(key, module), parts };
  }
}

import binaryen from 'binaryen';
import { expected } from '../../ir/errors.ts';
import { MAX_PAGES } from '../../storage/memory/memory.ts';
import { ACCESS_CHECKS, type MemoryAccess } from './checks.ts';
import { Code, UniqueNames } from './code.ts';
import { F64 } from './float.ts';
import { type I32, i32 } from './int.ts';
import { settled, type WasmType, type WasmValue } from './value.ts';

const { Features } = binaryen;
const FEATURES =
  Features.SIMD128 | Features.BulkMemory | Features.BulkMemoryOpt | Features.NontrappingFPToInt | Features.Atomics;

/** Binaryen's declarations leave these functions out. */
const { setLocalName } = Reflect.get(binaryen, 'Function') as {
  setLocalName(func: binaryen.FunctionRef, index: number, name: string): void;
};

interface LocalAccess {
  getIndex(instruction: binaryen.ExpressionRef): number;
  setIndex(instruction: binaryen.ExpressionRef, index: number): void;
}
const [LocalGet, LocalSet] = ['LocalGet', 'LocalSet'].map((name) => Reflect.get(binaryen, name) as LocalAccess);

/** What hosts allow in one function. */
const MAX_LOCALS = 50_000;
/** Each takes room on the stack, and time at every branch in the host's compiler. Past this many, locals share slots. */
const MAX_UNSHARED_LOCALS = 2000;

/** Renumbers a function's locals so that they share slots, and returns the types of those. */
function shareSlots({ lifetimes, locals }: Code): WasmType[] {
  const { slots, types } = lifetimes.allocate(locals);
  for (const use of lifetimes.uses) {
    const access = binaryen.getExpressionId(use) === binaryen.LocalGetId ? LocalGet : LocalSet;
    access.setIndex(use, slots[access.getIndex(use)]);
  }
  return types;
}

const SUSPEND = 'suspend';

const typeOf = (type: WasmType): binaryen.Type => binaryen[type];

/** A function of 32-bit parameters that is added to a module when code first calls it. */
export interface WasmRoutine<Result extends WasmValue = I32> {
  readonly name: string;
  readonly parameters: readonly string[];
  /** Any value of the result's kind. */
  readonly returns: Result;
  body(code: Code, args: readonly I32[], module: ModuleBuilder): Result;
}

/** A routine that returns an `I32`. */
export function routine(name: string, parameters: readonly string[], body: WasmRoutine['body']): WasmRoutine {
  return { name, parameters, returns: i32(0), body };
}

/**
 * One WebAssembly module under construction. It imports its memory as `env.memory`, and functions from `host`, `math`,
 * `library`, the modules of stages and the sets of prebuilt functions.
 */
export class ModuleBuilder {
  /** Binaryen's wrapper has hundreds of closures, which cached functions must not keep alive. */
  private liveModule: binaryen.Module | undefined = new binaryen.Module();
  private readonly names = new UniqueNames();
  private readonly routines = new Map<object, string>();
  private readonly named: boolean;
  private readonly library: ReadonlySet<WasmRoutine<WasmValue>>;
  private suspends = false;
  /** The functions that are being defined, the innermost last. */
  private readonly open: { readonly name: string; readonly code: Code }[] = [];

  /** `named` keeps the names of functions and locals, for people to read. The routines in `library` are imported. */
  constructor(sharedMemory: boolean, named: boolean, library: ReadonlySet<WasmRoutine<WasmValue>> = new Set()) {
    this.named = named;
    this.library = library;
    this.module.setFeatures(FEATURES);
    this.module.setMemory(0, MAX_PAGES, null, [], sharedMemory);
    this.module.addMemoryImport('0', 'env', 'memory', sharedMemory);
  }

  private get module(): binaryen.Module {
    return expected(this.liveModule, 'module under construction');
  }

  /** Adds a function, and returns its name. */
  define(
    hint: string,
    parameters: readonly string[],
    body: (code: Code, args: I32[]) => WasmValue | undefined,
  ): string {
    return this.defineTyped(hint, parameters.length, (code) =>
      body(
        code,
        parameters.map((parameter) => settled(code.declare(parameter, i32(0)))),
      ),
    );
  }

  /** The same for parameters of any type, which are the first locals that the body declares. */
  defineTyped(hint: string, parameters: number, body: (code: Code) => WasmValue | undefined): string {
    const name = this.names.claim(hint);
    const code = new Code(this.module, typeOf, this.named);
    this.open.push({ name, code });
    const result = body(code);
    if (result) code.return(result);
    this.open.pop();
    const sharesSlots = code.locals.length > MAX_UNSHARED_LOCALS;
    const types = (sharesSlots ? shareSlots(code) : code.locals.map(({ type }) => type)).map(typeOf);
    if (types.length > MAX_LOCALS && !this.named) throw new RangeError('too many values are in use at once');
    const added = this.module.addFunction(
      name,
      binaryen.createType(types.slice(0, parameters)),
      result ? typeOf(result.type) : binaryen.none,
      types.slice(parameters),
      this.module.block(null, code.body, binaryen.auto),
    );
    const names = new UniqueNames();
    if (this.named && !sharesSlots)
      for (const [index, local] of code.locals.entries()) setLocalName(added, index, names.claim(local.name));
    code.forget();
    return name;
  }

  /** From now on, the address of each load and store comes from a call, which `callFor` names and gives operands. */
  checkAccesses(callFor: (access: MemoryAccess, place: string) => readonly [string, readonly I32[]]): void {
    const { module, open } = this;
    ACCESS_CHECKS.set(module, (access) => {
      const { name, code } = open[open.length - 1];
      const [callee, args] = callFor(access, `${name}, near ${code.latestLoop || 'its start'}`);
      return module.call(
        callee,
        args.map((arg) => arg.build(module)),
        binaryen.i32,
      );
    });
  }

  export(name: string, exported = name): void {
    this.module.addFunctionExport(name, exported);
  }

  /** Imports a function of one 32-bit parameter, and returns its name. */
  import(hint: string): string {
    const name = this.names.claim(hint);
    this.module.addFunctionImport(name, 'host', name, binaryen.i32, binaryen.none);
    return name;
  }

  /** The same for a function that the host knows by this very name. */
  importOnce(member: string): string {
    const name = `host.${member}`;
    if (!this.module.getFunction(name))
      this.module.addFunctionImport(name, 'host', member, binaryen.i32, binaryen.none);
    return name;
  }

  /** Imports a function whose parameters and result have the types of these values, and returns its name. */
  importTyped(from: string, member: string, parameters: readonly WasmValue[], result: WasmValue): string {
    const name = this.names.claim(member);
    const types = binaryen.createType(parameters.map(({ type }) => typeOf(type)));
    this.module.addFunctionImport(name, from, member, types, typeOf(result.type));
    return name;
  }

  /** Calls a function whose result is of the kind of `returns`, and pins that. */
  callTyped<Result extends WasmValue>(code: Code, name: string, returns: Result, args: readonly WasmValue[]): Result {
    const operands = (m: binaryen.Module) => args.map((arg) => arg.build(m));
    return code.let(
      name,
      returns.like((m) => m.call(name, operands(m), typeOf(returns.type))),
    );
  }

  /** Calls an import or a function that has no result. */
  callByName(code: Code, name: string, ...args: I32[]): void {
    code.emit((m) =>
      m.call(
        name,
        args.map((arg) => arg.build(m)),
        binaryen.none,
      ),
    );
  }

  /** Lets the host leave the running function here, and come back to it later. */
  suspend(code: Code): void {
    if (!this.suspends) this.module.addFunctionImport(SUSPEND, 'env', SUSPEND, binaryen.none, binaryen.none);
    this.suspends = true;
    this.callByName(code, SUSPEND);
  }

  /** Calls a function of words that each thread provides in `env`, and pins its result. */
  callEnvironment(code: Code, name: string, args: readonly I32[]): I32 {
    const types = binaryen.createType(args.map(() => binaryen.i32));
    if (!this.module.getFunction(name)) this.module.addFunctionImport(name, 'env', name, types, binaryen.i32);
    return this.callTyped(code, name, i32(0), args);
  }

  /** Calls a function of doubles that is imported from `math`, and pins its result. */
  callMath(code: Code, member: string, args: readonly F64[]): F64 {
    const name = `math.${member}/${args.length}`;
    if (!this.module.getFunction(name)) {
      this.module.addFunctionImport(
        name,
        'math',
        member,
        binaryen.createType(args.map(() => binaryen.f64)),
        binaryen.f64,
      );
    }
    const operands = (m: binaryen.Module) => args.map((arg) => arg.build(m));
    return code.let(member, new F64((m) => m.call(name, operands(m), binaryen.f64)));
  }

  /** Calls a routine here, and pins its result. */
  call<Result extends WasmValue>(code: Code, callee: WasmRoutine<Result>, ...args: I32[]): Result {
    return this.callTyped(code, this.nameOf(callee), callee.returns, args);
  }

  /** Adds a routine unless the module has it, and returns its name. */
  nameOf(routine: WasmRoutine<WasmValue>): string {
    const { name, parameters, returns } = routine;
    return this.once(routine, () =>
      this.library.has(routine)
        ? this.importTyped(
            'library',
            name,
            parameters.map(() => i32(0)),
            returns,
          )
        : this.define(name, parameters, (code, args) => routine.body(code, args, this)),
    );
  }

  /** Adds a function only once for each key, and returns its name. */
  once(key: object, add: () => string): string {
    const name = this.routines.get(key) ?? add();
    this.routines.set(key, name);
    return name;
  }

  /** The binary, straight from the builder: Binaryen's optimiser takes milliseconds and gains nothing here. */
  binary(): Uint8Array<ArrayBuffer> {
    binaryen.setDebugInfo(this.named);
    if (this.suspends && !this.named) this.asyncify();
    return new Uint8Array(this.module.emitBinary());
  }

  /** Adds the code that saves and restores the locals of the functions that suspend. It would only distract a reader. */
  private asyncify(): void {
    binaryen.setPassArgument('asyncify-imports', `env.${SUSPEND}`);
    binaryen.setOptimizeLevel(0);
    binaryen.setShrinkLevel(0);
    this.module.runPasses(['asyncify']);
  }

  text(): string {
    return this.module.emitText();
  }

  dispose(): void {
    this.module.dispose();
    this.liveModule = undefined;
  }
}
